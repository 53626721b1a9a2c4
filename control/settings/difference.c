#include "control/settings/difference.h"

#include "config/text/problems.h"
#include "lookup/budget.h"
#include "lookup/hash.h"
#include "lookup/memory.h"

#include <stdlib.h>

#define CONTEXT 3
/* Of lines that both texts have. Past this many, all between the first and the last have moved. */
#define MOST_MOVES 1000

struct line {
	const uint8_t *start;
	uint64_t hash;
};

struct side {
	struct line *lines; /* and one more, which starts at the end */
	size_t count;
	size_t lines_before;
	bool *differs;
	uint32_t *shared; /* the lines that the other side has too */
	size_t shared_count;
};

uint64_t hash_of_line(struct bytes line)
{
	uint64_t hash = line.len;
	size_t at = 0;

	for (uint64_t word; at + sizeof(word) <= line.len; at += sizeof(word)) {
		memcpy(&word, line.data + at, sizeof(word));
		hash = (hash ^ word ^ hash >> 32) * 0x9e3779b97f4a7c15;
	}
	for (; at < line.len; at++)
		hash = (hash ^ line.data[at] ^ hash >> 32) * 0x9e3779b97f4a7c15;
	return hash_u64(hash) | 1;
}

struct bytes take_whole_line(struct bytes *text)
{
	const uint8_t *end = memchr(text->data, '\n', text->len);
	struct bytes line = { text->data, end ? (size_t)(end + 1 - text->data) : text->len };

	*text = bytes_skip(*text, line.len);
	return line;
}

static struct side side_of(struct excerpt excerpt)
{
	struct side side = { .lines_before = excerpt.lines_before };

	while (excerpt.text.len && !budget_is_spent()) {
		struct bytes line = take_whole_line(&excerpt.text);

		ARRAY_APPEND(side.lines, side.count,
			     (struct line){ line.data, hash_of_line(line) });
	}
	ARRAY_APPEND(side.lines, side.count, (struct line){ excerpt.text.data, 0 });
	side.differs = must_allocate(side.count--, sizeof(bool));
	return side;
}

static uint64_t *slot_of(uint64_t *slots, size_t count, uint64_t hash)
{
	size_t at = hash_to_range(hash, count);

	while (slots[at] && slots[at] != hash)
		at = (at + 1) % count;
	return &slots[at];
}

/* Most changed lines are on one side only, and need no search. */
static void find_shared(struct side *side, const struct side *other)
{
	size_t count = 2 * other->count + 1;
	uint64_t *slots =
		budget_allows(count * sizeof(*slots)) ? must_allocate(count, sizeof(*slots)) : NULL;

	for (size_t i = 0; slots && i < other->count; i++)
		*slot_of(slots, count, other->lines[i].hash) = other->lines[i].hash;
	for (size_t i = 0; i < side->count; i++) {
		side->differs[i] = !slots || !*slot_of(slots, count, side->lines[i].hash);
		if (!side->differs[i])
			ARRAY_APPEND(side->shared, side->shared_count, (uint32_t)i);
	}
	free(slots);
}

static bool are_alike(const struct side *a, const struct side *b, long x, long y)
{
	return x < (long)a->shared_count && y < (long)b->shared_count &&
	       a->lines[a->shared[x]].hash == b->lines[b->shared[y]].hash;
}

/* How far each diagonal reaches with so many moves. */
static int32_t *reach(int32_t *table, long moves, long diagonal)
{
	return &table[moves * (moves + 1) / 2 + (diagonal + moves) / 2];
}

static bool comes_by_adding(int32_t *table, long moves, long diagonal)
{
	return diagonal == -moves ||
	       (diagonal != moves &&
		*reach(table, moves - 1, diagonal - 1) < *reach(table, moves - 1, diagonal + 1));
}

static void mark_moves(struct side *a, struct side *b, int32_t *table, long moves, long diagonal)
{
	for (; moves > 0; moves--) {
		bool adds = comes_by_adding(table, moves, diagonal);
		long x;

		diagonal += adds ? 1 : -1;
		x = *reach(table, moves - 1, diagonal);
		if (adds)
			b->differs[b->shared[x - diagonal]] = true;
		else
			a->differs[a->shared[x]] = true;
	}
}

/* Myers, "An O(ND) difference algorithm and its variations", on the shared lines. */
static bool find_moves(struct side *a, struct side *b, int32_t *table)
{
	long last = (long)a->shared_count - (long)b->shared_count;

	for (long moves = 0; moves < MOST_MOVES && !budget_is_spent(); moves++) {
		for (long diagonal = -moves; diagonal <= moves; diagonal += 2) {
			long x = !moves ? 0
				 : comes_by_adding(table, moves, diagonal)
					 ? *reach(table, moves - 1, diagonal + 1)
					 : *reach(table, moves - 1, diagonal - 1) + 1;

			while (are_alike(a, b, x, x - diagonal))
				x++;
			*reach(table, moves, diagonal) = (int32_t)x;
			if (diagonal == last && x >= (long)a->shared_count) {
				mark_moves(a, b, table, moves, diagonal);
				return true;
			}
		}
	}
	return false;
}

