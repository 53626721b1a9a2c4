sources += files(
	'catalogue.c',
	'ledger.c',
	'model.c',
	'replay.c',
	'request.c',
	'spelling.c',
)
