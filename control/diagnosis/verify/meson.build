sources += files(
	'differences.c',
	'direction.c',
	'likeness.c',
	'pairing.c',
	'sighting.c',
	'tcap_fields.c',
	'tcap_names.c',
	'traits.c',
)
