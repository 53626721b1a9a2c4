sources += files(
	'direction.c',
	'likeness.c',
	'pairing.c',
	'sighting.c',
	'traits.c',
)
