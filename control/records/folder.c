#include "control/records/folder.h"

#include "control/support/files.h"
#include "lookup/memory.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define NAME_START "queries-%Y%m%d-%H%M%S"

struct record_path record_file_path(const char *folder, const struct record_file *file)
{
	struct record_path path;

	snprintf(path.text, sizeof(path.text), "%s/%s", folder, file->name);
	return path;
}

static bool read_name(const char *name, struct record_file *file)
{
	struct tm utc = { 0 };
	const char *rest = strptime(name, NAME_START ".", &utc);

	if (!rest || strlen(name) != RECORD_NAME_SIZE - 1 || strspn(rest, "0123456789") != 3 ||
	    strcmp(rest + 3, ".csv.gz") != 0)
		return false;
	memcpy(file->name, name, RECORD_NAME_SIZE);
	file->begun = timegm(&utc);
	return true;
}

static int by_name(const void *a, const void *b)
{
	return strcmp(((const struct record_file *)a)->name, ((const struct record_file *)b)->name);
}

bool record_files_list(const char *folder, struct record_file_list *files)
{
	DIR *listing = opendir(folder);

	*files = (struct record_file_list){ 0 };
	if (!listing)
		return errno == ENOENT;
	for (const struct dirent *entry; (entry = readdir(listing));) {
		struct record_file file;
		struct stat status;

		if (!read_name(entry->d_name, &file) ||
		    fstatat(dirfd(listing), file.name, &status, 0) != 0 || !S_ISREG(status.st_mode))
			continue;
		file.written = status.st_mtime;
		file.size = (uint64_t)status.st_size;
		ARRAY_APPEND(files->items, files->count, file);
	}
	closedir(listing);
	if (files->count)
		qsort(files->items, files->count, sizeof(*files->items), by_name);
	return true;
}

static struct record_file file_at(uint64_t milliseconds)
{
	struct record_file file = { .begun = (time_t)(milliseconds / 1000) };
	struct tm utc;
	size_t len =
		strftime(file.name, sizeof(file.name), NAME_START, gmtime_r(&file.begun, &utc));

	snprintf(file.name + len, sizeof(file.name) - len, ".%03lu.csv.gz", milliseconds % 1000);
	return file;
}

int record_file_create(const char *folder, uint64_t unix_usec, struct record_file *file,
		       struct sentence *why)
{
	uint64_t milliseconds = unix_usec / 1000;
	int fd;

	if (!folder_make(folder, why))
		return -1;
	/* The name is taken if the clock has been set back. */
	do {
		*file = file_at(milliseconds++);
		fd = open(record_file_path(folder, file).text,
			  O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0640);
	} while (fd < 0 && errno == EEXIST);
	if (fd < 0)
		sentence_add(why, "%s: %s", folder, strerror(errno));
	return fd;
}

bool record_files_prune(const char *folder, time_t oldest, uint64_t bytes, const char *spared,
			struct sentence *why)
{
	struct record_file_list files;
	uint64_t total = 0;
	int error = record_files_list(folder, &files) ? 0 : errno;

	for (size_t i = files.count; i > 0; i--) {
		const struct record_file *file = &files.items[i - 1];

		total += file->size;
		if ((file->begun < oldest || total > bytes) && strcmp(file->name, spared) != 0 &&
		    unlink(record_file_path(folder, file).text) != 0 && errno != ENOENT)
			error = errno;
	}
	free(files.items);
	if (error)
		sentence_add(why, "old records in %s cannot be deleted: %s", folder,
			     strerror(error));
	return !error;
}
