#include "control/migrate/dumps/domain.h"

#include "codecs/bytes.h"

#include <fnmatch.h>
#include <string.h>

#define DIGIT "[0-9]"
#define THREE_DIGITS DIGIT DIGIT DIGIT

static const struct {
	const char *pattern;
	const char *domain;
} domain_names[] = {
	{ "ansi", "a" },
	{ "itu", "itu" },
	{ "itu?([-_ ])i", "i" },
	{ "itu?([-_ ])n", "n" },
	{ "itu?([-_ ])n24", "n24" },
	{ "itu?([-_ ])n16", "n16" },
};

bool apply_domain_column(struct fields *fields)
{
	const char *name = fields_value(fields, "domain"), *domain = NULL;

	if (!name)
		return true;
	for (size_t i = 0; i < ARRAY_SIZE(domain_names); i++) {
		if (fnmatch(domain_names[i].pattern, name, FNM_CASEFOLD | FNM_EXTMATCH) == 0)
			domain = domain_names[i].domain;
	}
	fields_remove(fields, "domain");
	for (size_t i = 0; i < fields->count; i++)
		fields->items[i].domain = fields->items[i].domain ?: domain;
	return domain;
}

const char *domain_of(const struct field *field)
{
	bool is_national = field->domain && strcmp(field->domain, "national") == 0;
	bool is_itu = is_national || (field->domain && strcmp(field->domain, "itu") == 0);
	const char *code = field->value + strspn(field->value, "psPS-");

	if (field->domain && !is_itu)
		return field->domain;
	/* These are not point codes. With no suffix they are ANSI's, as in a command. */
	if (strcasecmp(field->key, "gti*") == 0 || strcasecmp(field->key, "type*") == 0)
		return is_itu ? "i" : "a";

	if (fnmatch(THREE_DIGITS "-[0-9*]*-[0-9*]*", code, 0) == 0)
		return is_itu ? "n24" : "a";
	return !is_national && fnmatch(DIGIT "-" THREE_DIGITS "-" DIGIT, code, 0) == 0 ? "i" : "n";
}
