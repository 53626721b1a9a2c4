sources += files(
	'ledger.c',
	'model.c',
)
