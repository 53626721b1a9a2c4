#include "control/migrate/dumps/ftra.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SEPARATORS ",;\t|"
#define HEADING "a heading"

_Static_assert(CSV_MAX_COLUMNS <= MAX_TOKENS, "a heading has room for each column");

bool ftra_begins(const char *line)
{
	line += strspn(line, "\" ");
	return strncasecmp(line, "CLLI", strlen("CLLI")) == 0 && strcasestr(line, "SWREL") &&
	       strpbrk(line, SEPARATORS);
}

/* FTRA names a file after its table and the time, as scr-aftpc_20240131_1338.csv. */
static void read_file_name(struct ftra *ftra)
{
	const char *name = strrchr(ftra->table->file, '/');
	char *noun = ftra->noun;

	name = name ? name + 1 : ftra->table->file;
	if (strncasecmp(name, "rtrv-", strlen("rtrv-")) == 0)
		name += strlen("rtrv-");
	snprintf(noun, sizeof(ftra->noun), "%.*s", (int)strcspn(name, "."), name);
	for (char *mark = noun; (mark = strchr(mark, '_'));)
		*mark = mark[1] >= '0' && mark[1] <= '9' ? '\0' : '-';
}

void ftra_start(struct ftra *ftra, struct table *table, const char *line)
{
	ftra->table = table;
	ftra->separator = *strpbrk(line, SEPARATORS);
	read_file_name(ftra);
}

/* A spreadsheet pads each row to the width of the widest. */
static size_t width_of(const struct csv_row *row)
{
	size_t width = row->count;

	while (width && !*row->fields[width - 1])
		width--;
	return width;
}

static void read_system_values(struct ftra *ftra, const struct csv_row *row)
{
	for (size_t i = 0; i < ftra->header.count && i < row->count; i++) {
		char *end;

		if (strcasecmp(ftra->header.fields[i], "NUMENTRIES") != 0)
			continue;
		ftra->count = strtoul(row->fields[i], &end, 10);
		ftra->has_count = end > row->fields[i] && !*end;
	}
	ftra->count_line = ftra->table->line;
	table_pass_over(ftra->table, HEADING);
}

static enum ftra_part read_header(struct ftra *ftra, const struct csv_row *row)
{
	const struct layout *named = layout_find(ftra->noun);
	struct tokens names = { .count = width_of(row) };
	enum heading_match match;

	csv_row_copy(&ftra->header, row);
	for (size_t i = 0; i < names.count; i++)
		names.items[i].text = row->fields[i];
	if (is_unneeded_table(ftra->noun))
		return FTRA_UNNEEDED;
	if (is_option_table(ftra->noun))
		return FTRA_OPTIONS;

	match = heading_read(&ftra->heading, (struct heading_line){ &names, NULL }, named, !named);
	if (match != ONE_HEADING || !ftra->heading.is_marked)
		return FTRA_UNKNOWN;
	ftra->table->subject = ftra->heading.layout;
	return FTRA_ROWS;
}

static bool repeats_header(const struct ftra *ftra, const struct csv_row *row)
{
	for (size_t i = 0; i < width_of(&ftra->header); i++) {
		if (strcasecmp(row->fields[i], ftra->header.fields[i]) != 0)
			return false;
	}
	return true;
}

static void read_row(struct ftra *ftra, const struct csv_row *row)
{
	struct table *table = ftra->table;
	size_t width = width_of(&ftra->header);

	if (row->count < width || width_of(row) > width) {
		table_remark(table, row->count < width ? REMARK_CUT_SHORT : REMARK_NOT_UNDERSTOOD,
			     "a row that does not have the %zu columns of its header", width);
		table->rows++;
	} else if (repeats_header(ftra, row)) {
		table_pass_over(table, HEADING);
	} else if (ftra->part == FTRA_OPTIONS) {
		for (size_t i = 0; i < width; i++)
			table_emit_option(table, ftra->noun, ftra->header.fields[i],
					  row->fields[i]);
		table->rows++;
	} else {
		table_start_entry(table, ftra->heading.layout);
		for (size_t i = 0; i < width; i++)
			table_set(table, &ftra->heading.cells[i], row->fields[i]);
		table_finish_entry(table);
	}
}

static void read_fields(struct ftra *ftra, const struct csv_row *row)
{
	switch (ftra->part) {
	case FTRA_SYSTEM_HEADER:
		csv_row_copy(&ftra->header, row);
		table_pass_over(ftra->table, HEADING);
		ftra->part = FTRA_SYSTEM_VALUES;
		break;
	case FTRA_SYSTEM_VALUES:
		read_system_values(ftra, row);
		ftra->part = FTRA_HEADER;
		break;
	case FTRA_HEADER:
		table_pass_over(ftra->table, HEADING);
		ftra->part = read_header(ftra, row);
		break;
	case FTRA_UNKNOWN:
		table_refuse(ftra->table, "neither the file's name nor its columns say which "
					  "known table this is");
		ftra->table->rows++;
		break;
	default:
		read_row(ftra, row);
	}
}

void ftra_read_line(struct ftra *ftra, const char *line)
{
	struct csv_row row;

	if (ftra->part == FTRA_UNNEEDED)
		table_emit_unneeded(ftra->table, ftra->noun);
	else if (strlen(line) > CSV_MAX_LINE)
		table_remark(ftra->table, REMARK_NOT_UNDERSTOOD, "a row of more than %d bytes",
			     CSV_MAX_LINE);
	else if (csv_split(&row, line, ftra->separator) != CSV_WHOLE)
		table_remark(ftra->table, REMARK_NOT_UNDERSTOOD,
			     "a row with an open quote, or more than %d columns", CSV_MAX_COLUMNS);
	else if (!row.filled)
		table_pass_over(ftra->table, "an empty line");
	else
		read_fields(ftra, &row);
}

void ftra_finish(struct ftra *ftra)
{
	struct table *table = ftra->table;

	if (ftra->part < FTRA_ROWS || (ftra->part == FTRA_OPTIONS && !table->rows)) {
		table_remark(table, REMARK_CUT_SHORT, "the export ends before its table");
		return;
	}
	if (ftra->part != FTRA_ROWS && ftra->part != FTRA_UNKNOWN)
		return;

	table->line = ftra->count_line;
	if (ftra->has_count)
		table_check_count(table, ftra->count, "NUMENTRIES");
	else
		table_remark(table, REMARK_CUT_SHORT,
			     "NUMENTRIES is not a number, so rows may be missing");
}
