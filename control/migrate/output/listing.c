/* The columns of a CSV file are known only after its last row, so the rows wait in a compact form.
 */
#include "config/text/csv_row.h"
#include "control/migrate/input/word_list.h"
#include "control/migrate/output/made_files.h"
#include "lookup/memory.h"

#include <stdlib.h>

#define MOST_IN_YAML 20
#define MOST_FILES (MAX_SOURCES - 100) /* leaves some for the operator */
#define ROW_END CSV_MAX_COLUMNS

struct listing {
	struct made_files *files;
	struct part *list;
	struct word stem;
	struct part *waiting; /* the first entries, while they may stay in the YAML */
	size_t count;
	struct word columns[CSV_MAX_COLUMNS];
	bool is_used[CSV_MAX_COLUMNS];
	size_t column_count;
	/* For each row its input line, then a column's number and text for each cell, then ROW_END.
	 */
	struct text rows;
};

static uint8_t column_of(struct listing *listing, const char *key)
{
	size_t i = 0;

	while (i < listing->column_count && strcmp(listing->columns[i].text, key) != 0)
		i++;
	if (i == listing->column_count && i < CSV_MAX_COLUMNS)
		snprintf(listing->columns[listing->column_count++].text, sizeof(struct word), "%s",
			 key);
	return (uint8_t)MIN_OF(i, CSV_MAX_COLUMNS - 1);
}

struct listing *listing_begin(struct made_files *files, struct part *list, const char *stem,
			      const char *columns)
{
	struct listing *listing = must_allocate(1, sizeof(*listing));

	listing->files = files;
	listing->list = list;
	listing->waiting = part_add(NULL, PART_LIST, NULL, 0);
	snprintf(listing->stem.text, sizeof(listing->stem.text), "%s", stem);
	WORD_LIST_EACH(name, columns)
		column_of(listing, name.text);
	return listing;
}

static void add_row(struct listing *listing, const struct part *entry)
{
	struct text *rows = &listing->rows;

	text_add(rows, &entry->line, sizeof(entry->line));
	PARTS_EACH(cell, entry) {
		uint8_t column = column_of(listing, cell->key);

		listing->is_used[column] = true;
		text_add(rows, &column, 1);
		text_add(rows, cell->text, strlen(cell->text));
		PARTS_EACH(item, cell) {
			text_add(rows, " ", item != cell->first);
			text_add(rows, item->text, strlen(item->text));
		}
		text_add(rows, "", 1);
	}
	text_add(rows, &(uint8_t){ ROW_END }, 1);
}

static bool needs_file(const struct listing *listing)
{
	return !listing->list ||
	       (listing->count > MOST_IN_YAML && listing->files->count < MOST_FILES);
}

void listing_add(struct listing *listing, struct part *entry)
{
	listing->count++;
	add_row(listing, entry);
	if (needs_file(listing))
		part_free(entry);
	else
		part_attach(listing->waiting, entry);
}

static void put_cells(const struct listing *listing, struct made_file *file,
		      const char *const *cells)
{
	const char *separator = "";

	for (size_t i = 0; i < listing->column_count; i++) {
		const char *quote = cells[i] && strpbrk(cells[i], ",;") ? "\"" : "";

		if (!listing->is_used[i])
			continue;
		made_file_put(file, separator);
		made_file_put(file, quote);
		made_file_put(file, cells[i] ?: "");
		made_file_put(file, quote);
		separator = ",";
	}
	made_file_end_line(file);
}

static const char *write_file(const struct listing *listing)
{
	struct made_file *file = made_file_add(listing->files, listing->stem.text, "csv");
	const char *cells[CSV_MAX_COLUMNS];
	uint32_t line;

	for (size_t i = 0; i < CSV_MAX_COLUMNS; i++)
		cells[i] = listing->columns[i].text;
	put_cells(listing, file, cells);
	for (const char *at = listing->rows.data; at < listing->rows.data + listing->rows.len;
	     at++) {
		memset(cells, 0, sizeof(cells));
		memcpy(&line, at, sizeof(line));
		for (at += sizeof(line); *at != ROW_END; at += strlen(at + 1) + 2)
			cells[(uint8_t)*at] = at + 1;
		made_file_mark(file, line);
		put_cells(listing, file, cells);
	}
	return file->name;
}

static void move_waiting(struct listing *listing)
{
	part_attach(listing->list, listing->waiting->first);
	listing->list->last = listing->waiting->last;
	listing->waiting->first = NULL;
}

void listing_end(struct listing *listing)
{
	if (listing->count && !listing->list)
		write_file(listing);
	else if (listing->count && needs_file(listing))
		part_text(part_add(listing->list, PART_MAP, NULL, 0), "file", write_file(listing),
			  0);
	else if (listing->count)
		move_waiting(listing);
	part_free(listing->waiting);
	free(listing->rows.data);
	free(listing);
}
