sources += files(
	'ansi_tcap.c',
	'cap.c',
	'map.c',
	'map_field.c',
	'map_identity.c',
	'map_layout.c',
	'outline.c',
	'party_number.c',
	'tcap.c',
	'tcap_reply.c',
)
