sources += files(
	'context.c',
	'ledger.c',
	'message_tcap.c',
	'reasons.c',
	'reporter.c',
	'segment_store.c',
	'trace.c',
)
