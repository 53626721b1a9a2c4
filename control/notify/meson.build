sources += files(
	'courier.c',
	'syslog_channel.c',
	'syslog_message.c',
)
