/* Rows as text: the reverse of rows.c. */
#include "config/yaml/words.h"
#include "control/numbers/rows/fields.h"
#include "control/numbers/rows/rows.h"

static void set_word(struct digits_text *field, const char *word)
{
	snprintf(field->text, sizeof(field->text), "%s", word);
}

static void set_digits(struct digits_text *field, struct digits digits)
{
	if (digits.len)
		*field = digits_text(digits);
}

static void set_integer(struct digits_text *field, int16_t value)
{
	if (value != NOT_SET)
		*field = digits_text(digits_from_decimal((uint64_t)value, 1));
}

static void format_number(const struct number_row *row, struct digits_text *fields)
{
	set_digits(&fields[DN], row->dn);
	set_digits(&fields[END_DN], row->end_dn);
	set_digits(&fields[RN], row->data.rn);
	set_digits(&fields[SP], row->data.sp);
	set_digits(&fields[GRN], row->data.grn);
	set_digits(&fields[VMS], row->data.vms);
	set_integer(&fields[PT], row->data.portability_type);
	set_digits(&fields[ASD], row->data.asd);
	set_digits(&fields[IMSI], row->imsi);
	set_digits(&fields[IMSI_PREFIX], row->imsi_prefix);
	set_digits(&fields[DN_PREFIX], row->dn_prefix);
	if (row->data.calling_blacklisted)
		set_word(&fields[CGBL], "yes");
	if (row->data.called_blacklisted)
		set_word(&fields[CDBL], "yes");
	if (row->no_split)
		set_word(&fields[SPLIT], "no");
	if (row->sub_block)
		set_word(&fields[SUB_BLOCK], "yes");
}

static void format_entity(const struct entity_row *row, struct digits_text *fields)
{
	const struct entity_routing *routing = &row->routing;

	set_word(&fields[TYPE], entity_type_names[row->type]);
	set_digits(&fields[ID], row->id);
	if (routing->has_point_code) {
		set_word(&fields[DOMAIN], domain_names[routing->point_code.domain]);
		set_word(&fields[POINT_CODE], point_code_stored_text(routing->point_code).text);
	}
	if (routing->has_point_code || routing->route_on_ssn)
		set_word(&fields[RI], routing_indicator_names[routing->route_on_ssn]);
	set_integer(&fields[SSN], routing->ssn);
	set_integer(&fields[TT], routing->tt);
	set_integer(&fields[NP], routing->np);
	set_integer(&fields[NAI], routing->nai);
	if (routing->cancel_gt)
		set_word(&fields[CCGT], "yes");
	if (routing->digit_action)
		set_word(&fields[DIGIT_ACTION], digit_action_names[routing->digit_action]);
	set_digits(&fields[SRFIMSI], routing->srfimsi);
}

void row_format(const struct row *row, struct row_texts *texts)
{
	for (int field = 0; field < ROW_MAX_FIELDS; field++)
		texts->fields[field].text[0] = '\0';
	if (row->kind == ROW_NUMBER)
		format_number(&row->number, texts->fields);
	else
		format_entity(&row->entity, texts->fields);
}

void row_format_to_show(const struct row *row, struct row_texts *texts)
{
	row_format(row, texts);
	if (row->kind != ROW_NUMBER && row->entity.routing.has_point_code)
		set_word(&texts->fields[POINT_CODE],
			 point_code_text(row->entity.routing.point_code).text);
}

void row_texts_print(enum row_kind kind, const struct row_texts *texts, FILE *out)
{
	const char *separator = "";

	for (int field = 0; row_field_name(kind, field); field++) {
		if (!texts->fields[field].text[0])
			continue;
		fputs_unlocked(separator, out);
		fputs_unlocked(row_field_name(kind, field), out);
		putc_unlocked('=', out);
		fputs_unlocked(texts->fields[field].text, out);
		separator = " ";
	}
}
