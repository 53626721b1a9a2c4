sources += files(
	'domain.c',
	'fields.c',
	'tokens.c',
)
