sources += files(
	'command.c',
)
