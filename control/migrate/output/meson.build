sources += files(
	'listing.c',
	'made_files.c',
	'part.c',
	'yaml.c',
)
