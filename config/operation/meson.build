sources += files(
	'database.c',
	'layouts.c',
	'management.c',
	'records.c',
	'snmp.c',
	'syslog.c',
	'upstream.c',
)
