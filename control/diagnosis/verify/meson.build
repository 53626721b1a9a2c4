sources += files(
	'differences.c',
	'direction.c',
	'fields.c',
	'findings.c',
	'likeness.c',
	'pairing.c',
	'shared_sets.c',
	'sighting.c',
	'tcap_fields.c',
	'tcap_names.c',
	'traits.c',
	'verify.c',
)
