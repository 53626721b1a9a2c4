sources += files(
	'accounting.c',
	'capture.c',
	'check.c',
	'command_line.c',
	'demo.c',
	'doctor.c',
	'explain.c',
	'init.c',
	'node_access.c',
	'records.c',
	'reference.c',
	'replay.c',
	'reports.c',
	'run.c',
	'settings.c',
	'status.c',
	'trace.c',
	'users.c',
	'versions.c',
)

subdir('db')
subdir('migrate')
