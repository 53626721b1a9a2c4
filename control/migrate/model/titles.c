/* Translations. A command may name part of a range of titles, which is then split. */
#include "codecs/digits.h"
#include "control/migrate/model/request.h"

static const char hex_digits[] = "0123456789abcdef";

static bool is_decimal(const char *digits)
{
	return !strpbrk(digits, "abcdef");
}

/* The title just above or below another, within a range that has one. */
static const char *neighbour(struct model *model, const struct table_row *range, const char *title,
			     int step)
{
	int base = is_decimal(title) && is_decimal(range->from) && is_decimal(range->to) ? 10 : 16;
	char *digits = arena_text(&model->arena, title, strlen(title));

	for (size_t i = strlen(digits); i-- > 0;) {
		int value = (int)(strchr(hex_digits, digits[i]) - hex_digits) + step;

		digits[i] = hex_digits[(value + base) % base];
		if (value >= 0 && value < base)
			break;
	}
	return digits;
}

static void add_part(struct model *model, struct table_row part, const char *from, const char *to)
{
	part.from = from;
	part.to = to;
	model_add(model, EAGLE_TRANSLATIONS, &part);
}

/* Makes the range of a command a row of its own. */
static const char *isolate(struct model *model, const struct request *request,
			   struct table_row *row, bool splits)
{
	const char *from = request->row.from;
	const char *to = request->row.to;
	int below = strcmp(row->from, from);
	int above = strcmp(row->to, to);

	if (!below && !above)
		return NULL;
	if (request->verb == VERB_ENTER || (splits && (below > 0 || above < 0)))
		return "its range overlaps one that an earlier command has entered";
	model_remove(model, EAGLE_TRANSLATIONS, row);
	if (model_find_like(model, EAGLE_TRANSLATIONS, &request->row)) {
		add_part(model, *row, row->from, row->to);
		return "its range overlaps several that earlier commands have entered";
	}
	if (splits && below)
		add_part(model, *row, row->from, neighbour(model, row, from, -1));
	add_part(model, *row, from, to);
	if (splits && above)
		add_part(model, *row, neighbour(model, row, to, 1), row->to);
	return NULL;
}

static const char *take_range(struct model *model, struct request *request)
{
	struct table_row *row = &request->row;
	size_t kept = 0;
	size_t len;

	FIELDS_EACH(field, row) {
		if (strcmp(field->key, "gta") == 0)
			row->from = field->value;
		else if (strcmp(field->key, "egta") == 0)
			row->to = field->value;
		else
			row->fields[kept++] = *field;
	}
	row->count = (uint8_t)kept;
	if (!row->from)
		return row->to ? "gta is missing" : NULL;
	row->to = row->to ?: row->from;
	len = strlen(row->from);
	if (len > DIGITS_MAX || strspn(row->from, hex_digits) != len || strlen(row->to) != len ||
	    strspn(row->to, hex_digits) != len || strcmp(row->from, row->to) > 0)
		return "gta and egta must be as many digits each, 32 at most, and in order";
	model_set_key(model, EAGLE_TRANSLATIONS, row);
	return NULL;
}

const char *apply_translation(struct model *model, struct request *request)
{
	const struct field *split = request_take(model, request, "split");
	const char *fault = take_range(model, request);
	struct table_row *row;

	if (!fault && request->row.from &&
	    (row = model_find_like(model, EAGLE_TRANSLATIONS, &request->row)))
		fault = isolate(model, request, row, !split || strcmp(split->value, "no") != 0);
	return fault ?: request_apply(model, request);
}

/* In the older commands, a translation type is a set together with its selectors. */
static const char *apply_selectors(struct model *model, const struct request *request,
				   const struct field *type, const struct field *set)
{
	const char *fault = NULL;

	WORD_LIST_EACH(gti, type->domain == DOMAIN_ANSI ? "2" : "2 4") {
		struct field indicator = *type;
		struct request selector;

		indicator.value = model_word(model, gti.text);
		request_start(&selector, EAGLE_GTT_SELECTORS, request->verb, request->row.line);
		request_put(&selector, "gti", &indicator);
		request_put(&selector, "tt", PLAIN(type->value));
		request_put(&selector, "cdgttsn", set);
		fault = fault ?: request_apply(model, &selector);
	}
	return fault;
}

static struct table_row *type_named(const struct model *model, const struct table_row *command)
{
	const struct field *type = row_peek(command, "type");

	if (type)
		return MODEL_FIND(model, EAGLE_TYPES, type);
	ROWS_EACH(row, model_rows(model, EAGLE_TYPES)) {
		if (fields_equal(row_peek(row, "ttn"), row_peek(command, "ttn")))
			return row;
	}
	return NULL;
}

const char *apply_type(struct model *model, struct request *request)
{
	const struct table_row *known = type_named(model, &request->row);
	const struct field *alias = request_take(model, request, "alias");
	const struct field *type = row_peek(known ?: &request->row, "type");
	struct request set;
	struct word name;

	if (!type || (!known && (alias || request->verb == VERB_DELETE)))
		return "no earlier command has entered this translation type";
	if (alias)
		return apply_selectors(model, request,
				       &(struct field){ .value = alias->value,
							.has_domain = true,
							.domain = type->domain },
				       row_peek(known, "ttn"));
	snprintf(name.text, sizeof(name.text), "%s-tt%.8s", domain_names[type->domain],
		 type->value);
	request_put(request, "type", type);
	if (known || !row_peek(&request->row, "ttn"))
		request_put(request, "ttn",
			    row_peek(known, "ttn") ?: PLAIN(model_word(model, name.text)));
	request_start(&set, EAGLE_GTT_SETS, request->verb, request->row.line);
	request_put(&set, "gttsn", row_field(&request->row, "ttn"));
	return apply_selectors(model, request, type, row_peek(&request->row, "ttn")) ?:
		request_apply(model, &set) ?: request_apply(model, request);
}

const char *apply_older_translation(struct model *model, struct request *request)
{
	const struct table_row *type = type_named(model, &request->row);

	if (!type)
		return "no earlier command has entered this translation type";
	request_take(model, request, "type");
	request_take(model, request, "ttn");
	request_put(request, "gttsn", row_peek(type, "ttn"));
	request->table = EAGLE_TRANSLATIONS;
	request->form = &table_forms[EAGLE_TRANSLATIONS];
	return apply_translation(model, request);
}