static void compare(struct side *a, struct side *b)
{
	int32_t *table = must_resize(NULL, (MOST_MOVES + 1) * MOST_MOVES / 2, sizeof(*table));
	size_t first = 0;

	find_shared(a, b);
	find_shared(b, a);
	if (!find_moves(a, b, table)) {
		while (are_alike(a, b, (long)first, (long)first))
			first++;
		for (size_t i = first; i < a->shared_count; i++)
			a->differs[a->shared[i]] = true;
		for (size_t i = first; i < b->shared_count; i++)
			b->differs[b->shared[i]] = true;
	}
	free(table);
}

/* Those of a PostgreSQL URI, in either of its forms. */
static void hide_password(char *line)
{
	char *scheme = strstr(line, "://");
	char *at = scheme ? strrchr(scheme, '@') : NULL;
	char *colon = at ? memchr(scheme + 3, ':', (size_t)(at - scheme - 3)) : NULL;
	char *key = strstr(line, "password=");

	if (colon)
		memset(colon + 1, '*', (size_t)(at - colon - 1));
	if (key)
		memset(key + strlen("password="), '*', strlen(key + strlen("password=")));
}

/* SNMP's. A value that may have a comma in it takes the rest of the line with it. */
static void hide_communities(char *line)
{
	for (char *at = line; (at = strcasestr(at, "community"));) {
		bool in_braces = memchr(line, '{', (size_t)(at - line));
		size_t len;

		at += strlen("community");
		at += strspn(at, "\"' \t");
		if (*at != ':')
			continue;
		at += 1 + strspn(at + 1, " \t");
		len = strcspn(at, in_braces && !strchr("\"'&!", *at) ? ",}\r\n" : "\r\n");
		memset(at, '*', len);
	}
}

static void put_line(struct difference *difference, struct sentence *line)
{
	difference->is_cut |= difference->text.len > DIFFERENCE_MOST_BYTES;
	if (difference->is_cut)
		return;
	hide_password(line->text);
	hide_communities(line->text);
	line->text[strcspn(line->text, "\r\n")] = '\0';
	for (char *tab = line->text; (tab = strchr(tab, '\t'));)
		*tab = ' ';
	make_printable(line->text);
	text_add(&difference->text, line->text, strlen(line->text));
	text_add(&difference->text, "\n", 1);
}

static void put_text(struct difference *difference, char sign, const struct line *line)
{
	struct sentence text;

	difference->added += sign == '+';
	difference->removed += sign == '-';
	if (difference->is_cut)
		return;
	snprintf(text.text, sizeof(text.text), "%c%.*s", sign,
		 (int)MIN_OF(line[1].start - line->start, (long)sizeof(text.text)), line->start);
	put_line(difference, &text);
}

struct position {
	size_t a;
	size_t b;
};

/* Past the changes that are close enough to each other to be shown together. */
static struct position end_of_hunk(const struct side *a, const struct side *b, struct position at)
{
	size_t alike = 0;

	while (alike <= 2UL * CONTEXT && (at.a < a->count || at.b < b->count)) {
		bool removes = a->differs[at.a];
		bool adds = b->differs[at.b];

		alike = removes || adds ? 0 : alike + 1;
		at.a += removes || !adds;
		at.b += adds || !removes;
	}
	alike -= MIN_OF(alike, CONTEXT);
	return (struct position){ at.a - alike, at.b - alike };
}

static void put_hunk(struct difference *difference, const struct side *a, const struct side *b,
		     struct position at, struct position end)
{
	struct sentence head = { { 0 } };

	sentence_add(&head, "@@ -%zu,%zu +%zu,%zu @@", a->lines_before + at.a + (end.a > at.a),
		     end.a - at.a, b->lines_before + at.b + (end.b > at.b), end.b - at.b);
	put_line(difference, &head);
	while (at.a < end.a || at.b < end.b) {
		if (a->differs[at.a]) {
			put_text(difference, '-', &a->lines[at.a++]);
		} else if (b->differs[at.b]) {
			put_text(difference, '+', &b->lines[at.b++]);
		} else {
			put_text(difference, ' ', &a->lines[at.a++]);
			at.b++;
		}
	}
}

void difference_add(struct difference *difference, const char *name, struct excerpt before,
		    struct excerpt after)
{
	struct side sides[] = { side_of(before), side_of(after) };
	const struct side *a = &sides[0];
	const struct side *b = &sides[1];

	compare(&sides[0], &sides[1]);
	for (size_t i = 0; i < ARRAY_SIZE(sides); i++) {
		struct sentence head = { { 0 } };

		sentence_add(&head, "%s %s", i ? "+++" : "---", name);
		put_line(difference, &head);
	}
	for (struct position at = { 0 }; at.a < a->count || at.b < b->count;) {
		size_t lead = MIN_OF(MIN_OF(at.a, at.b), CONTEXT);
		struct position end = { at.a + 1, at.b + 1 };

		if (a->differs[at.a] || b->differs[at.b]) {
			end = end_of_hunk(a, b, at);
			put_hunk(difference, a, b, (struct position){ at.a - lead, at.b - lead },
				 end);
		}
		at = end;
	}
	for (size_t i = 0; i < ARRAY_SIZE(sides); i++) {
		free(sides[i].lines);
		free(sides[i].differs);
		free(sides[i].shared);
	}
}
