sources += files(
	'courier.c',
	'mib.c',
	'notify.c',
	'snmp.c',
	'snmp_agent.c',
	'snmp_engine.c',
	'syslog.c',
	'syslog_channel.c',
	'syslog_message.c',
	'trap_queue.c',
)
