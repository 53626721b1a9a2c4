#include "control/numbers/pdbi/fields.h"

#include "config/yaml/words.h"
#include "control/numbers/rows/fields.h"

const char *const pdbi_entity_types[] = { "SP", "RN", "GRN", "VMS", NULL };

struct label {
	const char *name;
	int field;
};

/* In the order of a response. */
static const struct label labels[ROW_KINDS][ROW_MAX_FIELDS] = {
	[ROW_NUMBER] = { { "pt", PT },
			 { "sp", SP },
			 { "rn", RN },
			 { "vms", VMS },
			 { "grn", GRN },
			 { "asd", ASD },
			 { "cgbl", CGBL },
			 { "cdbl", CDBL },
			 { "split", SPLIT } },
	[ROW_ENTITY] = { { "ri", RI },
			 { "ssn", SSN },
			 { "ccgt", CCGT },
			 { "ntt", TT },
			 { "nnai", NAI },
			 { "nnp", NP },
			 { "da", DIGIT_ACTION },
			 { "srfimsi", SRFIMSI } },
};

/* By enum domain. A spare point code begins with "s-". */
static const char *const point_code_types[] = { "intl", "natl", "nl24", "ansi", "intl",
						"natl", "nl16", "none", NULL };

enum pdbi_code pdbi_digits(struct pdbi_session *session, const char *label, struct digits *digits)
{
	const char *text = pdbi_value(&session->request, label);
	unsigned least = strstr(label, "dn") || strstr(label, "imsi") ? NUMBER_MIN_DIGITS : 1;

	*digits = NO_DIGITS;
	/* "#" overrides EPAP's default prefix, and there is none here. */
	if (text && !(digits_parse(digits, text + (text[0] == '#')) && digits->len >= least &&
		      digits->len <= NUMBER_MAX_DIGITS))
		return pdbi_invalid(session, label);
	return PDBI_SUCCESS;
}

static enum pdbi_code entity_key(struct pdbi_session *session, struct entity_row *row)
{
	int64_t type = -1;

	if (pdbi_digits(session, "id", &row->id) ||
	    !pdbi_choice(session, "type", pdbi_entity_types, &type))
		return PDBI_INVALID_VALUE;
	if (!row->id.len || type < 0)
		return pdbi_because(session, PDBI_BAD_ARGS, "An id and a type are needed");
	row->type = type;
	row->routing = NO_ROUTING;
	return PDBI_SUCCESS;
}

enum pdbi_code pdbi_key(struct pdbi_session *session, enum row_kind kind, struct row *row)
{
	struct number_row *number = &row->number;
	struct digits first;

	*row = (struct row){ kind, .number.data = NO_DATA };
	if (kind == ROW_ENTITY)
		return entity_key(session, &row->entity);
	if (pdbi_digits(session, "dn", &number->dn) || pdbi_digits(session, "bdn", &first) ||
	    pdbi_digits(session, "edn", &number->end_dn) ||
	    pdbi_digits(session, "imsi", &number->imsi))
		return PDBI_INVALID_VALUE;
	if (!first.len && !number->end_dn.len)
		return number->dn.len || number->imsi.len
			       ? PDBI_SUCCESS
			       : pdbi_because(session, PDBI_BAD_ARGS,
					      "A dn, an imsi, or a bdn and an edn are needed");
	if (number->dn.len || number->imsi.len || first.len != number->end_dn.len ||
	    first.nibbles > number->end_dn.nibbles)
		return pdbi_because(
			session, PDBI_BAD_ARGS,
			"A block has a bdn, an edn of the same length that is not below it, and no dn or imsi");
	number->dn = first;
	return PDBI_SUCCESS;
}

static bool is_spare(enum domain domain)
{
	return domain == DOMAIN_ITUI_S || domain == DOMAIN_ITUN_S;
}

