#include "control/monitoring/measurements/retention.h"

#include "control/monitoring/measurements/report_files.h"
#include "lookup/memory.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define DAY 86400

struct report_file {
	char name[sizeof("translations-hour-20000101-0000.csv")];
	time_t end;
	uint64_t bytes;
};

struct listing {
	struct report_file *files;
	size_t count;
};

static int newest_first(const void *left, const void *right)
{
	time_t a = ((const struct report_file *)left)->end;
	time_t b = ((const struct report_file *)right)->end;

	return (a < b) - (a > b);
}

/* Files of periods that have not ended come from a wrong clock, and must not push out the others.
 */
static struct listing list(DIR *folder, time_t now)
{
	struct listing listing = { 0 };

	for (const struct dirent *entry; (entry = readdir(folder));) {
		struct report_file file = { .end = report_file_end(entry->d_name) };
		struct stat status;

		if (!file.end || file.end > now ||
		    fstatat(dirfd(folder), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0 ||
		    !S_ISREG(status.st_mode))
			continue;
		memcpy(file.name, entry->d_name, strnlen(entry->d_name, sizeof(file.name) - 1));
		file.bytes = (uint64_t)MAX_OF(status.st_size, status.st_blocks * 512);
		ARRAY_APPEND(listing.files, listing.count, file);
	}
	if (listing.count)
		qsort(listing.files, listing.count, sizeof(*listing.files), newest_first);
	return listing;
}

static bool reads_like_a_report(int folder, const char *name)
{
	int fd = openat(folder, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
	char start[sizeof(REPORT_HEADING)] = "";
	bool does;

	if (fd < 0)
		return false;
	does = read(fd, start, sizeof(start) - 1) > 0 && strcmp(start, REPORT_HEADING) == 0;
	close(fd);
	return does;
}

static time_t day_of(const struct report_file *file)
{
	return (file->end - 1) / DAY;
}

static size_t count_kept(struct listing listing, struct retention retention, time_t now)
{
	uint32_t later_days = 0;
	uint64_t bytes = 0;

	for (size_t i = 0; i < listing.count; i++) {
		const struct report_file *file = &listing.files[i];

		bytes += file->bytes;
		later_days += i && day_of(file) != day_of(file - 1);
		if (retention.days && later_days >= retention.days &&
		    day_of(file) + retention.days < now / DAY)
			return i;
		if (retention.megabytes && bytes > (uint64_t)retention.megabytes << 20 &&
		    file->end != listing.files->end)
			return i;
	}
	return listing.count;
}

bool retention_apply(const char *folder, struct retention retention, time_t now,
		     struct sentence *why)
{
	struct listing listing;
	bool done = true;
	DIR *entries;

	if (!retention.days && !retention.megabytes)
		return true;
	entries = opendir(folder);
	if (!entries) {
		sentence_add(why, "%s cannot be read: %s", folder, strerror(errno));
		return false;
	}
	listing = list(entries, now);
	for (size_t i = count_kept(listing, retention, now); i < listing.count; i++) {
		const char *name = listing.files[i].name;

		if (!reads_like_a_report(dirfd(entries), name) ||
		    unlinkat(dirfd(entries), name, 0) == 0 || errno == ENOENT || !done)
			continue;
		sentence_add(why, "%s/%s cannot be deleted: %s", folder, name, strerror(errno));
		done = false;
	}
	free(listing.files);
	closedir(entries);
	return done;
}
