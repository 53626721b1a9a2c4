#include "control/settings/versions.h"

#include "control/support/files.h"
#include "control/support/hex.h"
#include "control/support/json.h"
#include "lookup/budget.h"
#include "lookup/memory.h"

#include <dirent.h>
#include <errno.h>
#include <openssl/sha.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define FORMAT 1
#define LINES_OF_PIECE 16384 /* on average */
#define MOST_RECORD_BYTES (16UL << 20)
#define FILE_MODE 0640 /* a configuration may hold a password */

static json_t *name_of_piece(struct bytes text)
{
	uint8_t digest[SHA256_DIGEST_LENGTH];
	char name[sizeof(digest) + 1];

	must_succeed(SHA256(text.data, text.len, digest));
	hex_write(name, (struct bytes){ digest, sizeof(digest) / 2 });
	return json_string(name);
}

static json_t *pieces_of(const struct source_file *source)
{
	struct bytes rest = { (const uint8_t *)source->text.data, source->text.len };
	json_t *pieces = json_array();

	while (rest.len) {
		const uint8_t *start = rest.data;
		json_int_t lines = 1;

		while ((hash_of_line(take_whole_line(&rest)) >> 1) % LINES_OF_PIECE && rest.len)
			lines++;
		json_array_append_new(
			pieces,
			json_pack(
				"{so sI sI}", "name",
				name_of_piece((struct bytes){ start, (size_t)(rest.data - start) }),
				"lines", lines, "bytes", (json_int_t)(rest.data - start)));
	}
	return pieces;
}

/* Paths are kept from the first file's folder, so that they mean the same from anywhere. */
struct version version_of(const struct sources *sources)
{
	struct sentence folder = path_beside(sources->items[0]->path, "");
	size_t skip = strlen(folder.text);
	json_t *files = json_array();

	for (size_t i = 0; i < sources->count; i++) {
		const struct source_file *source = sources->items[i];
		const char *name =
			source->path + (strncmp(source->path, folder.text, skip) ? 0 : skip);

		if (source->is_used)
			json_array_append_new(files, json_pack("{so sb so}", "name",
							       json_string_nocheck(name),
							       "has_mark", source->has_mark,
							       "pieces", pieces_of(source)));
	}
	return (struct version){ json_pack("{si so}", "format", FORMAT, "files", files), sources };
}

static json_t *files_of(struct version version)
{
	return json_object_get(version.record, "files");
}

static json_t *file_named(struct version version, const char *name)
{
	JSON_EACH(file, files_of(version))
		if (strcmp(member_text(file, "name"), name) == 0)
			return file;
	return NULL;
}

bool versions_are_alike(struct version a, struct version b)
{
	JSON_EACH(file, files_of(a))
		if (!json_equal(file, file_named(b, member_text(file, "name"))))
			return false;
	return json_array_size(files_of(a)) == json_array_size(files_of(b));
}

int64_t versions_latest(const char *folder)
{
	DIR *files = opendir(folder);
	int64_t latest = 0;

	for (const struct dirent *file; files && (file = readdir(files));) {
		char *end;
		int64_t number = strtoll(file->d_name, &end, 10);

		if (strcmp(end, ".json") == 0)
			latest = MAX_OF(latest, number);
	}
	if (files)
		closedir(files);
	return latest;
}

static struct sentence record_path(const char *folder, int64_t number)
{
	struct sentence path = { { 0 } };

	sentence_add(&path, "%s/%06ld.json", folder, number);
	return path;
}

static struct sentence piece_path(const char *folder, json_t *piece)
{
	struct sentence path = { { 0 } };

	sentence_add(&path, "%s/pieces/%s", folder, member_text(piece, "name"));
	return path;
}

struct version version_read(const char *folder, int64_t number, struct sentence *why)
{
	struct sentence path = record_path(folder, number);
	struct version version = { 0 };
	char *text;

	if (access(path.text, F_OK) != 0 && errno == ENOENT) {
		sentence_add(why, "there is no version %ld in %s", number, folder);
		return version;
	}
	text = file_read(path.text, MOST_RECORD_BYTES, why);
	version.record = text ? json_loads(text, 0, NULL) : NULL;
	if (text && (member_number(version.record, "format") != FORMAT ||
		     !json_array_size(files_of(version)))) {
		sentence_add(why, "%s is damaged, or from a later release", path.text);
		json_decref(version.record);
		version.record = NULL;
	}
	free(text);
	return version;
}

static const char *text_in_sources(struct version version, json_t *file)
{
	const char *first = version.sources->items[0]->path;

	return sources_find(version.sources, path_beside(first, member_text(file, "name")).text)
		->text.data;
}

static bool keep_pieces(const char *folder, struct version version, json_t *file,
			struct sentence *why)
{
	const char *text = text_in_sources(version, file);
	struct staged_file staged = { .name = NULL };

	JSON_EACH(piece, json_object_get(file, "pieces")) {
		struct file_content content = { text, (size_t)member_number(piece, "bytes"),
						.mode = FILE_MODE };
		struct sentence path = piece_path(folder, piece);
		struct stat status;

		text += content.len;
		if ((stat(path.text, &status) != 0 || (size_t)status.st_size != content.len) &&
		    !(file_stage(&staged, path.text, content, why) && file_commit(&staged, why)))
			return false;
	}
	if (staged.name)
		file_sync_name(&staged);
	return true;
}

