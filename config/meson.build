sources += files(
	'changes.c',
	'load.c',
)

subdir('gtt')
subdir('network')
subdir('operation')
subdir('services')
subdir('text')
subdir('yaml')
