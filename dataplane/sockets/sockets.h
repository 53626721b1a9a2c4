/* Links over the kernel's sockets, TCP or SCTP, for hosts with no NIC to spare. */
#pragma once

#include "config/model/network/links.h"
#include "dataplane/transport/transport.h"

/* Something in an epoll set. */
struct watched {
	void (*ready)(struct watched *watched, uint32_t events);
};

/* One worker's sockets. */
struct socket_stack {
	struct reporter *reporter;
	struct block_pool *pool;
	struct listener **listeners; /* the node's: links on any worker may share one */
	struct sentence failure;     /* why a link could not be made */
	usec_t now;
	usec_t tick_due;
	int epoll;
	int bell; /* an eventfd that other workers ring */
	struct watched bell_watch;
	struct connection *connections;
	struct connection *awake;
};

void socket_stack_init(struct socket_stack *stack, struct reporter *reporter,
		       struct block_pool *pool, struct listener **listeners);
void socket_stack_free(struct socket_stack *stack);

/* Whether the sockets of a link could be made now. */
bool socket_transport_possible(struct socket_stack *stack, const struct link_config *link,
			       const struct sctp_config *config, struct sentence *why);

/* There is always a result; if it cannot work, the stack's `failure` says why. */
struct transport *socket_transport_create(struct socket_stack *stack,
					  const struct link_config *link,
					  const struct sctp_config *config);

/* Reads what has come, once for each socket. It lasts until the next call. Never waits. */
unsigned sockets_receive(struct socket_stack *stack);
void sockets_flush(struct socket_stack *stack);
void sockets_tick(struct socket_stack *stack);

/* Sleeps until a socket is ready or the bell rings, at most that long. */
void sockets_wait(struct socket_stack *stack, int milliseconds);
void sockets_ring(struct socket_stack *stack);
