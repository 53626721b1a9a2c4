sources += files(
	'folder.c',
	'keeper.c',
	'line.c',
	'writer.c',
)
