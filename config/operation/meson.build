sources += files(
	'database.c',
	'layouts.c',
	'management.c',
	'records.c',
	'upstream.c',
)
