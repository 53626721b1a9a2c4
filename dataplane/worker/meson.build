sources += files(
	'dataplane.c',
	'egress.c',
	'handoff.c',
	'ledgers.c',
	'recorder.c',
	'relink.c',
	'sampler.c',
	'worker.c',
)
