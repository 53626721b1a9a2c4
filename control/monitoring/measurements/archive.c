#include "control/monitoring/measurements/archive.h"

#include "control/monitoring/measurements/periods.h"
#include "control/support/files.h"
#include "control/support/json.h"
#include "control/support/log.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>
#include <zlib.h>

/* A file is this line, with the CRC-32 of the rest, and then an array of records in JSON. */
#define HEADING "sigport measurements 1 %08lx\n"
#define LARGEST_FILE (1UL << 30)
#define FILE_NAME "@(running|+([0-9])s)-+([0-9])"

struct sentence record_name(const json_t *record)
{
	struct sentence name = { { 0 } };

	sentence_add(&name, "%llds-%lld", member_number(record, "length"),
		     member_number(record, "start"));
	return name;
}

static struct sentence path_of(const struct archive *archive, const char *name)
{
	struct sentence path = archive->folder;

	sentence_add(&path, "/%s", name);
	return path;
}

static struct sentence heading_for(const char *text)
{
	struct sentence heading = { { 0 } };

	sentence_add(&heading, HEADING, crc32_z(0, (const Bytef *)text, strlen(text)));
	return heading;
}

static json_t *parse(const char *text)
{
	const char *end = strchr(text, '\n');
	json_t *records;

	if (!end || strncmp(text, heading_for(end + 1).text, (size_t)(end + 1 - text)) != 0)
		return NULL;
	records = json_loads(end + 1, 0, NULL);
	JSON_EACH(record, records) {
		if (record_period(record) == PERIOD_COUNT) {
			json_decref(records);
			return NULL;
		}
	}
	return records;
}

static json_t *read_records(const char *path)
{
	struct sentence why = { { 0 } };
	struct sentence aside = { { 0 } };
	char *text = file_read(path, LARGEST_FILE, &why);
	json_t *records = text ? parse(text) : NULL;

	if (text && !records)
		sentence_add(&why, "%s is damaged", path);
	free(text);
	if (records)
		return records;
	sentence_add(&aside, "%s.damaged", path);
	log_line("measurements: %s; the node goes on without it%s", why.text,
		 rename(path, aside.text) == 0 ? ", and has renamed it to end in .damaged" : "");
	return NULL;
}

static void read_file(struct archive *archive, const char *name, json_t *newest)
{
	json_t *records = read_records(path_of(archive, name).text);

	JSON_EACH(record, records) {
		struct sentence own = record_name(record);

		if (strcmp(own.text, name) == 0)
			set_number(archive->versions, name, record_version(record));
		if (record_version(record) > record_version(json_object_get(newest, own.text)))
			json_object_set(newest, own.text, record);
	}
	json_decref(records);
}

static void read_folder(struct archive *archive, json_t *newest)
{
	struct dirent **entries = NULL;
	int count = scandir(archive->folder.text, &entries, NULL, NULL);

	for (int i = 0; i < count; i++) {
		const char *name = entries[i]->d_name;

		if (fnmatch(FILE_NAME, name, FNM_EXTMATCH) == 0)
			read_file(archive, name, newest);
		else if (fnmatch(FILE_NAME ".??????", name, FNM_EXTMATCH) == 0)
			unlink(path_of(archive, name).text); /* a kill came while it was written */
		free(entries[i]);
	}
	free(entries);
}

static bool make_folder(const struct archive *archive, struct sentence *why)
{
	if (archive->is_taken) {
		sentence_add(why, "%s is in use by another node", archive->folder.text);
		return false;
	}
	return folder_make(archive->parent.text, why) && folder_make(archive->folder.text, why);
}

json_t *archive_open(struct archive *archive, const char *parent)
{
	struct sentence why = { { 0 } };
	json_t *newest = json_object();
	json_t *records = json_array();
	const char *name;
	json_t *record;

	*archive = (struct archive){ .versions = json_object() };
	sentence_add(&archive->parent, "%s", parent);
	sentence_add(&archive->folder, "%s/measurements", parent);
	make_folder(archive, &why);
	archive->lock = open(archive->folder.text, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	archive->is_taken = flock(archive->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
	if (!archive->is_taken)
		read_folder(archive, newest);
	json_object_foreach(newest, name, record)
		json_array_append(records, record);
	json_decref(newest);
	records_sort(records, "serial");
	return records;
}

void archive_close(struct archive *archive)
{
	if (archive->lock >= 0)
		close(archive->lock);
	json_decref(archive->versions);
}

/* Takes over the records. */
static bool write_records(const struct archive *archive, const char *name, json_t *records,
			  struct sentence *why)
{
	struct text body = { 0 };
	struct text text;
	bool done;

	json_add_to_text(&body, records);
	json_decref(records);
	text = text_of(heading_for(body.data).text);
	text_add(&text, body.data, body.len);
	free(body.data);
	done = make_folder(archive, why) &&
	       file_replace(path_of(archive, name).text, text.data, why);
	free(text.data);
	return done;
}

bool archive_has(const struct archive *archive, const json_t *record)
{
	return member_number(archive->versions, record_name(record).text) == record_version(record);
}

bool archive_save_rest(struct archive *archive, const json_t *records, struct sentence *why)
{
	json_t *rest = json_array();

	JSON_EACH(record, records)
		if (!archive_has(archive, record))
			json_array_append(rest, record);
	return write_records(archive, archive->turn++ % 2 ? "running-1" : "running-0", rest, why);
}

bool archive_add(struct archive *archive, json_t *record, struct sentence *why)
{
	struct sentence name = record_name(record);

	if (!write_records(archive, name.text, json_pack("[O]", record), why))
		return false;
	set_number(archive->versions, name.text, record_version(record));
	return true;
}

void archive_keep_only(struct archive *archive, const json_t *records)
{
	json_t *others = json_copy(archive->versions);
	const char *name;
	json_t *version;

	JSON_EACH(record, records)
		json_object_del(others, record_name(record).text);
	json_object_foreach(others, name, version)
		if (unlink(path_of(archive, name).text) == 0 || errno == ENOENT)
			json_object_del(archive->versions, name);
	json_decref(others);
}
