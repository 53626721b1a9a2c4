sources += files(
	'actions.c',
	'gtt.c',
	'linksets.c',
	'mated_sets.c',
	'node.c',
	'routes.c',
	'screen_values.c',
	'screening.c',
	'translations.c',
)
