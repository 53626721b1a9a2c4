/* Walks the option table and the YAML tree together, and fills the configuration's structs. */
#include "codecs/ss7/point_code.h"
#include "config/yaml/digit_format.h"
#include "config/yaml/loader.h"
#include "config/yaml/spelling.h"
#include "config/yaml/table.h"
#include "config/yaml/words.h"
#include "lookup/budget.h"

struct any_list {
	char *items;
	size_t count;
};

static void report(struct loader *loader, enum severity severity, struct yaml_node *node,
		   struct yaml_mark mark, const char *text)
{
	struct sentence path = yaml_path(node);

	problem_add(loader->problems, severity,
		    (struct place){ loader_file(loader, node), mark.line, mark.column }, "%s%s%s",
		    path.text, path.text[0] ? ": " : "", text);
	for (; node && severity == SEVERITY_ERROR; node = node->parent)
		node->tainted = true;
}

static void refuse(struct loader *loader, struct yaml_node *node, const char *text)
{
	if (!node->reported)
		report(loader, SEVERITY_ERROR, node, node->mark, text);
	node->reported = true;
}

static void report_entry(struct loader *loader, enum severity severity, const struct origin *origin,
			 const char *key, const char *format, va_list arguments)
{
	struct yaml_node *entry = origin->node ? origin->node : loader->root;
	struct yaml_node *value = key ? yaml_child(entry, key) : NULL;
	struct sentence text = { { 0 } };

	sentence_add_list(&text, format, arguments);
	if (value && severity == SEVERITY_ERROR)
		refuse(loader, value, text.text);
	else
		report(loader, severity, value ? value : entry, (value ? value : entry)->mark,
		       text.text);
}

void loader_error(struct loader *loader, const struct origin *origin, const char *key,
		  const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	report_entry(loader, SEVERITY_ERROR, origin, key, format, arguments);
	va_end(arguments);
}

void loader_warn(struct loader *loader, const struct origin *origin, const char *key,
		 const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	report_entry(loader, SEVERITY_WARNING, origin, key, format, arguments);
	va_end(arguments);
}

static void store_integer(void *target, size_t size, int64_t value)
{
	if (size == sizeof(int8_t))
		*(int8_t *)target = (int8_t)value;
	else if (size == sizeof(int16_t))
		*(int16_t *)target = (int16_t)value;
	else if (size == sizeof(int32_t))
		*(int32_t *)target = (int32_t)value;
	else
		*(int64_t *)target = value;
}

static bool parse_range(const struct setting *option, const char *text, struct integer_range *range,
			struct sentence *why)
{
	const char *dash = text[0] ? strchr(text + 1, '-') : NULL;
	struct sentence first = { { 0 } };

	sentence_add(&first, "%.*s", (int)(dash ? (size_t)(dash - text) : strlen(text)), text);
	return word_integer(first.text, option->min, option->max, &range->from, why) &&
	       word_integer(dash ? dash + 1 : text, range->from, option->max, &range->to, why);
}

static bool parse_integer_like(const struct setting *option, const char *text, int64_t *value,
			       struct sentence *why)
{
	if (!option->fallback && !(option->flags & OPTION_REQUIRED) &&
	    option->type != OPTION_CHOICE && option->type != OPTION_DOMAIN &&
	    strcasecmp(text, "none") == 0) {
		*value = -1;
		return true;
	}
	if (option->type == OPTION_INTEGER)
		return word_integer(text, option->min, option->max, value, why);
	if (option->type == OPTION_NAMED_INTEGER)
		return word_named_integer(text, option->choices, option->max, value, why);
	return word_choice(text, option->type == OPTION_DOMAIN ? domain_names : option->choices,
			   value, why);
}

