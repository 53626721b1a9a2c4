#include "config/operation/sections.h"

#include <stdlib.h>
#include <zlib.h>

static bool parse_client(const char *text, void *value, struct sentence *why)
{
	struct ip_subnet *subnet = value;

	sentence_add(why, "\"%.60s\" is not an IP address, or one with a prefix length", text);
	subnet->prefix = 128;
	return ip_parse_address(&subnet->address, text) || ip_parse_subnet(subnet, text);
}

const struct value_type client_type = { "`ADDRESS` or `ADDRESS/LENGTH`", parse_client };
const char *const user_role_names[] = { "viewer", "provisioner", "operator", "administrator",
					NULL };
const char *const access_names[] = { "read-only", "read-write", NULL };

/* clang-format off */
#define OWNER struct token_config
static const struct section token_section = { .options = (const struct setting[]){
	{ ONE(name), .type = OPTION_TEXT, REQUIRED,
	  .help = "The name under which changes that are made with this token are logged." },
	{ ONE(file), .type = OPTION_PATH, REQUIRED,
	  .help = "The file that holds the token, which must have 16 characters or more. The file is read at the "
		  "start and at each reload." },
	{ ONE(access), CHOICE(access_names), .fallback = "read-only",
	  .help = "Whether a request with this token may only read, or may also make changes. `read-write` gives "
		  "the rights of both a provisioner and an operator." },
	{ ONE(role), CHOICE(user_role_names), .help = "The token's role, in place of `access`." },
	{ 0 },
} };
#undef OWNER

#define OWNER struct tls_config
static const struct section tls_section = { .options = (const struct setting[]){
	{ ONE(certificate), .type = OPTION_PATH, REQUIRED,
	  .help = "The PEM file with the server's certificate and its chain." },
	{ ONE(key), .type = OPTION_PATH, REQUIRED,
	  .help = "The PEM file with the certificate's private key, which must not have a password." },
	{ 0 },
} };
#undef OWNER

#define OWNER struct pdbi_client
static const struct section client_section = { .shorthand = "address", .options = (const struct setting[]){
	{ ONE(address), CUSTOM(client_type), REQUIRED,
	  .help = "The IP address or subnet from which PDBI clients may connect. If several entries match a "
		  "client, the first one sets its access." },
	{ ONE(access), CHOICE(access_names), .fallback = "read-write",
	  .help = "Whether a PDBI client at this address may only retrieve data, or may also change it." },
	{ 0 },
} };
#undef OWNER

#define OWNER struct pdbi_config
static const struct section pdbi_section = { .options = (const struct setting[]){
	{ ONE(listen), CUSTOM(endpoint_type), REQUIRED,
	  .help = "The local address and TCP port on which the node accepts PDBI clients. The port is 5873 if "
		  "left out." },
	{ MANY(clients, OPTION_REQUIRED), SECTION(client_section),
	  .help = "The addresses that may connect to PDBI, each with its access. A connection from any other "
		  "address is refused." },
	{ ONE(transaction_seconds), INTEGER(1, 3600), .fallback = "60",
	  .help = "Seconds for which a PDBI client may keep a transaction open. After that the client is "
		  "disconnected, and the changes of the transaction are undone." },
	{ 0 },
} };
#undef OWNER

