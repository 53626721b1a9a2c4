#include "control/notify/syslog_channel.h"

#include "control/support/files.h"
#include "dataplane/sockets/connection.h"
#include "dataplane/support/clock.h"
#include "lookup/memory.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <openssl/x509v3.h>
#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>

#define RETRY_SECONDS 1
#define CONNECT_SECONDS 10
/* A server refuses a client only after the connection is made, and would take messages with it. */
#define SETTLE_SECONDS 0.25
#define SILENCE_SECONDS 60
/* What the kernel holds is lost uncounted if the connection breaks, so it gets little. */
#define SEND_BUFFER_BYTES (32 << 10)

/* NULL, or the file that is no good. */
static const char *load_tls_files(SSL_CTX *trust, const struct syslog_config *config)
{
	if (!config->ca)
		SSL_CTX_set_default_verify_paths(trust);
	else if (SSL_CTX_load_verify_file(trust, config->ca) != 1)
		return config->ca;
	if (!config->certificate)
		return NULL;
	if (SSL_CTX_use_certificate_chain_file(trust, config->certificate) != 1)
		return config->certificate;
	if (SSL_CTX_use_PrivateKey_file(trust, config->key, SSL_FILETYPE_PEM) != 1 ||
	    SSL_CTX_check_private_key(trust) != 1)
		return config->key;
	return NULL;
}

static void expect_identity(struct channel *channel)
{
	X509_VERIFY_PARAM *check = SSL_CTX_get0_param(channel->trust);
	struct bytes octets = ip_octets(&channel->address.address);

	X509_VERIFY_PARAM_set_hostflags(check, X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS);
	must_succeed((channel->server_name.text[0]
			      ? X509_VERIFY_PARAM_set1_host(check, channel->server_name.text, 0)
			      : X509_VERIFY_PARAM_set1_ip(check, octets.data, octets.len))
			     ? check
			     : NULL);
}

bool channel_prepare(struct channel *channel, const struct syslog_config *config,
		     struct sentence *why)
{
	const char *files[] = { config->ca, config->certificate, config->key };
	const char *culprit;
	unsigned long error;

	*channel = (struct channel){ config->address, config->transport, .fd = -1 };
	if (config->transport != SYSLOG_TLS)
		return true;
	sentence_add(&channel->server_name, "%s", config->server_name ? config->server_name : "");
	for (size_t i = 0; i < ARRAY_SIZE(files); i++)
		if (files[i])
			channel->tls_files +=
				time_as_number(file_time(files[i])) +
				crc32_z(i, (const uint8_t *)files[i], strlen(files[i]));
	channel->trust = must_succeed(SSL_CTX_new(TLS_client_method()));
	SSL_CTX_set_min_proto_version(channel->trust, TLS1_2_VERSION);
	SSL_CTX_set_verify(channel->trust, SSL_VERIFY_PEER, NULL);
	SSL_CTX_set_default_passwd_cb_userdata(channel->trust, ""); /* or it would ask */
	expect_identity(channel);
	ERR_clear_error();
	culprit = load_tls_files(channel->trust, config);
	error = ERR_get_error();
	ERR_clear_error();
	if (culprit)
		sentence_add(why, "management.syslog: %s: %s", culprit,
			     ERR_SYSTEM_ERROR(error)
				     ? strerror(ERR_GET_REASON(error))
				     : "it is not PEM, or the key is not the certificate's");
	return !culprit;
}

static void enter(struct channel *channel, int state, short awaits, double seconds)
{
	channel->state = state;
	channel->awaits = awaits;
	channel->deadline = clock_seconds() + seconds;
}

static void hang_up(struct channel *channel)
{
	SSL_free(channel->tls);
	if (channel->fd >= 0)
		close(channel->fd);
	channel->tls = NULL;
	channel->fd = -1;
	enter(channel, CHANNEL_CLOSED, 0, RETRY_SECONDS);
}

void channel_free(struct channel *channel)
{
	if (channel->tls && channel->state == CHANNEL_OPEN)
		SSL_shutdown(channel->tls);
	hang_up(channel);
	SSL_CTX_free(channel->trust);
}

