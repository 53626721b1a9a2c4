sources += files(
	'linksets.c',
	'node.c',
	'routes.c',
)
