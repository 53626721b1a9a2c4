/* The section `management`. */
#pragma once

#include "codecs/sigtran/ip.h"
#include "config/model/operation/notify.h"
#include "config/yaml/option.h"

#define PDBI_PORT 5873
#define HTTP_PORT 8470
#define TOKEN_MIN_LENGTH 16

enum role {
	ROLE_OF_ACCESS = -1, /* a token's `access` says */
	ROLE_VIEWER,
	ROLE_PROVISIONER,
	ROLE_OPERATOR,
	ROLE_ADMINISTRATOR,
};

extern const char *const user_role_names[];

struct token_config {
	struct origin origin;
	const char *name;
	const char *file;
	enum access access;
	enum role role;
};

struct tls_config {
	struct origin origin;
	const char *certificate;
	const char *key;
};

struct pdbi_client {
	struct origin origin;
	struct ip_subnet address;
	enum access access;
};

struct pdbi_config {
	struct origin origin;
	struct ip_endpoint listen;
	LIST(struct pdbi_client) clients;
	uint32_t transaction_seconds;
};

struct management_config {
	struct origin origin;
	const char *socket;	 /* compiled; an abstract one begins with @ */
	struct ip_endpoint http; /* compiled: its port is 0 if there is none */
	struct tls_config tls;
	LIST(struct token_config) tokens;
	const char *users;
	uint32_t session_seconds;
	uint32_t session_idle_seconds;
	const char *history; /* compiled */
	uint32_t audit_mb;
	uint32_t upload_seconds;
	uint32_t memory_mb;
	uint32_t request_seconds;
	uint32_t import_seconds;
	struct pdbi_config pdbi;
	struct snmp_config snmp;
	LIST(struct syslog_config) syslog;
};
