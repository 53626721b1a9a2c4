#include "control/notify/courier.h"

#include "dataplane/support/clock.h"

#include <errno.h>
#include <math.h>
#include <sys/eventfd.h>
#include <unistd.h>

#define LONGEST_SLEEP_SECONDS 60

void await_socket(struct awaited *awaited, int fd, short events)
{
	awaited->sockets[awaited->count++] = (struct pollfd){ fd, events, 0 };
}

void await_time(struct awaited *awaited, double when)
{
	awaited->until = MIN_OF(awaited->until, when);
}

static void *do_rounds(void *argument)
{
	struct courier *courier = argument;

	while (!__atomic_load_n(&courier->is_stopping, __ATOMIC_ACQUIRE)) {
		struct awaited awaited = { .until = clock_seconds() + LONGEST_SLEEP_SECONDS };
		eventfd_t rings;
		double seconds;

		await_socket(&awaited, courier->bell, POLLIN);
		pthread_mutex_lock(&courier->working);
		courier->round(&awaited);
		pthread_mutex_unlock(&courier->working);
		seconds = awaited.until - clock_seconds();
		poll(awaited.sockets, awaited.count, seconds > 0 ? (int)ceil(seconds * 1000) : 0);
		eventfd_read(courier->bell, &rings);
	}
	return NULL;
}

bool courier_start(struct courier *courier, struct sentence *why)
{
	int error;

	if (courier->is_running)
		return true;
	courier->bell = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
	error = courier->bell < 0 ? errno
				  : pthread_create(&courier->thread, NULL, do_rounds, courier);
	__atomic_store_n(&courier->is_running, !error, __ATOMIC_RELEASE);
	if (!error)
		return true;
	sentence_add(why, "a thread for SNMP or syslog cannot be started: %s", strerror(error));
	if (courier->bell >= 0)
		close(courier->bell);
	return false;
}

void courier_wake(struct courier *courier)
{
	if (__atomic_load_n(&courier->is_running, __ATOMIC_ACQUIRE))
		eventfd_write(courier->bell, 1);
}

void courier_stop(struct courier *courier)
{
	if (!courier->is_running)
		return;
	__atomic_store_n(&courier->is_stopping, true, __ATOMIC_RELEASE);
	courier_wake(courier);
	pthread_join(courier->thread, NULL);
	__atomic_store_n(&courier->is_running, false, __ATOMIC_RELEASE);
	close(courier->bell);
}
