sources += files(
	'direction.c',
	'traits.c',
)
