sources += files(
	'folder.c',
	'keeper.c',
	'line.c',
	'search.c',
	'writer.c',
)