bool channel_equal(const struct channel *a, const struct channel *b)
{
	return same_endpoint(&a->address, &b->address) && a->transport == b->transport &&
	       a->tls_files == b->tls_files &&
	       strcmp(a->server_name.text, b->server_name.text) == 0;
}

static void fail(struct channel *channel, const char *why)
{
	snprintf(channel->trouble.text, sizeof(channel->trouble.text), "%s", why);
	hang_up(channel);
}

/* After a call that moved nothing: notes what to wait for, or closes the channel. */
static void note_stall(struct channel *channel, ssize_t result, short awaits)
{
	int cause = errno;
	int error = channel->tls ? SSL_get_error(channel->tls, (int)result) : SSL_ERROR_SYSCALL;
	long verdict = channel->tls ? SSL_get_verify_result(channel->tls) : X509_V_OK;
	const char *reason = ERR_reason_error_string(ERR_peek_error());
	struct sentence why = { { 0 } };

	if (error == SSL_ERROR_WANT_READ || error == SSL_ERROR_WANT_WRITE) {
		channel->awaits = error == SSL_ERROR_WANT_READ ? POLLIN : POLLOUT;
		return;
	}
	if (!channel->tls && result < 0 && (cause == EAGAIN || cause == EINTR)) {
		channel->awaits = awaits;
		return;
	}
	if (verdict != X509_V_OK)
		sentence_add(&why, "its certificate is refused: %s",
			     X509_verify_cert_error_string(verdict));
	else if (error == SSL_ERROR_SSL && reason)
		sentence_add(&why, "TLS: %s", reason);
	else
		sentence_add(&why, "%s",
			     result < 0 && cause ? strerror(cause) : "it closed the connection");
	fail(channel, why.text);
}

