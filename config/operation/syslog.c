#include "config/operation/sections.h"

#define SYSLOG_PORT 514
#define SYSLOG_TLS_PORT 6514

/* RFC 5424 6.2.1 */
#define FACILITY_DAEMON 3
#define FACILITY_LOCAL0 16
#define SEVERITY_OF_CRITICAL 2

const char *const syslog_transport_names[] = { "udp", "tcp", "tls", NULL };
static const char *const facility_names[] = { "daemon", "local0", "local1", "local2", "local3",
					      "local4", "local5", "local6", "local7", NULL };
static const char *const severity_names[] = {
	"critical", "error", "warning", "notice", "info", NULL
};

/* clang-format off */
#define OWNER struct syslog_config
const struct section syslog_section = { .shorthand = "address", .options = (const struct setting[]){
	{ ONE(address), CUSTOM(endpoint_type), REQUIRED,
	  .help = "The address and port of the syslog server. If left out, the port is 514, or 6514 for TLS." },
	{ ONE(transport), CHOICE(syslog_transport_names), .fallback = "udp",
	  .help = "How the messages reach the server. Over `tcp` and `tls`, each has its length before it." },
	{ ONE(facility), CHOICE(facility_names), .fallback = "daemon",
	  .help = "The syslog facility of the messages." },
	{ ONE(severity), CHOICE(severity_names), .fallback = "info",
	  .help = "The least severe messages that the server gets. It is told of the clearing of each alarm that "
		  "it was told of." },
	{ ONE(alarms_only), SWITCH, .help = "When on, the server gets the alarms and no other line of the log." },
	{ ONE(queue), INTEGER(10, 100000), .fallback = "10000",
	  .help = "How many messages wait for a server that is away or slow. Past this, the oldest are dropped "
		  "and counted." },
	{ ONE(ca), .type = OPTION_PATH,
	  .help = "The PEM file with the authorities that may have signed the server's certificate. By default, "
		  "those that the host trusts." },
	{ ONE(server_name), .type = OPTION_TEXT,
	  .help = "The DNS name that the server's certificate must have. By default it must have the IP address "
		  "in `address`." },
	{ ONE(certificate), .type = OPTION_PATH,
	  .help = "The PEM file with the node's certificate and its chain, for a server that asks for one." },
	{ ONE(key), .type = OPTION_PATH,
	  .help = "The PEM file with the private key of the node's certificate, which must not have a password." },
	{ 0 },
} };
#undef OWNER
/* clang-format on */

void compile_syslog(struct loader *loader, struct syslog_config *server)
{
	static const char *const tls_keys[] = { "ca", "server_name", "certificate", "key" };

	if (!origin_sound(&server->origin))
		return;
	if (!server->address.port)
		server->address.port =
			server->transport == SYSLOG_TLS ? SYSLOG_TLS_PORT : SYSLOG_PORT;
	server->facility =
		server->facility ? FACILITY_LOCAL0 + server->facility - 1 : FACILITY_DAEMON;
	server->severity += SEVERITY_OF_CRITICAL;
	for (size_t i = 0; i < ARRAY_SIZE(tls_keys); i++)
		if (server->transport != SYSLOG_TLS && origin_has(&server->origin, tls_keys[i]))
			loader_error(loader, &server->origin, tls_keys[i],
				     "this needs \"transport: tls\"");
	if (!server->certificate != !server->key)
		loader_error(loader, &server->origin, NULL,
			     "give both \"certificate\" and \"key\", or neither");
	/* OpenSSL would take an empty name as leave to check none. */
	if (server->server_name && (!server->server_name[0] || strlen(server->server_name) > 253))
		loader_error(loader, &server->origin, "server_name",
			     "a DNS name has 1 to 253 characters");
	for (const struct syslog_config *other = loader->config->management.syslog.items;
	     other < server; other++)
		if (same_endpoint(&other->address, &server->address) &&
		    other->transport == server->transport)
			loader_error(loader, &server->origin, "address",
				     "this server is listed twice");
}