/* An empty `why` on failure says that the cause has been reported elsewhere. */
static bool parse_scalar(struct loader *loader, const struct setting *option, const char *text,
			 void *target, struct sentence *why)
{
	int domain = option->flags & OPTION_IN_DOMAIN ? (int)option->min : loader->domain;
	int64_t integer = 0;
	bool valid;

	switch (option->type) {
	case OPTION_TEXT:
	case OPTION_PATH:
		*(const char **)target = arena_text(loader->arena, text, strlen(text));
		if (!text[0])
			sentence_add(why, "it is empty");
		return text[0];
	case OPTION_BOOLEAN:
		return word_boolean(text, target, why);
	case OPTION_INTEGER_RANGE:
		return parse_range(option, text, target, why);
	case OPTION_DIGITS:
		return (!(option->flags & OPTION_REQUIRED) && strcasecmp(text, "none") == 0) ||
		       word_digits(text, option->min, option->max, target, why);
	case OPTION_FORMAT:
		valid = word_choice(text, option->choices, &integer, why);
		*(struct digit_format *)target =
			digit_format_named(option->choices[valid ? integer : 0]);
		return valid;
	case OPTION_POINT_CODE:
		return domain != NO_DOMAIN && word_point_code(text, domain, target, why);
	case OPTION_CUSTOM:
		return option->custom->parse(text, target, why);
	default:
		valid = parse_integer_like(option, text, &integer, why);
		store_integer(target, option->size, valid ? integer : 0);
		if (option->type == OPTION_DOMAIN) {
			loader->domain = valid ? (int)integer : NO_DOMAIN;
			loader->domain_refused = !valid;
		}
		return valid;
	}
}

static void bind_absent(struct loader *loader, const struct setting *option,
			struct yaml_node *owner, void *target)
{
	struct sentence why = { { 0 } };

	if (option->flags & OPTION_LIST)
		return;
	if (option->fallback)
		parse_scalar(loader, option, option->fallback, target, &why);
	else if (option->type == OPTION_SECTION)
		bind_section(loader, option->section, NULL, target);
	else if (option->type == OPTION_INTEGER_RANGE)
		*(struct integer_range *)target =
			(struct integer_range){ option->min, option->max };
	else if (option->type == OPTION_DOMAIN)
		store_integer(target, option->size, MAX_OF(loader->domain, 0));
	else if (option->type == OPTION_INTEGER || option->type == OPTION_CHOICE ||
		 option->type == OPTION_NAMED_INTEGER)
		store_integer(target, option->size, -1);

	if (option->type == OPTION_DOMAIN && loader->domain == NO_DOMAIN && owner &&
	    !(option->flags & OPTION_LEADS) && !loader->domain_refused && loader->domains &&
	    loader->domains->node && origin_sound(loader->domains)) {
		loader->domain_refused = true;
		report(loader, SEVERITY_ERROR, owner, owner->mark,
		       "\"domain\" is missing, and the node has point codes in several");
	}
}

static void bind_value(struct loader *loader, const struct setting *option, struct yaml_node *node,
		       void *target)
{
	const char *text =
		node->kind == YAML_KIND_SCALAR ? option_own_word(option, node->text) : NULL;
	struct sentence why;

	why.text[0] = '\0';
	if (option->type == OPTION_SECTION) {
		bind_section(loader, option->section, node, target);
	} else if (node->kind != YAML_KIND_SCALAR) {
		refuse(loader, node,
		       node->kind == YAML_KIND_NULL
			       ? "the value is missing"
			       : "a single value belongs here, not a list or map");
		bind_absent(loader, option, NULL, target);
	} else if (!text) {
		bind_absent(loader, option, NULL, target);
	} else if (!parse_scalar(loader, option, text, target, &why)) {
		if (why.text[0])
			refuse(loader, node, why.text);
		for (; node; node = node->parent)
			node->tainted = true;
	} else if (option->type == OPTION_PATH) {
		struct sentence path = path_beside(loader_file(loader, node), text);

		*(const char **)target = arena_text(loader->arena, path.text, strlen(path.text));
	}
}

static void bind_list(struct loader *loader, const struct setting *option, struct yaml_node *node,
		      struct any_list *list)
{
	bool named = option->flags & OPTION_NAMED;
	bool single = node->kind != (named ? YAML_KIND_MAP : YAML_KIND_LIST);
	struct yaml_node *item = single ? node : node->children;
	struct sentence why = { { 0 } };
	int domain = loader->domain;
	bool domain_refused = loader->domain_refused;

