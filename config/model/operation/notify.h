/* The sections `management.snmp` and `management.syslog`. */
#pragma once

#include "codecs/sigtran/ip.h"
#include "config/yaml/option.h"

/* RFC 5612 sets it aside for documentation. The project has no number of its own. */
#define ENTERPRISE_NUMBER 32473

enum access {
	ACCESS_READ_ONLY,
	ACCESS_READ_WRITE,
};

enum authentication {
	AUTHENTICATION_SHA,
	AUTHENTICATION_SHA224,
	AUTHENTICATION_SHA256,
	AUTHENTICATION_SHA384,
	AUTHENTICATION_SHA512,
};

enum privacy {
	PRIVACY_AES,
	PRIVACY_AES192,
	PRIVACY_AES256,
};

/* RFC 3411 5: SnmpEngineID. */
struct engine_id {
	uint8_t bytes[32];
	size_t len;
};

struct community {
	char text[256];
};

struct snmp_user_config {
	struct origin origin;
	const char *name;
	enum authentication authentication;
	const char *authentication_file;
	enum privacy privacy;
	const char *privacy_file;
	enum access access;
};

struct community_config {
	struct origin origin;
	struct community community;
	const char *community_file;
	LIST(struct ip_subnet) clients;
	enum access access;
};

struct trap_config {
	struct origin origin;
	struct ip_endpoint address;
	struct community community;
	const char *community_file;
	const char *user;
};

struct snmp_config {
	struct origin origin;
	LIST(struct trap_config) traps;
	uint32_t heartbeat_seconds;
	struct ip_endpoint listen; /* compiled: its port is 0 if there is none */
	LIST(struct community_config) communities;
	LIST(struct snmp_user_config) users;
	struct engine_id engine_id; /* compiled */
};

enum syslog_transport {
	SYSLOG_UDP,
	SYSLOG_TCP,
	SYSLOG_TLS,
};

extern const char *const syslog_transport_names[];

struct syslog_config {
	struct origin origin;
	struct ip_endpoint address;
	enum syslog_transport transport;
	uint32_t facility; /* compiled, like the next: RFC 5424's number */
	uint32_t severity;
	bool alarms_only;
	uint32_t queue;
	const char *ca;
	const char *server_name;
	const char *certificate;
	const char *key;
};

static inline bool same_endpoint(const struct ip_endpoint *a, const struct ip_endpoint *b)
{
	return a->port == b->port && ip_equal(&a->address, &b->address);
}
