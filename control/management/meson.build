sources += files(
	'level_audit.c',
	'management.c',
	'notifier.c',
	'reloader.c',
)
