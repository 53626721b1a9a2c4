sources += files(
	'comparison.c',
	'describe.c',
	'explanation.c',
	'gtt_counts.c',
)

subdir('capture')
subdir('queries')
subdir('verify')