static void open_socket(struct channel *channel)
{
	bool is_stream = channel->transport != SYSLOG_UDP;

	channel->fd =
		socket(ip_is_v4(&channel->address.address) ? AF_INET : AF_INET6,
		       (is_stream ? SOCK_STREAM : SOCK_DGRAM) | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (channel->fd < 0) {
		fail(channel, strerror(errno));
		return;
	}
	enter(channel, is_stream ? CHANNEL_CONNECTING : CHANNEL_OPEN, 0, CONNECT_SECONDS);
	if (!is_stream) {
		channel->trouble.text[0] = '\0';
		return;
	}
	set_option(channel->fd, SOL_SOCKET, SO_SNDBUF, SEND_BUFFER_BYTES);
	set_option(channel->fd, SOL_SOCKET, SO_KEEPALIVE, 1);
	set_option(channel->fd, IPPROTO_TCP, TCP_NODELAY, 1);
	set_option(channel->fd, IPPROTO_TCP, TCP_KEEPIDLE, SILENCE_SECONDS / 2);
	set_option(channel->fd, IPPROTO_TCP, TCP_KEEPINTVL, SILENCE_SECONDS / 6);
	set_option(channel->fd, IPPROTO_TCP, TCP_USER_TIMEOUT, SILENCE_SECONDS * 1000);
}

static void go_on_connecting(struct channel *channel)
{
	struct sockaddr_storage address;
	socklen_t size = (socklen_t)socket_address(&channel->address, &address);

	if (connect(channel->fd, (struct sockaddr *)&address, size) && errno != EISCONN) {
		channel->awaits = POLLOUT;
		if (errno != EINPROGRESS && errno != EALREADY)
			fail(channel, strerror(errno));
	} else if (channel->transport == SYSLOG_TCP) {
		enter(channel, CHANNEL_SETTLING, POLLIN, SETTLE_SECONDS);
	} else {
		channel->tls = must_succeed(SSL_new(channel->trust));
		SSL_set_fd(channel->tls, channel->fd);
		if (channel->server_name.text[0])
			SSL_set_tlsext_host_name(channel->tls, channel->server_name.text);
		enter(channel, CHANNEL_GREETING, POLLIN, CONNECT_SECONDS);
	}
}

static void go_on_greeting(struct channel *channel)
{
	int result;

	ERR_clear_error();
	result = SSL_connect(channel->tls);
	if (result == 1)
		enter(channel, CHANNEL_SETTLING, POLLIN, SETTLE_SECONDS);
	else
		note_stall(channel, result, POLLIN);
}

/* A server has nothing to say, but this is how its leaving is seen before a message is lost. */
static void listen_for_end(struct channel *channel)
{
	char ignored[1024];
	ssize_t result;

	ERR_clear_error();
	errno = 0;
	result = channel->tls ? SSL_read(channel->tls, ignored, sizeof(ignored))
			      : read(channel->fd, ignored, sizeof(ignored));
	if (result > 0)
		fail(channel, "it answers, which no syslog server does");
	else
		note_stall(channel, result, POLLIN);
}

bool channel_tend(struct channel *channel)
{
	if (channel->state == CHANNEL_CLOSED && clock_seconds() >= channel->deadline)
		open_socket(channel);
	if (channel->state == CHANNEL_CONNECTING)
		go_on_connecting(channel);
	if (channel->state == CHANNEL_GREETING)
		go_on_greeting(channel);
	if (channel->state >= CHANNEL_SETTLING && channel->transport != SYSLOG_UDP)
		listen_for_end(channel);
	if (channel->state == CHANNEL_OPEN)
		channel->awaits = POLLIN;
	if (channel->state == CHANNEL_CLOSED || channel->state == CHANNEL_OPEN ||
	    clock_seconds() < channel->deadline)
		return channel->state == CHANNEL_OPEN;
	if (channel->state != CHANNEL_SETTLING) {
		fail(channel, "it does not answer");
		return false;
	}
	channel->state = CHANNEL_OPEN;
	channel->trouble.text[0] = '\0';
	return true;
}

struct parcel channel_wrap(const struct channel *channel, struct text message)
{
	struct sentence length = { { 0 } };
	struct parcel parcel = { 0 };

	if (channel->transport == SYSLOG_UDP)
		return (struct parcel){ message, 0 };
	sentence_add(&length, "%zu ", message.len);
	parcel.text = text_of(length.text);
	text_add(&parcel.text, message.data, message.len);
	free(message.data);
	return parcel;
}

static enum parcel_result send_datagram(struct channel *channel, const struct text *text)
{
	struct sockaddr_storage address;
	socklen_t size = (socklen_t)socket_address(&channel->address, &address);

	channel->trouble.text[0] = '\0';
	if (sendto(channel->fd, text->data, text->len, 0, (struct sockaddr *)&address, size) >= 0)
		return PARCEL_SENT;
	if (errno == EAGAIN) {
		channel->awaits = POLLOUT;
		return PARCEL_WAITS;
	}
	sentence_add(&channel->trouble, "%s", strerror(errno));
	return PARCEL_LOST;
}

enum parcel_result channel_send(struct channel *channel, struct parcel *parcel)
{
	if (channel->transport == SYSLOG_UDP)
		return send_datagram(channel, &parcel->text);
	while (parcel->written < parcel->text.len) {
		const char *rest = parcel->text.data + parcel->written;
		size_t len = parcel->text.len - parcel->written;
		ssize_t result;

		ERR_clear_error();
		result = channel->tls ? SSL_write(channel->tls, rest, (int)len)
				      : send(channel->fd, rest, len, MSG_NOSIGNAL);
		if (result <= 0) {
			note_stall(channel, result, POLLOUT);
			return PARCEL_WAITS;
		}
		parcel->written += (size_t)result;
	}
	return PARCEL_SENT;
}

void channel_await(const struct channel *channel, struct awaited *awaited)
{
	if (channel->state != CHANNEL_OPEN)
		await_time(awaited, channel->deadline);
	if (channel->state != CHANNEL_CLOSED &&
	    (channel->transport != SYSLOG_UDP || channel->awaits == POLLOUT))
		await_socket(awaited, channel->fd, channel->awaits);
}
