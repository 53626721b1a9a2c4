sources += files(
	'domain.c',
	'fields.c',
	'layout.c',
	'network_layouts.c',
	'table.c',
	'tokens.c',
)
