sources += files(
	'domain.c',
	'fields.c',
	'gtt_layouts.c',
	'heading.c',
	'layout.c',
	'mates.c',
	'network_layouts.c',
	'screen.c',
	'screening_layouts.c',
	'service_layouts.c',
	'table.c',
	'tokens.c',
)
