sources += files(
	'chain.c',
	'gtt.c',
	'mated_set.c',
	'mtp_route.c',
	'routing_key.c',
	'sccp_fit.c',
	'sccp_reply.c',
	'sccp_route.c',
	'screening.c',
	'subsystems.c',
	'target.c',
	'trouble.c',
)
