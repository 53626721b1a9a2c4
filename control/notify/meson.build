sources += files(
	'courier.c',
	'snmp_engine.c',
	'syslog.c',
	'syslog_channel.c',
	'syslog_message.c',
)
