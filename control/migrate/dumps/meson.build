sources += files(
	'domain.c',
	'fields.c',
	'gtt_layouts.c',
	'layout.c',
	'mates.c',
	'network_layouts.c',
	'screening_layouts.c',
	'service_layouts.c',
	'table.c',
	'tokens.c',
)