static enum pdbi_code overlay_point_code(struct pdbi_session *session,
					 const struct entity_routing *routing, const char **texts)
{
	const char *text = pdbi_value(&session->request, "pc");
	enum domain domain = routing->has_point_code ? routing->point_code.domain : DOMAIN_COUNT;
	int64_t old = is_spare(domain) ? domain - DOMAIN_ITUI_S : domain;
	bool spare = text && strncmp(text, "s-", 2) == 0;
	int64_t type = old;

	if (!pdbi_choice(session, "pctype", point_code_types, &type))
		return PDBI_INVALID_VALUE;
	if (type == DOMAIN_COUNT ? text != NULL : !text && type != old)
		return pdbi_because(session, PDBI_BAD_ARGS,
				    "A pctype other than none and a pc go together");
	if (spare && type > DOMAIN_ITUN)
		return pdbi_invalid(session, "pc");
	if (type == DOMAIN_COUNT) {
		texts[DOMAIN] = texts[POINT_CODE] = NULL;
	} else if (text) {
		texts[DOMAIN] = domain_names[spare ? type + DOMAIN_ITUI_S : type];
		texts[POINT_CODE] = spare ? text + 2 : text;
	}
	return PDBI_SUCCESS;
}

/* Number substitution and group codes have no place in the database, and must not vanish silently.
 */
static enum pdbi_code refuse_unsupported(struct pdbi_session *session)
{
	static const struct named_value defaults[] = { { "st", "0" },
						       { "nsdn", "none" },
						       { "gc", "none" } };

	for (size_t i = 0; i < ARRAY_SIZE(defaults); i++) {
		const char *text = pdbi_value(&session->request, defaults[i].name);

		if (text && strcmp(text, defaults[i].value) != 0)
			return pdbi_invalid(session, defaults[i].name);
	}
	return PDBI_SUCCESS;
}

enum pdbi_code pdbi_overlay(struct pdbi_session *session, struct row *row)
{
	const char *texts[ROW_MAX_FIELDS] = { 0 };
	enum pdbi_code code = refuse_unsupported(session);
	enum row_kind kind = row->kind;
	struct row_texts stored;
	struct sentence why;
	int culprit;

	row_format(row, &stored);
	for (int field = 0; field < ROW_MAX_FIELDS; field++)
		texts[field] = stored.fields[field].text[0] ? stored.fields[field].text : NULL;
	for (const struct label *label = labels[kind]; label->name; label++) {
		const char *text = pdbi_value(&session->request, label->name);

		if (text)
			texts[label->field] = strcmp(text, "none") != 0 ? text : NULL;
	}
	if (!code && kind == ROW_ENTITY)
		code = overlay_point_code(session, &row->entity.routing, texts);
	if (code || row_parse(row, kind, ROW_TO_STORE, texts, &culprit, &why))
		return code;
	/* A value that cannot be read is quoted at the start; anything else is a bad combination.
	 */
	if (why.text[0] != '"')
		return pdbi_because(session, PDBI_BAD_ARGS, why.text);
	for (const struct label *label = labels[kind]; label->name; label++)
		if (label->field == culprit)
			return pdbi_invalid(session, label->name);
	return pdbi_invalid(session, "pc");
}

static void add_point_code(struct sentence *text, const struct entity_routing *routing)
{
	enum domain domain = routing->point_code.domain;

	if (routing->has_point_code)
		sentence_add(text, ", pctype %s, pc %s%s", point_code_types[domain],
			     is_spare(domain) ? "s-" : "",
			     point_code_stored_text(routing->point_code).text);
	else
		sentence_add(text, ", pctype none");
}

void pdbi_add_data(struct sentence *text, const struct row *row, bool only_entities)
{
	struct row_texts texts;

	row_format(row, &texts);
	if (row->kind == ROW_ENTITY) {
		add_point_code(text, &row->entity.routing);
		if (texts.fields[RI].text[0])
			texts.fields[RI] = row->entity.routing.route_on_ssn
						   ? (struct digits_text){ "SSN" }
						   : (struct digits_text){ "GT" };
	}
	for (const struct label *label = labels[row->kind]; label->name; label++)
		if (texts.fields[label->field].text[0] && (!only_entities || label->field <= VMS))
			sentence_add(text, ", %s %s", label->name, texts.fields[label->field].text);
}
