#include "control/access/audit_log.h"

#include "control/support/files.h"
#include "control/support/json.h"
#include "control/support/spool.h"
#include "lookup/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define FILES_KEPT 8
#define MOST_BYTES_READ (8L << 20)

struct audit_log {
	char *folder;
	size_t file_bytes;
	pthread_mutex_t writing[AUDIT_BOOKS];
	pthread_mutex_t lock; /* for `failure` */
	struct sentence failure;
};

struct audit_log *audit_log_open(const char *folder, uint32_t megabytes)
{
	struct audit_log *log = must_allocate(1, sizeof(*log));

	log->folder = must_copy_text(folder);
	log->file_bytes = ((size_t)megabytes << 20) / FILES_KEPT;
	for (enum audit_book book = 0; book < AUDIT_BOOKS; book++)
		pthread_mutex_init(&log->writing[book], NULL);
	pthread_mutex_init(&log->lock, NULL);
	return log;
}

void audit_log_close(struct audit_log *log)
{
	if (log)
		free(log->folder);
	free(log);
}

json_t *audit_entry(time_t when, const char *who, const char *event)
{
	return json_pack("{so so ss}", "time", json_time(when), "who", json_printable(who), "event",
			 event);
}

static struct sentence path_of(const char *folder, enum audit_book book, int age)
{
	struct sentence path = { { 0 } };

	sentence_add(&path, "%s/%s.log", folder, book == AUDIT_CHANGES ? "audit" : "refusals");
	if (age)
		sentence_add(&path, ".%d", age);
	return path;
}

static void rotate_if_full(const struct audit_log *log, enum audit_book book)
{
	struct stat status;

	if (stat(path_of(log->folder, book, 0).text, &status) != 0 ||
	    (size_t)status.st_size < log->file_bytes / (book == AUDIT_CHANGES ? 1 : FILES_KEPT))
		return;
	for (int age = FILES_KEPT - 1; age > 0; age--)
		rename(path_of(log->folder, book, age - 1).text,
		       path_of(log->folder, book, age).text);
}

/* Half a line, as a full disk leaves, would spoil the next one too. */
static void append(const char *path, struct bytes lines, bool sync, struct sentence *why)
{
	int fd = open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0640);
	off_t size = fd < 0 ? 0 : lseek(fd, 0, SEEK_END);

	if (fd < 0 || !write_whole(fd, lines.data, lines.len) || (sync && fdatasync(fd) != 0))
		sentence_add(why, "%s cannot be written: %s", path, strerror(errno));
	if (fd >= 0 && why->text[0] && ftruncate(fd, size) != 0)
		sentence_add(why, ", and ends within a line");
	if (fd >= 0)
		close(fd);
}

bool audit_log_write(struct audit_log *log, enum audit_book book, struct bytes lines, bool sync)
{
	struct sentence why = { { 0 } };

	pthread_mutex_lock(&log->writing[book]);
	rotate_if_full(log, book);
	if (folder_make(log->folder, &why))
		append(path_of(log->folder, book, 0).text, lines, sync, &why);
	pthread_mutex_unlock(&log->writing[book]);
	pthread_mutex_lock(&log->lock);
	log->failure = why;
	pthread_mutex_unlock(&log->lock);
	return !why.text[0];
}

void audit_log_add(struct audit_log *log, enum audit_book book, json_t *entry)
{
	struct text line = { 0 };

	json_add_to_text(&line, entry);
	text_add(&line, "\n", 1);
	audit_log_write(log, book, text_bytes(&line), book == AUDIT_CHANGES);
	free(line.data);
	json_decref(entry);
}

bool audit_log_has_failed(struct audit_log *log, struct sentence *why)
{
	pthread_mutex_lock(&log->lock);
	*why = log->failure;
	pthread_mutex_unlock(&log->lock);
	return why->text[0];
}

/* Puts its last entries before those in the list. False if it was not read to its start. */
static bool read_backwards(const char *path, json_t *entries, size_t limit, off_t *allowance)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	off_t size = fd < 0 ? 0 : lseek(fd, 0, SEEK_END);
	off_t len = MIN_OF(size, *allowance);
	char *text = must_resize(NULL, (size_t)len + 1, 1);
	ssize_t end = fd < 0 ? 0 : pread(fd, text, (size_t)len, size - len);

	while (end > 1 && json_array_size(entries) < limit) {
		const char *newline = memrchr(text, '\n', (size_t)end - 1);
		ssize_t start = newline ? newline + 1 - text : 0;
		json_t *entry = json_loadb(text + start, (size_t)(end - start), 0, NULL);

		if (entry)
			json_array_insert_new(entries, 0, entry);
		end = start;
	}
	*allowance -= len;
	free(text);
	if (fd >= 0)
		close(fd);
	return len == size;
}

json_t *audit_log_read(const char *folder, enum audit_book book, size_t limit)
{
	off_t allowance = MOST_BYTES_READ;
	json_t *entries = json_array();

	for (int age = 0; age < FILES_KEPT && json_array_size(entries) < limit; age++)
		if (!read_backwards(path_of(folder, book, age).text, entries, limit, &allowance))
			break;
	return entries;
}
