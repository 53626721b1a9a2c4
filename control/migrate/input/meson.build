sources += files(
	'command.c',
	'line_kind.c',
	'script.c',
	'terminal.c',
	'word_list.c',
)
