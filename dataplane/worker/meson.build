sources += files(
	'dataplane.c',
	'egress.c',
	'handoff.c',
	'recorder.c',
	'relink.c',
	'sampler.c',
	'worker.c',
)
