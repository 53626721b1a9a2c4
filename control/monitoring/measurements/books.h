/*
 * Counts, as {book: {key: {name: count}}}. The parts of a key have tabs between them, and a count
 * that is missing is 0.
 */
#pragma once

#include <jansson.h>

#define BOOK_NODE "node"		 /* it has one key, which is empty */
#define BOOK_ORIGINS "origins"		 /* domain and point code */
#define BOOK_FLOWS "flows"		 /* linkset, domain, OPC, DPC, SI */
#define BOOK_TRANSLATIONS "translations" /* set, entry */

#define OTHER "other"
#define OTHER_FLOWS "\t" OTHER "\t" OTHER "\t" OTHER

/* Adds `counts` less `minus`, which may be NULL, to the row of that key. */
void book_add(json_t *book, const char *key, json_t *counts, json_t *minus);

/* The book of that name, which is made if it is not there. */
json_t *books_open(json_t *books, const char *name);

/* A book of `most` keys takes no further one: the counts go to the "other" row that covers it. */
void books_add_row(json_t *books, const char *name, const char *key, json_t *counts, size_t most);
void books_add(json_t *books, json_t *more, size_t most);
