sources += files(
	'actions.c',
	'chains.c',
	'counts.c',
	'keys.c',
	'selectors.c',
	'sets.c',
)
