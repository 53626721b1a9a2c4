/* The configuration that is being made, as a tree whose parts know the input lines behind them. */
#pragma once

#include "codecs/bytes.h"

enum part_kind {
	PART_TEXT,
	PART_LIST,
	PART_MAP,
};

struct part {
	enum part_kind kind;
	uint32_t line; /* as the ledger numbers them */
	const char *key;
	const char *text;
	struct part *first;
	struct part *last;
	struct part *next;
};

#define PARTS_EACH(child, parent)                                                                  \
	for (const struct part *(child) = (parent)->first; (child); (child) = (child)->next)

/* Adds a map or a list. The key is NULL in a list, and the parent may be NULL. Texts are copied. */
struct part *part_add(struct part *parent, enum part_kind kind, const char *key, uint32_t line);
struct part *part_text(struct part *parent, const char *key, const char *text, uint32_t line);
struct part *part_number(struct part *parent, const char *key, long long number, uint32_t line);
void part_attach(struct part *parent, struct part *child);

struct part *part_child(const struct part *map, const char *key);
/* These add the child unless it is there. */
struct part *part_map(struct part *map, const char *key);
struct part *part_list(struct part *map, const char *key);

void part_free(struct part *part);
