/* A thread that does rounds of work, and sleeps between them until there is more. */
#pragma once

#include "config/text/problems.h"

#include <poll.h>
#include <pthread.h>

#define MOST_AWAITED 20

/* What the next round waits for, if nobody wakes the courier before. */
struct awaited {
	struct pollfd sockets[MOST_AWAITED];
	size_t count;
	double until; /* of clock_seconds() */
};

void await_socket(struct awaited *awaited, int fd, short events);
void await_time(struct awaited *awaited, double when);

struct courier {
	void (*round)(struct awaited *awaited);
	pthread_mutex_t working; /* held during a round */
	pthread_t thread;
	int bell;
	bool is_running;
	bool is_stopping;
};

#define COURIER(function)                                                                          \
	{                                                                                          \
		.round = (function), .working = PTHREAD_MUTEX_INITIALIZER                          \
	}

/* Unless it runs already. */
bool courier_start(struct courier *courier, struct sentence *why);
/* It never waits. */
void courier_wake(struct courier *courier);
void courier_stop(struct courier *courier);