bool version_keep(const char *folder, struct version version, struct sentence *why)
{
	int64_t number = versions_latest(folder) + 1;
	struct text text = { 0 };
	bool well = folder_make(folder, why) && folder_make(piece_path(folder, NULL).text, why);

	JSON_EACH(file, files_of(version))
		well = well && keep_pieces(folder, version, file, why);
	set_number(version.record, "version", number);
	json_add_to_text(&text, version.record);
	well = well &&
	       file_write(record_path(folder, number).text,
			  (struct file_content){ text.data, text.len, .mode = FILE_MODE }, why);
	free(text.data);
	return well;
}

static bool read_piece(const char *folder, json_t *piece, struct text *text, struct sentence *why)
{
	struct sentence path = piece_path(folder, piece);
	char *data = budget_allows(2 * (size_t)member_number(piece, "bytes"))
			     ? file_read(path.text, SOURCE_MAX_BYTES, why)
			     : NULL;
	json_t *name = data ? name_of_piece((struct bytes){ (uint8_t *)data, strlen(data) }) : NULL;
	bool is_whole = data && json_equal(name, json_object_get(piece, "name"));

	if (is_whole)
		text_add(text, data, strlen(data));
	else if (data)
		sentence_add(why, "%s is damaged", path.text);
	else if (budget_is_spent())
		sentence_add(why, "%s", budget_complaint());
	json_decref(name);
	free(data);
	return is_whole;
}

/* Some of a file's pieces. `text` gets them, unless the sources have them. */
static bool read_excerpt(const char *folder, struct version version, json_t *file, size_t first,
			 size_t end, struct text *text, struct excerpt *excerpt,
			 struct sentence *why)
{
	size_t offset = 0;
	size_t len = 0;

	*excerpt = (struct excerpt){ 0 };
	text_add(text, "", 0);
	JSON_EACH(piece, json_object_get(file, "pieces")) {
		if (piece_index < first) {
			excerpt->lines_before += (size_t)member_number(piece, "lines");
			offset += (size_t)member_number(piece, "bytes");
		} else if (piece_index < end && version.sources) {
			len += (size_t)member_number(piece, "bytes");
		} else if (piece_index < end && !read_piece(folder, piece, text, why)) {
			return false;
		}
	}
	excerpt->text =
		len ? (struct bytes){ (const uint8_t *)text_in_sources(version, file) + offset,
				      len }
		    : (struct bytes){ (uint8_t *)text->data, text->len };
	return true;
}

bool version_texts(const char *folder, struct version version, const char *path,
		   struct sources *sources, struct sentence *why)
{
	JSON_EACH(file, files_of(version)) {
		struct text text = { 0 };
		struct excerpt all;

		if (!read_excerpt(folder, version, file, 0, SIZE_MAX, &text, &all, why)) {
			free(text.data);
			return false;
		}
		sources_put(sources,
			    file_index ? path_beside(path, member_text(file, "name")).text : path,
			    text)
			->has_mark = member_is_true(file, "has_mark");
	}
	return true;
}

/* Only the pieces between those that both begin and end with are read. */
static bool compare_file(const char *folder, const struct version versions[2], const char *name,
			 struct difference *difference, struct sentence *why)
{
	json_t *files[] = { file_named(versions[0], name), file_named(versions[1], name) };
	json_t *pieces[] = { json_object_get(files[0], "pieces"),
			     json_object_get(files[1], "pieces") };
	size_t ends[] = { json_array_size(pieces[0]), json_array_size(pieces[1]) };
	struct text texts[2] = { { 0 } };
	struct excerpt excerpts[2];
	size_t first = 0;
	bool well = true;

	if (json_equal(pieces[0], pieces[1]))
		return true;
	while (json_equal(json_array_get(pieces[0], first), json_array_get(pieces[1], first)))
		first++;
	for (; ends[0] > first && ends[1] > first &&
	       json_equal(json_array_get(pieces[0], ends[0] - 1),
			  json_array_get(pieces[1], ends[1] - 1));
	     ends[1]--)
		ends[0]--;
	for (size_t i = 0; well && i < 2; i++)
		well = read_excerpt(folder, versions[i], files[i], first, ends[i], &texts[i],
				    &excerpts[i], why);
	if (well)
		difference_add(difference, name, excerpts[0], excerpts[1]);
	free(texts[0].data);
	free(texts[1].data);
	return well;
}

bool versions_compare(const char *folder, struct version before, struct version after,
		      struct difference *difference, struct sentence *why)
{
	const struct version versions[] = { before, after };
	bool well = true;

	text_add(&difference->text, "", 0);
	JSON_EACH(file, files_of(after))
		well = well &&
		       compare_file(folder, versions, member_text(file, "name"), difference, why);
	JSON_EACH(file, files_of(before))
		if (well && !file_named(after, member_text(file, "name")))
			well = compare_file(folder, versions, member_text(file, "name"), difference,
					    why);
	if (well && budget_is_spent())
		sentence_add(why, "%s", budget_complaint());
	return well && !budget_is_spent();
}

int64_t versions_last_in_force(const char *folder, int64_t at_most)
{
	int64_t latest = versions_latest(folder);

	for (int64_t number = MIN_OF(at_most, latest); number > 0; number--) {
		json_t *record = version_read(folder, number, &(struct sentence){ "" }).record;
		bool was_in_force = member_is_true(record, "was_in_force");

		json_decref(record);
		if (was_in_force)
			return number;
	}
	return 0;
}

void version_sign(json_t *record, const char *who, const char *what, bool in_force)
{
	json_object_update_new(record, json_pack("{so so so sb}", "time", json_time(time(NULL)),
						 "who", json_printable(who), "what",
						 json_printable(what), "was_in_force", in_force));
}
