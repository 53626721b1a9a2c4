#include "control/numbers/export.h"

#include "control/numbers/pdbi/files.h"
#include "control/numbers/provisioning/reader.h"
#include "control/numbers/rows/fields.h"

#include <errno.h>
#include <unistd.h>

/* Of a row with a number, an entity and a portability type, as a PDBI command. */
#define USUAL_LINE 48

const char *const export_format_names[] = { "numbers", "entities", "pdbi", NULL };

struct exporting {
	FILE *out;
	const bool *stop;
	enum export_format format;
	int columns;
};

/* A program may count on the columns of the first release, so a later one is there only if used. */
static int count_columns(const struct txn *txn, enum row_kind kind)
{
	int columns = 0;

	if (kind == ROW_NUMBER && !txn->state.keys[RTDB_DN_PREFIXES])
		return DN_PREFIX;
	while (row_field_name(kind, columns))
		columns++;
	return columns;
}

static void put_csv_row(const struct row *row, int columns, FILE *out)
{
	char line[sizeof(struct row_texts)];
	struct row_texts texts;
	char *end = line;

	row_format_to_show(row, &texts);
	for (int field = 0; field < columns; field++) {
		if (texts.fields[field].text[0])
			end = stpcpy(end, texts.fields[field].text);
		*end++ = ',';
	}
	end[-1] = '\n';
	fwrite_unlocked(line, 1, (size_t)(end - line), out);
}

static bool put_row(void *context, const struct row *row)
{
	struct exporting *exporting = context;

	if (exporting->format == EXPORT_PDBI)
		pdbi_print_row(row, exporting->out);
	else
		put_csv_row(row, exporting->columns, exporting->out);
	return !ferror_unlocked(exporting->out) &&
	       !__atomic_load_n(exporting->stop, __ATOMIC_RELAXED);
}

uint64_t export_size(const struct store *store, enum export_format format)
{
	struct txn *txn = txn_begin(store, false);
	uint64_t rows = txn_count(txn, TABLE_ENTITIES);

	if (format != EXPORT_ENTITIES) {
		rows += txn_count(txn, TABLE_BLOCKS);
		for (enum rtdb_table table = 0; table < RTDB_TABLES; table++)
			rows += txn->state.keys[table];
	}
	txn_free(txn);
	return rows * USUAL_LINE;
}

static bool put_snapshot(const struct store *store, enum export_format format, FILE *out,
			 const bool *stop, struct sentence *why)
{
	enum row_kind kind = format == EXPORT_ENTITIES ? ROW_ENTITY : ROW_NUMBER;
	struct txn *txn = txn_begin(store, false);
	struct exporting exporting = { out, stop, format, count_columns(txn, kind) };
	bool whole = true;

	if (format == EXPORT_PDBI) {
		fprintf(out, "# dblevel %lu\n", txn->state.level);
		whole = each_row(txn, ROW_ENTITY, put_row, &exporting);
	}
	for (int field = 0; format != EXPORT_PDBI && field < exporting.columns; field++)
		fprintf(out, "%s%c", row_field_name(kind, field),
			field + 1 < exporting.columns ? ',' : '\n');
	whole = whole && each_row(txn, kind, put_row, &exporting) && fflush(out) == 0 &&
		!txn->error;
	if (!whole)
		sentence_add(why, "the export is not whole: %s",
			     txn->error ? mdb_strerror(txn->error)
					: strerror(ferror(out) ? errno : ECANCELED));
	txn_free(txn);
	return whole;
}

bool export_store(const struct store *store, enum export_format format, int fd, const bool *stop,
		  struct sentence *why)
{
	int copy = dup(fd);
	FILE *out = copy < 0 ? NULL : fdopen(copy, "w");
	bool whole = out && put_snapshot(store, format, out, stop, why);

	if (out) {
		fclose(out);
		return whole;
	}
	sentence_add(why, "the export cannot be written: %s", strerror(errno));
	if (copy >= 0)
		close(copy);
	return false;
}
