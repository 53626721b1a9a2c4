sources += files(
	'actions.c',
	'dispatch.c',
	'engine.c',
	'judge.c',
	'segments.c',
	'service.c',
	'tap.c',
)