	if (named && single) {
		refuse(loader, node, "a map of names belongs here");
		return;
	}
	for (const struct yaml_node *next = item; next; next = single ? NULL : next->next)
		list->count++;
	if (option->max_count && list->count > option->max_count)
		sentence_add(&why, "it has %zu entries, and %zu is the most", list->count,
			     option->max_count);
	if (list->count == 0 && (option->flags & OPTION_REQUIRED))
		sentence_add(&why, "it needs at least one entry");
	if (why.text[0])
		refuse(loader, node, why.text);

	if (!budget_allows(list->count * option->size))
		list->count = 0;
	list->items = arena_allocate(loader->arena, list->count, option->size);
	for (size_t i = 0; item && i < list->count; i++, item = item->next) {
		char *target = list->items + i * option->size;

		if (named)
			*(const char **)(target + sizeof(struct origin)) =
				arena_text(loader->arena, item->key, strlen(item->key));
		bind_value(loader, option, item, target);
		if (i == 0 && (option->flags & OPTION_LEADS)) {
			domain = loader->domain;
			domain_refused = loader->domain_refused;
		}
		loader->domain = domain; /* a domain holds for one entry */
		loader->domain_refused = domain_refused;
	}
}

static struct yaml_node *unfolded(struct loader *loader, const struct setting *option,
				  struct yaml_node *node)
{
	if (!(option->flags & OPTION_NAMED))
		table_unfold(loader, option, node);
	return node;
}

static void check_key(struct loader *loader, const struct section *section, struct yaml_node *child)
{
	const struct setting *known = section_option(section, child->key);
	struct sentence why;
	struct guess guess;

	if (known) {
		const struct yaml_node *first = child->parent->children;

		/* From here on, an alias goes by the option's name. */
		if (strcasecmp(known->name, child->key) != 0)
			child->key = known->name;
		while (strcasecmp(first->key, child->key) != 0)
			first = first->next;
		if (first == child)
			return;
		snprintf(why.text, sizeof(why.text),
			 "the key is given twice; the first is on line %u", first->key_mark.line);
		report(loader, SEVERITY_ERROR, child, child->key_mark, why.text);
		return;
	}
	guess = (struct guess){ .given = child->key };
	for (const struct setting *option = section->options; option->name; option++)
		if (!(option->flags & OPTION_UNLISTED))
			guess_offer(&guess, option->name);
	why = (struct sentence){ "unknown key" };
	if (guess.best)
		sentence_add(&why, "%s", guess_hint(&guess).text);
	else
		sentence_add(&why, "; the keys here are %s", guess.offered.text);
	report(loader, SEVERITY_ERROR, child, child->key_mark, why.text);
}

void bind_section(struct loader *loader, const struct section *section, struct yaml_node *node,
		  void *target)
{
	bool shorthand = node && node->kind == YAML_KIND_SCALAR && section->shorthand;
	bool map = node && node->kind == YAML_KIND_MAP;

	if (node)
		*(struct origin *)target =
			(struct origin){ node, node->mark.line, node->mark.column, node->file };
	if (node && !map && !shorthand)
		refuse(loader, node, "keys and values belong here, as in {key: value}");
	if (map)
		YAML_EACH(child, node)
			check_key(loader, section, child);

	for (const struct setting *option = section->options; option->name; option++) {
		struct yaml_node *value = shorthand && strcmp(option->name, section->shorthand) == 0
						  ? node
						  : yaml_child(node, option->name);
		void *member = (char *)target + option->offset;

		if (!value && map && (option->flags & OPTION_REQUIRED)) {
			struct sentence why = { { 0 } };

			sentence_add(&why, "\"%s\" is missing: %s", option->name, option->help);
			report(loader, SEVERITY_ERROR, node, node->mark, why.text);
		}
		if (!value)
			bind_absent(loader, option, map ? node : NULL, member);
		else if (option->flags & OPTION_LIST)
			bind_list(loader, option, unfolded(loader, option, value), member);
		else
			bind_value(loader, option, value, member);
	}
	if (section->bound)
		section->bound(loader);
}

void section_inherit(const struct section *section, void *target, const void *defaults)
{
	for (const struct setting *option = section->options; option->name; option++)
		if (!origin_has(target, option->name))
			memcpy((char *)target + option->offset,
			       (const char *)defaults + option->offset, option->size);
}
