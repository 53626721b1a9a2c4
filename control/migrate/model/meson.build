sources += files(
	'ledger.c',
)
