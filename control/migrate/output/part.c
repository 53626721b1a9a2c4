#include "control/migrate/output/part.h"

#include "lookup/memory.h"

#include <stdio.h>
#include <stdlib.h>

void part_attach(struct part *parent, struct part *child)
{
	*(parent->last ? &parent->last->next : &parent->first) = child;
	parent->last = child;
}

static struct part *make(struct part *parent, const char *key, const char *text, uint32_t line)
{
	size_t key_size = key ? strlen(key) + 1 : 0;
	size_t text_size = strlen(text) + 1;
	struct part *part = must_allocate(1, sizeof(*part) + key_size + text_size);
	char *texts = (char *)(part + 1);

	part->line = line ?: parent ? parent->line : 0;
	part->key = key ? memcpy(texts, key, key_size) : NULL;
	part->text = memcpy(texts + key_size, text, text_size);
	if (parent)
		part_attach(parent, part);
	return part;
}

struct part *part_add(struct part *parent, enum part_kind kind, const char *key, uint32_t line)
{
	struct part *part = make(parent, key, "", line);

	part->kind = kind;
	return part;
}

struct part *part_text(struct part *parent, const char *key, const char *text, uint32_t line)
{
	return make(parent, key, text, line);
}

struct part *part_number(struct part *parent, const char *key, long long number, uint32_t line)
{
	char text[24];

	snprintf(text, sizeof(text), "%lld", number);
	return make(parent, key, text, line);
}

struct part *part_child(const struct part *map, const char *key)
{
	struct part *child = map->first;

	while (child && (!child->key || strcmp(child->key, key) != 0))
		child = child->next;
	return child;
}

struct part *part_map(struct part *map, const char *key)
{
	return part_child(map, key) ?: part_add(map, PART_MAP, key, 0);
}

struct part *part_list(struct part *map, const char *key)
{
	return part_child(map, key) ?: part_add(map, PART_LIST, key, 0);
}

void part_free(struct part *part)
{
	for (struct part *child = part->first, *next; child; child = next) {
		next = child->next;
		part_free(child);
	}
	free(part);
}
