/* The way to one syslog server: UDP (RFC 5426), TCP (RFC 6587) or TLS (RFC 5425). It never waits.
 */
#pragma once

#include "config/model/operation/notify.h"
#include "control/notify/courier.h"
#include "lookup/text.h"

#include <openssl/ssl.h>

struct channel {
	struct ip_endpoint address;
	enum syslog_transport transport;
	SSL_CTX *trust;
	struct sentence server_name;
	uint64_t tls_files; /* changes when they do */

	enum {
		CHANNEL_CLOSED,
		CHANNEL_CONNECTING,
		CHANNEL_GREETING,
		CHANNEL_SETTLING,
		CHANNEL_OPEN
	} state;
	int fd;
	SSL *tls;
	short awaits;
	double deadline;	 /* of the state */
	struct sentence trouble; /* why it was closed, until it is open again */
};

/* Reads the files for TLS. The channel must be freed either way. */
bool channel_prepare(struct channel *channel, const struct syslog_config *config,
		     struct sentence *why);
void channel_free(struct channel *channel);

/* Whether they lead to the same server on the same terms. */
bool channel_equal(const struct channel *a, const struct channel *b);

/* Takes the next step towards a connection, or looks after the one there is. True if it is open. */
bool channel_tend(struct channel *channel);

/* A message on its way. */
struct parcel {
	struct text text;
	size_t written;
};

/* It takes over the message. */
struct parcel channel_wrap(const struct channel *channel, struct text message);

enum parcel_result {
	PARCEL_SENT,
	PARCEL_WAITS, /* offer it again */
	PARCEL_LOST,
};

enum parcel_result channel_send(struct channel *channel, struct parcel *parcel);

void channel_await(const struct channel *channel, struct awaited *awaited);