#define OWNER struct management_config
const struct section management_section = { .options = (const struct setting[]){
	{ ONE(socket), .type = OPTION_PATH,
	  .help = "The path of the Unix socket on which the API listens for the `sigport` commands. By default "
		  "it is `sigport.sock` in `database.path` or, on a node without a store, an abstract socket "
		  "named after the configuration file." },
	{ ONE(http), CUSTOM(endpoint_type),
	  .help = "The address and TCP port on which the API and the console are served. The port is 8470 if "
		  "left out. An address other than loopback needs `tls`, and `tokens` or `users`." },
	{ ONE(tls), SECTION(tls_section),
	  .help = "The certificate and key with which the API is served as HTTPS on the `http` address." },
	{ MANY(tokens, 0), SECTION(token_section),
	  .help = "The tokens that give access to the API on the `http` address. If any are listed, each request "
		  "must carry one of them, or a user's session." },
	{ ONE(users), .type = OPTION_PATH,
	  .help = "The file of the users who may sign in on the `http` address, which `sigport user` writes. If it "
		  "is given, each request must carry a session or a token." },
	{ ONE(session_seconds), INTEGER(1, 2592000), .fallback = "43200",
	  .help = "Seconds after signing in at which a user's session ends." },
	{ ONE(session_idle_seconds), INTEGER(1, 2592000), .fallback = "1800",
	  .help = "Seconds without a request after which a user's session ends." },
	{ ONE(history), .type = OPTION_PATH,
	  .help = "The folder that keeps every configuration that was in force, and the audit log. By default it is "
		  "`history` in `database.path` or, on a node without a store, this file's path with `.history`." },
	{ ONE(audit_mb), INTEGER(1, 1048576), .fallback = "1024",
	  .help = "Megabytes that the audit log of changes may take, past which its oldest eighth is deleted. The log "
		  "of refused sign-ins may take an eighth as much." },
	{ ONE(upload_seconds), INTEGER(1, 86400), .fallback = "600",
	  .help = "Seconds for which the node keeps a file that was sent to it for an import or a restore, counted "
		  "from the last request that used the file." },
	{ ONE(memory_mb), INTEGER(0, 16777216), .fallback = "0",
	  .help = "Megabytes by which one request or reload may make the node grow; 0 means half of the machine's "
		  "memory. Past this, or when the node's own limits leave less, it is refused." },
	{ ONE(request_seconds), INTEGER(1, 86400), .fallback = "600",
	  .help = "Seconds after which a reload, or a request that is not on the number database, is given up." },
	{ ONE(import_seconds), INTEGER(1, 604800), .fallback = "14400",
	  .help = "Seconds after which an import, or any other request on the number database, is given up." },
	{ ONE(pdbi), SECTION(pdbi_section),
	  .help = "The server for PDBI, the protocol with which provisioning systems update an EPAP. It needs "
		  "`database.path`." },
	{ ONE(snmp), SECTION(snmp_section),
	  .help = "SNMP: the managers that get the alarms as traps, and those that may poll the node." },
	{ MANY(syslog, 0), SECTION(syslog_section), .max_count = 16,
	  .help = "The syslog servers that get the alarms and the lines of the log, in the form of RFC 5424." },
	{ 0 },
} };
#undef OWNER
/* clang-format on */

static void compile_http(struct loader *loader, struct management_config *management)
{
	if (!origin_has_sound(&management->origin, "http"))
		return;
	management->http.port = management->http.port ? management->http.port : HTTP_PORT;
	if (!ip_is_loopback(&management->http.address) &&
	    !(management->tls.origin.line && (management->tokens.count || management->users)))
		loader_error(
			loader, &management->origin, "http",
			"an address other than loopback needs management.tls and management.tokens or management.users");
}

/* It is named after the file, so that the commands that are given the same file find it. */
static const char *abstract_socket(struct config *config)
{
	char *real = realpath(config->path, NULL);
	const char *path = real ? real : config->path;
	char name[sizeof("@sigport-00000000")];

	snprintf(name, sizeof(name), "@sigport-%08lx",
		 crc32_z(0, (const uint8_t *)path, strlen(path)));
	free(real);
	return arena_text(&config->arena, name, strlen(name));
}

static const char *default_history(struct config *config)
{
	struct sentence path = { { 0 } };

	if (config->database.path)
		sentence_add(&path, "%s/history", config->database.path);
	else
		sentence_add(&path, "%s.history", config->path);
	return arena_text(&config->arena, path.text, strlen(path.text));
}

void compile_management(struct loader *loader)
{
	struct config *config = loader->config;
	struct management_config *management = &config->management;
	struct pdbi_config *pdbi = &management->pdbi;
	struct sentence socket = { { 0 } };

	if (!management->socket && config->database.path) {
		sentence_add(&socket, "%s/sigport.sock", config->database.path);
		management->socket = arena_text(&config->arena, socket.text, strlen(socket.text));
	}
	if (!management->socket)
		management->socket = abstract_socket(config);
	management->memory_mb = megabytes_or_half(management->memory_mb);
	if (!management->history)
		management->history = default_history(config);
	LIST_EACH(token, management->tokens)
		if (origin_has(&token->origin, "role") && origin_has(&token->origin, "access"))
			loader_error(loader, &token->origin, "role",
				     "give either \"role\" or \"access\"");
	compile_http(loader, management);
	compile_snmp(loader, &management->snmp);
	LIST_EACH(server, management->syslog)
		compile_syslog(loader, server);
	if (!pdbi->origin.line)
		return;
	pdbi->listen.port = pdbi->listen.port ? pdbi->listen.port : PDBI_PORT;
	if (!config->database.path)
		loader_error(loader, &management->origin, "pdbi",
			     "provisioning needs a store; set database.path");
}
