/*
 * The form of the option table. Each option is declared once, with its name, type, range, default
 * and a line of help; parsing, error messages and the reference page all come from there.
 */
#pragma once

#include "config/text/problems.h"

#define LIST(type)                                                                                 \
	struct {                                                                                   \
		type *items; /* NOLINT(bugprone-macro-parentheses) */                              \
		size_t count;                                                                      \
	}

#define LIST_EACH(item, list)                                                                      \
	for (__auto_type(item) = (list).items; (item) && (item) < (list).items + (list).count;     \
	     (item)++)

/* The first member of every section's struct. */
struct origin {
	struct yaml_node *node; /* only while loading; NULL for a section that was left out */
	uint32_t line;		/* 0 for a section that was left out */
	uint32_t column : 20;
	uint32_t file : 12; /* its number among the configuration's files */
};

struct integer_range {
	int64_t from;
	int64_t to;
};

enum option_type {
	OPTION_TEXT,	      /* const char * */
	OPTION_PATH,	      /* const char *, made relative to the file that names it */
	OPTION_BOOLEAN,	      /* bool */
	OPTION_INTEGER,	      /* of any size; -1 if absent */
	OPTION_INTEGER_RANGE, /* struct integer_range; all of min to max if absent */
	OPTION_CHOICE,	      /* the index in `choices`, of any size; -1 if absent */
	OPTION_FORMAT,	      /* struct digit_format, by its name in `choices` */
	OPTION_NAMED_INTEGER, /* an integer up to `max`, or its name in `choices` */
	OPTION_DIGITS,	      /* struct digits, of `min` to `max` digits */
	OPTION_DOMAIN,	   /* enum domain; that of the entry around it, or the node's, if absent */
	OPTION_POINT_CODE, /* struct point_code, in the domain last named */
	OPTION_CUSTOM,	   /* by `parse` */
	OPTION_SECTION,	   /* a struct that `section` describes */
};

enum option_flag {
	OPTION_REQUIRED = 1,
	OPTION_LIST = 2, /* a LIST() of them; one value alone is a list of one */
	OPTION_NAMED =
		4, /* a LIST() written as a map; the key goes in the member after the origin */
	OPTION_STAR = 8,       /* "*" says the same as leaving it out */
	OPTION_IN_DOMAIN = 16, /* a point code in the domain `min` */
	OPTION_UNLISTED = 32,  /* one of a series of keys that another option's help describes */
	OPTION_LEADS =
		64, /* a domain, or a list whose first entry's, holds for the keys after it */
};

struct value_type {
	const char *description;
	bool (*parse)(const char *text, void *value, struct sentence *why);
};

/* Another word for a value. One that means NULL says the same as leaving the option out. */
struct synonym {
	const char *word;
	const char *means;
};

struct setting {
	const char *name;
	size_t offset;
	size_t size; /* of one value */
	enum option_type type;
	unsigned flags;
	int64_t min;
	int64_t max;
	size_t max_count; /* of a list; 0 for no limit */
	const char *const *choices;
	const struct value_type *custom;
	const struct section *section;
	const char *fallback; /* the default, as it would be written */
	const char *help;
	const char *const *aliases;	/* other keys for it, ended by NULL */
	const struct synonym *synonyms; /* ended by one with no word */
};

struct loader;

/* Whether a list of a section's entries may name CSV files of them. */
enum table_kind {
	NO_TABLE,
	TABLE,
	TABLE_OF_DIGITS, /* its entries begin with a struct digit_entry */
};

struct section {
	const struct setting *options; /* bound in this order, and ended by one with no name */
	const char *shorthand;	       /* the key that a bare value stands for */
	const char *title;	       /* in the reference, of one that stands in several places */
	enum table_kind table;
	void (*bound)(struct loader *loader); /* if set, it runs before the next section is bound */
};

#define MEMBER(type, member) .offset = offsetof(type, member), .size = sizeof(((type *)0)->member)
#define MEMBER_LIST(type, member)                                                                  \
	.offset = offsetof(type, member), .size = sizeof(*((type *)0)->member.items)

/* An option that has the name of its member, in the struct that the file calls OWNER. */
#define ONE(member) .name = #member, MEMBER(OWNER, member)
/* The same for a member of the inner struct `group`, with `prefix` before its name. */
#define INNER(prefix, group, member)                                                               \
	.name = prefix #member, MEMBER(OWNER, group.member) /* NOLINT(bugprone-macro-parentheses)  \
							     */
#define MANY(member, extra_flags)                                                                  \
	.name = #member, MEMBER_LIST(OWNER, member), .flags = OPTION_LIST | (extra_flags)

#define INTEGER(low, high) .type = OPTION_INTEGER, .min = (low), .max = (high)
#define DIGITS(low, high) .type = OPTION_DIGITS, .min = (low), .max = (high)
#define CHOICE(names) .type = OPTION_CHOICE, .choices = (names)
#define FORMAT(names) .type = OPTION_FORMAT, .choices = (names)
#define NAMED_INTEGER(names, high) .type = OPTION_NAMED_INTEGER, .choices = (names), .max = (high)
#define CUSTOM(value_type) .type = OPTION_CUSTOM, .custom = &(value_type)
#define SECTION(inner) .type = OPTION_SECTION, .section = &(inner)
#define BOOLEAN .type = OPTION_BOOLEAN
#define SWITCH BOOLEAN, .fallback = "off"
#define REQUIRED .flags = OPTION_REQUIRED
/* ALIASES("atidfltrn"), SYNONYMS({ "nat", "natl" }, { "none", NULL }) */
/* clang-format off */
#define ALIASES(...) .aliases = (const char *const[]){ __VA_ARGS__, NULL }
#define SYNONYMS(...) .synonyms = (const struct synonym[]){ __VA_ARGS__, { 0 } }
/* clang-format on */
/* The rows of keys that are numbered, such as multcc1 to multcc10. */
#define FIVE_ROWS(row) row(1), row(2), row(3), row(4), row(5)
#define TEN_ROWS(row) FIVE_ROWS(row), row(6), row(7), row(8), row(9), row(10)
#define OR_NONE SYNONYMS({ "none", NULL })

/* Writes the reference page of a whole table, in Markdown. */
void options_print_reference(FILE *out, const struct section *top);
