sources += files(
	'migrate.c',
)
