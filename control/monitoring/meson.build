sources += files(
	'alarms.c',
	'capture_request.c',
	'capturing.c',
	'event_log.c',
	'port_report.c',
	'ports.c',
	'recent.c',
	'tracing.c',
)

subdir('measurements')
