sources += files(
	'accounting.c',
	'archive.c',
	'books.c',
	'charts.c',
	'keeper.c',
	'measurements.c',
	'periods.c',
	'registers.c',
	'report_files.c',
	'retention.c',
)
