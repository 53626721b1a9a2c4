sources += files(
	'courier.c',
	'syslog.c',
	'syslog_channel.c',
	'syslog_message.c',
)
