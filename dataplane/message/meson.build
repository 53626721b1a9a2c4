sources += files(
	'context.c',
	'ledger.c',
	'reasons.c',
	'reporter.c',
	'segment_store.c',
	'trace.c',
)
