sources += files(
	'files.c',
	'json.c',
	'json_text.c',
	'listen.c',
	'log.c',
	'moment.c',
	'outlet.c',
	'progress.c',
	'spool.c',
	'time_zone.c',
)
