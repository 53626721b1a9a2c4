sources += files(
	'migration.c',
	'report.c',
)

subdir('dumps')
subdir('input')
subdir('model')
subdir('output')
subdir('sections')
