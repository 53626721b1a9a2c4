sources += files(
	'direction.c',
	'likeness.c',
	'sighting.c',
	'traits.c',
)
