#include "control/monitoring/measurements/books.h"

#include "control/support/json.h"
#include "dataplane/message/reporter.h"

json_t *books_open(json_t *books, const char *name)
{
	json_t *book = json_object_get(books, name);

	if (!book)
		json_object_set_new(books, name, book = json_object());
	return book;
}

void book_add(json_t *book, const char *key, json_t *counts, json_t *minus)
{
	json_t *row = NULL;
	const char *name;
	json_t *value;

	json_object_foreach(counts, name, value) {
		json_int_t more = json_integer_value(value) - member_number(minus, name);

		if (!more)
			continue;
		row = row ? row : books_open(book, key);
		set_number(row, name, member_number(row, name) + more);
	}
}

static int length_of_parts(const char *key, unsigned parts)
{
	size_t len = strcspn(key, "\t");

	while (--parts && key[len])
		len += 1 + strcspn(key + len + 1, "\t");
	return (int)len;
}

/* The totals of a linkset, and of a set of translations, stay exact. */
static struct sentence other_key(const char *name, const char *key)
{
	struct sentence other = { { 0 } };

	if (strcmp(name, BOOK_FLOWS) == 0)
		sentence_add(&other, "%.*s" OTHER_FLOWS, length_of_parts(key, 2), key);
	else if (strcmp(name, BOOK_TRANSLATIONS) == 0)
		sentence_add(&other, "%.*s\t" OTHER, length_of_parts(key, 1), key);
	else if (strcmp(name, BOOK_ORIGINS) == 0)
		sentence_add(&other, "others");
	return other;
}

void books_add_row(json_t *books, const char *name, const char *key, json_t *counts, size_t most)
{
	json_t *book = books_open(books, name);

	if (most && strcmp(name, BOOK_ORIGINS) == 0)
		most = MAX_OF(most, MAX_ORIGINS);
	if (json_object_size(book) < most || json_object_get(book, key))
		book_add(book, key, counts, NULL);
	else
		book_add(book, other_key(name, key).text, counts, NULL);
}

void books_add(json_t *books, json_t *more, size_t most)
{
	const char *name;
	const char *key;
	json_t *counts;
	json_t *book;

	json_object_foreach(more, name, book)
		json_object_foreach(book, key, counts)
			books_add_row(books, name, key, counts, most);
}
