/* An option table is one row. The lists in it, which grow by an item a command, have a row an item.
 */
#include "config/load.h"
#include "config/yaml/spelling.h"
#include "control/migrate/model/request.h"

static const struct {
	const char *table;
	const char
		*key; /* its value is the item; with an n before it, the item's new value or none */
	const char *list;
	const char
		*with; /* the parameters that belong to the item; the first deletes it with none */
} lists[] = {
	{ "gsmopts", "multcc", "multcc", NULL },
	{ "gsmopts", "ccnc", "mgt2imsi", "mccmnc" },
	{ "inpopts", "cdpnpfx", "cdpnpfx", "dltpfx" },
	{ "inpopts", "cdpnnai", "inpsnai", "snai" },
	{ "ainpopts", "dialpfx", "dialpfx", "dltpfx" },
	{ "ainpopts", "dialnai", "ainpsnai", "snai" },
	{ "ppsopts", "ppt", "servers", "pc ri ssn setid" },
	{ "ppsopts", "gta", "gta", NULL },
};

const struct setting *option_table_named(const char *noun)
{
	size_t len = strlen(noun);

	if (len <= strlen("opts") || strcmp(noun + len - strlen("opts"), "opts") != 0)
		return NULL;
	return section_option(&config_section, word_list_map("atinpopts=atinpqopts", noun).text);
}

static const char *apply_item(struct model *model, struct request *request, const char *table,
			      const char *list, const char *key, const char *with)
{
	struct sentence text = { "" };
	struct request item;
	struct word first;

	request_start(&item, EAGLE_OPTION_ITEMS, VERB_CHANGE, request->row.line);
	sentence_add(&text, "%s %s", table, list);
	request_put(&item, "place", PLAIN(model_word(model, text.text)));
	snprintf(text.text, sizeof(text.text), "%s=item n%s=nitem %s", key, key, with ?: "");
	request_move(model, &item, request, text.text);
	if (row_says(&item.row, "item", "none"))
		return NULL;
	if (row_says(&item.row, "nitem", "none") ||
	    (word_list_next(&with, &first) && row_says(&item.row, first.text, "none")))
		item.verb = VERB_DELETE;
	return request_apply(model, &item);
}

static const char *apply_items(struct model *model, struct request *request, const char *table)
{
	const struct field *map =
		strcmp(table, "ttropts") == 0 ? request_take(model, request, "map") : NULL;
	const char *fault = NULL;

	if (map && strcmp(map->value, "nai2ton") == 0)
		return apply_item(model, request, table, "nai2ton", "nai", "ton");
	if (map)
		return apply_item(model, request, table, "ton2nai", "ton", "nai");
	for (size_t i = 0; i < ARRAY_SIZE(lists) && !fault; i++) {
		if (strcmp(lists[i].table, table) == 0 && row_peek(&request->row, lists[i].key))
			fault = apply_item(model, request, table, lists[i].list, lists[i].key,
					   lists[i].with);
	}
	return fault;
}

/* Each command turns some operations on or off, and leaves the others as they are. */
static void spread_operations(struct model *model, struct request *request,
			      const struct section *section)
{
	static const char *const states[] = { "on", "off" };

	for (size_t i = 0; i < ARRAY_SIZE(states); i++) {
		const struct field *named =
			request_take(model, request, i ? "maplyrrtgoff" : "maplyrrtgon");

		WORD_LIST_EACH(operation,
			       named && strcmp(named->value, "none") != 0 ? named->value : "") {
			const struct setting *list = section_option(section, "maplyrrtgon");
			const char *own = list ? option_own_word(list, operation.text) : NULL;
			const char *const one[] = { own ?: operation.text, NULL };
			bool is_all = list && strcmp(one[0], "all") == 0;

			for (const char *const *name = is_all ? list->choices : one; *name;
			     name++) {
				struct sentence key = { "" };

				sentence_add(&key, "maplyrrtg_%s", *name);
				if (strcmp(*name, "all") != 0)
					request_put(request, model_word(model, key.text),
						    PLAIN(states[i]));
			}
		}
	}
}

/* Some of sigport's keys have the name of their service before EAGLE's. */
static const char *own_key(const struct section *section, const char *key)
{
	static const char *const prefixes[] = { "", "inp", "ainp", "mosms" };

	for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++) {
		struct sentence name = { "" };
		const struct setting *option;

		sentence_add(&name, "%s%s", prefixes[i], key);
		if ((option = section_option(section, name.text)))
			return option->name;
	}
	return key;
}

const char *apply_options(struct model *model, struct request *request)
{
	const struct setting *table = option_table_named(request->noun);
	const struct field *old_format =
		row_peek(MODEL_FIND(model, EAGLE_OPTIONS, PLAIN(table->name)), "npcfmti");
	const struct field *format = row_peek(&request->row, "npcfmti");
	const char *fault;

	if (request->verb == VERB_DELETE)
		return "an option table cannot be deleted";
	if (format && old_format && !fields_equal(format, old_format) &&
	    strncmp(old_format->value, "14", 2) != 0)
		line_ledger_note(model->ledger, format->line, FATE_LOST, format->key,
				 "the point codes above this line are read in the new format too");
	fault = apply_items(model, request, table->name);
	spread_operations(model, request, table->section);
	FIELDS_EACH(field, &request->row)
		field->key = own_key(table->section, field->key);
	request_put(request, "table", PLAIN(table->name));
	request->verb = VERB_SET;
	return fault ?: request_apply(model, request);
}
