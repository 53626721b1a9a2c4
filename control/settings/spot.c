/* Follows a path through the option table and the tree together. */
#include "config/load.h"
#include "config/yaml/spelling.h"
#include "config/yaml/table.h"
#include "config/yaml/words.h"
#include "control/settings/parts.h"

#include <fnmatch.h>
#include <strings.h>

/* These name the machine's files, devices and sockets, which no client of the API may choose. */
static const char *const reserved[] = { "dataplane", "database",     "management",
					"events",    "measurements", "include" };

/* For one entry of a list. */
struct search {
	struct document *document;
	const struct setting *list;
	int64_t index; /* of those still to be passed; or -1 */
	const struct setting *key;
	const char *value;

	const struct run *run; /* in which it was found */
	uint32_t row;
	struct yaml_node *csv_row;
};

static bool is_wanted(const struct search *search, const char *key, const char *text)
{
	if (!key && search->list->section)
		key = search->list->section->shorthand;
	return text && strcasecmp(text, search->value) == 0 && key &&
	       option_has_key(search->key, key);
}

static bool row_is_wanted(const struct search *search, const struct table_row *row)
{
	for (size_t i = 0; i < row->count; i++)
		if (is_wanted(search, row->cells[i].key, row->cells[i].text))
			return true;
	return false;
}

static bool pass_row(void *context, const struct table_row *row)
{
	struct search *search = context;

	if (row_is_wanted(search, row))
		return false;
	search->row++;
	return true;
}

static bool pass_csv_row(void *context, const struct table_row *row)
{
	struct search *search = context;

	if (row_is_wanted(search, row))
		search->csv_row = table_row_node(row, &search->document->files.arena);
	return !search->csv_row;
}

struct source_file *table_source(struct document *document, const struct setting *option,
				 const struct yaml_node *entry)
{
	const struct yaml_node *name = table_file_of(option, entry);

	if (!name || !name->text)
		return NULL;
	return sources_get(&document->sources,
			   path_beside(document->sources.items[name->file]->path, name->text).text,
			   &(struct sentence){ "" });
}

static bool search_run(struct search *search, const struct run *run)
{
	search->row = 0;
	if (search->key ? !run_each(run, pass_row, search) : search->index < run->rows) {
		search->run = run;
		search->row = search->key ? search->row : (uint32_t)search->index;
	}
	search->index -= search->key ? 0 : run->rows;
	return search->run;
}

static const struct yaml_node *search_entry(struct search *search, const struct yaml_node *entry,
					    struct spot *spot)
{
	const struct source_file *source;
	struct problems for_the_load = { 0 };

	if (!search->key)
		return search->index-- == 0 ? entry : NULL;
	if (is_wanted(search, NULL, entry->text))
		return entry;
	YAML_EACH(child, entry)
		if (child->key && is_wanted(search, child->key, child->text))
			return entry;
	source = table_source(search->document, search->list, entry);
	if (source)
		csv_table_read(source, search->list->section, &spot->columns, pass_csv_row, search,
			       &for_the_load);
	problems_free(&for_the_load);
	if (!source || !search->csv_row)
		return NULL;
	search->csv_row->file = source->number;
	spot->section = search->list->section;
	return spot->csv_row = search->csv_row;
}

static const struct yaml_node *find_entry(struct search *search, struct spot *spot,
					  const char *word)
{
	const struct yaml_node *list = spot->node;
	const struct yaml_node *found = NULL;
	const char *equals = strchr(word, '=');
	struct sentence key = { { 0 } };

	YAML_EACH(entry, list) {
		const struct yaml_node *name = yaml_child(entry, "name");

		if (list->kind == YAML_KIND_LIST && name && name->text &&
		    strcmp(name->text, word) == 0)
			return entry;
	}
	if (equals && search->list->section) {
		sentence_add(&key, "%.*s", (int)(equals - word), word);
		search->key = section_option(search->list->section, key.text);
		search->value = equals + 1;
	}
	if (list->kind == YAML_KIND_NULL ||
	    (!search->key && !word_integer(word, 0, INT32_MAX, &search->index, &key)))
		return NULL;
	if (list->kind != YAML_KIND_LIST)
		return search_entry(search, list, spot);
	for (const struct yaml_node *entry = list->children; entry && !found; entry = entry->next) {
		const struct run *run = document_run(search->document, entry->text);

		if (!run)
			found = search_entry(search, entry, spot);
		else if (search_run(search, run))
			break;
	}
	return found;
}

