#include "control/records/search.h"

#include "control/records/folder.h"
#include "control/records/line.h"
#include "control/support/json.h"
#include "lookup/budget.h"
#include "lookup/memory.h"

#include <errno.h>
#include <stdlib.h>
#include <zlib.h>

#define BUFFER_BYTES (256U << 10)
/* One worker's records may stand behind later ones of another's. */
#define DISORDER_SECONDS 60

struct line {
	char text[RECORD_LINE_MAX];
};

struct scan {
	char ending[DIGITS_MAX + sizeof(",")];
	json_t *since; /* times compare as text */
	json_t *until;
	char buffer[BUFFER_BYTES];

	/* The last matches in the file, in a ring that grows to `wanted`. */
	struct line *kept;
	size_t wanted;
	size_t matches;
};

/* The columns digits, number and second_number. */
static bool has_number(const char *line, const char *end, const char *ending)
{
	size_t len = strlen(ending);
	unsigned column = 0;

	for (const char *at = line; at < end; at++) {
		if (*at != ',')
			continue;
		if ((column == 4 || column == 5 || column == 9) && (size_t)(at + 1 - line) >= len &&
		    memcmp(at + 1 - len, ending, len) == 0)
			return true;
		column++;
	}
	return false;
}

static int compare_time(const char *line, json_t *time)
{
	return strncmp(line, json_string_value(time), strlen("2000-01-01T00:00:00"));
}

static void consider(struct scan *scan, const char *line, const char *end)
{
	size_t len = (size_t)(end - line);
	size_t slot = scan->matches % scan->wanted;

	if (len < RECORD_TIME_SIZE || len >= RECORD_LINE_MAX || line[0] > '9' ||
	    compare_time(line, scan->since) < 0 ||
	    (scan->until && compare_time(line, scan->until) > 0) ||
	    !has_number(line, end, scan->ending))
		return;
	if (scan->matches++ < scan->wanted)
		scan->kept = array_grow(scan->kept, slot, sizeof(*scan->kept));
	*(char *)mempcpy(scan->kept[slot].text, line, len) = '\0';
}

/* The text ends with a line feed. Most lines are passed over without a look at their fields. */
static void scan_lines(struct scan *scan, const char *at, const char *end)
{
	size_t len = strlen(scan->ending);

	for (const char *hit; (hit = memmem(at, (size_t)(end - at), scan->ending, len));) {
		const char *before = memrchr(at, '\n', (size_t)(hit - at));
		const char *after = memchr(hit, '\n', (size_t)(end - hit));

		consider(scan, before ? before + 1 : at, after);
		at = after + 1;
	}
}

/* False if it cannot be read to its end. One that has just been deleted counts as read. */
static bool scan_file(struct scan *scan, const char *path)
{
	gzFile file = gzopen(path, "rbe");
	size_t held = 0;
	bool whole;
	int error;

	if (!file)
		return errno == ENOENT;
	gzbuffer(file, BUFFER_BYTES / 4);
	for (int got; !budget_is_spent() && (got = gzread(file, scan->buffer + held,
							  BUFFER_BYTES - (unsigned)held)) > 0;) {
		const char *end = scan->buffer + held + got;
		const char *last = memrchr(scan->buffer, '\n', (size_t)(end - scan->buffer));
		const char *rest = last ? last + 1 : scan->buffer;

		scan_lines(scan, scan->buffer, rest);
		held = (size_t)(end - rest);
		memmove(scan->buffer, rest, held);
	}
	gzerror(file, &error);
	whole = error == Z_OK && !held && !gzdirect(file);
	gzclose(file);
	return whole;
}

/* Empty fields are left out. */
static json_t *as_object(char *line)
{
	char columns[] = RECORD_COLUMNS;
	json_t *record = json_object();

	make_printable(line);
	for (char *names = columns; names && line;) {
		const char *name = strsep(&names, ",");
		const char *value = strsep(&line, ",");

		if (value[0] && strcmp(name, "portability_type") == 0)
			set_number(record, name, strtol(value, NULL, 10));
		else if (value[0])
			set_text(record, name, value);
	}
	return record;
}

static int by_time(const void *a, const void *b)
{
	return strncmp(a, b, RECORD_TIME_SIZE - 1);
}

static bool may_hold(const struct record_file *file, const struct record_search *search)
{
	return file->written + DISORDER_SECONDS >= search->since &&
	       (!search->until || file->begun - DISORDER_SECONDS <= search->until);
}

/* Gathers lines from the newest back, until there is one more than the limit. */
static size_t gather(struct scan *scan, const char *folder, const struct record_file_list *files,
		     const struct record_search *search, struct line **found, json_t *damaged)
{
	size_t count = 0;

	for (size_t i = files->count; i > 0 && count <= search->limit && !budget_is_spent(); i--) {
		const struct record_file *file = &files->items[i - 1];

		if (!file->size || !may_hold(file, search))
			continue;
		scan->wanted = search->limit + 1 - count;
		scan->matches = 0;
		if (!scan_file(scan, record_file_path(folder, file).text))
			json_array_append_new(damaged, json_string(file->name));
		for (size_t back = 1; back <= MIN_OF(scan->matches, scan->wanted); back++)
			ARRAY_APPEND(*found, count,
				     scan->kept[(scan->matches - back) % scan->wanted]);
	}
	return count;
}

/* The last `limit` of lines that stand newest first, in the order of their times. */
static json_t *as_records(struct line *found, size_t count, size_t limit)
{
	json_t *records = json_array();

	for (size_t i = 0; i < count / 2; i++) {
		struct line other = found[i];

		found[i] = found[count - 1 - i];
		found[count - 1 - i] = other;
	}
	if (count)
		qsort(found, count, sizeof(*found), by_time);
	for (size_t i = count - MIN_OF(count, limit); i < count && !budget_is_spent(); i++)
		json_array_append_new(records, as_object(found[i].text));
	return records;
}

json_t *records_search(const char *folder, const struct record_search *search, struct sentence *why)
{
	struct record_file_list files;
	struct line *found = NULL;
	struct scan *scan;
	json_t *damaged;
	json_t *answer;
	size_t count;

	if (!record_files_list(folder, &files)) {
		sentence_add(why, "%s: %s", folder, strerror(errno));
		return NULL;
	}
	scan = must_allocate(1, sizeof(*scan));
	snprintf(scan->ending, sizeof(scan->ending), "%s,", digits_text(search->number).text);
	scan->since = json_time(search->since);
	scan->until = search->until ? json_time(search->until) : NULL;
	damaged = json_array();
	count = gather(scan, folder, &files, search, &found, damaged);
	answer = json_pack("{so sb so}", "records", as_records(found, count, search->limit),
			   "is_cut", count > search->limit, "damaged", damaged);
	json_decref(scan->since);
	json_decref(scan->until);
	free(scan->kept);
	free(scan);
	free(found);
	free(files.items);
	return answer;
}
