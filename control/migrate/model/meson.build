sources += files(
	'catalogue.c',
	'ledger.c',
	'mates.c',
	'model.c',
	'option_tables.c',
	'own_rules.c',
	'replay.c',
	'request.c',
	'spelling.c',
	'titles.c',
)
