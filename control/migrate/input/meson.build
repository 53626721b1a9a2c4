sources += files(
	'command.c',
	'terminal.c',
	'word_list.c',
)
