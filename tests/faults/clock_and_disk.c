/*
 * Preloaded into a node, and steered by files in the folder $SIGPORT_FAULTS. `clock` holds the time
 * that time() tells. While `hang` or `full` is there, the files of the measurements cannot be
 * synced.
 */
#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#pragma GCC visibility push(default)

/* The files are symbolic links, which are read and replaced at once. */
static long fault(const char *name)
{
	char path[PATH_MAX];
	char value[32] = "";

	snprintf(path, sizeof(path), "%s/%s", getenv("SIGPORT_FAULTS"), name);
	return readlink(path, value, sizeof(value) - 1) > 0 ? strtol(value, NULL, 10) : 0;
}

time_t time(time_t *timer)
{
	time_t now = fault("clock");

	if (timer)
		*timer = now;
	return now;
}

static bool is_of_measurements(int fd)
{
	char path[PATH_MAX] = "";
	char link[32];

	snprintf(link, sizeof(link), "/proc/self/fd/%d", fd);
	return readlink(link, path, sizeof(path) - 1) > 0 && strstr(path, "/measurements/");
}

int fsync(int fd)
{
	while (is_of_measurements(fd) && fault("hang"))
		usleep(10000);
	if (!is_of_measurements(fd) || !fault("full"))
		return (int)syscall(SYS_fsync, fd);
	errno = ENOSPC;
	return -1;
}