/* By any key of `option`, or with none by exactly `key`. */
static const struct yaml_node *find_member(const struct yaml_node *map, const char *key,
					   const struct setting *option)
{
	YAML_EACH(child, map)
		if (child->key &&
		    (option ? option_has_key(option, child->key) : strcmp(child->key, key) == 0))
			return child;
	return NULL;
}

static void descend(struct spot *spot, const struct yaml_node *child, char *word)
{
	if (child)
		spot->node = child;
	else
		spot->missing[spot->missing_count++] = word;
}

static enum document_result step_to_entry(struct search *search, struct spot *spot, char *word)
{
	bool named = spot->option->flags & OPTION_NAMED;
	const struct yaml_node *child = NULL;

	*search = (struct search){ search->document, spot->option, .index = -1 };
	if (!spot->missing_count)
		child = named ? find_member(spot->node, word, NULL)
			      : find_entry(search, spot, word);
	if (!child && !named && !search->run)
		return document_fail(search->document, DOCUMENT_NOT_FOUND,
				     "%s has no entry \"%.60s\"", spot->option->name, word);
	spot->is_item = true;
	descend(spot, child, word);
	return DOCUMENT_OK;
}

static enum document_result step_to_key(struct document *document, struct spot *spot, char *word)
{
	const struct setting *option = spot->option;
	struct guess guess = { .given = word };

	if (option->type != OPTION_SECTION)
		return document_fail(document, DOCUMENT_NOT_FOUND, "%s has no keys", option->name);
	spot->option = section_option(option->section, word);
	spot->is_item = false;
	if (spot->option) {
		descend(spot,
			spot->missing_count ? NULL : find_member(spot->node, word, spot->option),
			word);
		return DOCUMENT_OK;
	}
	for (const struct setting *known = option->section->options; known->name; known++)
		guess_offer(&guess, known->name);
	return document_fail(document, DOCUMENT_NOT_FOUND, "%s has no key \"%.60s\"%s",
			     option->name, word, guess_hint(&guess).text);
}

/* The one key of the reserved sections that names nothing of the machine. */
static bool is_port_status(const char *path)
{
	return fnmatch("dataplane/ports/?*/status", path, FNM_PATHNAME) == 0;
}

enum document_result spot_find(struct document *document, const char *path, struct spot *spot)
{
	static const struct setting top = { .name = "the file", SECTION(config_section) };
	struct search search = { .document = document };
	enum document_result result = DOCUMENT_OK;
	char *rest;
	char *word;

	*spot = (struct spot){ .node = document->root, .option = &top };
	sentence_add(&spot->words, "%s", path);
	word = strtok_r(spot->words.text, "/", &rest);
	if (!word)
		return document_fail(document, DOCUMENT_INVALID, "name a key, such as ttropts");
	for (size_t i = 0; i < ARRAY_SIZE(reserved); i++)
		if (strcasecmp(word, reserved[i]) == 0 && !is_port_status(path))
			return document_fail(document, DOCUMENT_FORBIDDEN,
					     "%s is read and changed only in the file itself",
					     reserved[i]);
	for (; word && !result && !search.run; word = strtok_r(NULL, "/", &rest))
		result = (spot->option->flags & OPTION_LIST) && !spot->is_item
				 ? step_to_entry(&search, spot, word)
				 : step_to_key(document, spot, word);
	if (!search.run)
		return result;
	outline_expose(&document->files.outlines[search.run->file], search.run, search.row);
	return document_reread(document) ? spot_find(document, path, spot) : DOCUMENT_UNFIT;
}
