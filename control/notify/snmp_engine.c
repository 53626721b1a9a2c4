#include "control/notify/snmp_engine.h"

#include "control/support/files.h"
#include "control/support/log.h"
#include "lookup/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <openssl/crypto.h>

#define LONGEST_SECRET_FILE 1024
#define SHORTEST_PASSPHRASE 8 /* RFC 3414 11.2 */
#define START_OF_2025 1735689600

static bool is_open;
static struct engine_id identity;

/* One line, without its end. */
static bool read_secret(struct community *secret, const char *path, size_t shortest,
			struct sentence *why)
{
	struct sentence cause = { { 0 } };
	char *text = file_read(path, LONGEST_SECRET_FILE, &cause);
	size_t len = text ? strcspn(text, "\r\n") : 0;
	bool fits = text && len >= shortest && len < sizeof(secret->text) &&
		    !text[len + strspn(text + len, "\r\n")];

	*secret = (struct community){ { 0 } };
	if (fits)
		memcpy(secret->text, text, len);
	else if (text)
		sentence_add(why, "management.snmp: %s must hold one line of %zu to 255 characters",
			     path, shortest);
	else
		sentence_add(why, "management.snmp: %s", cause.text);
	if (text)
		OPENSSL_cleanse(text, len);
	free(text);
	return fits;
}

bool community_read(struct community *community, const struct community *written, const char *file,
		    struct sentence *why)
{
	*community = *written;
	return !file || read_secret(community, file, 1, why);
}

/* RFC 3414 2.6: the key of a passphrase, for one engine. */
static bool make_key(const struct usmUser *user, const char *path, u_char **key, size_t *len,
		     struct sentence *why)
{
	u_char master[USM_AUTH_KU_LEN];
	size_t master_len = sizeof(master);
	struct community phrase;
	bool made;

	if (!read_secret(&phrase, path, SHORTEST_PASSPHRASE, why))
		return false;
	*len = sizeof(master);
	*key = must_allocate(*len, 1);
	made = generate_Ku(user->authProtocol, (u_int)user->authProtocolLen, (u_char *)phrase.text,
			   strlen(phrase.text), master, &master_len) == SNMPERR_SUCCESS &&
	       generate_kul(user->authProtocol, (u_int)user->authProtocolLen, user->engineID,
			    user->engineIDLen, master, master_len, *key, len) == SNMPERR_SUCCESS;
	OPENSSL_cleanse(&phrase, sizeof(phrase));
	if (!made)
		sentence_add(why, "management.snmp: Net-SNMP can make no key of %s", path);
	return made;
}

static void replace_protocol(oid **protocol, size_t *len, const oid *chosen, size_t chosen_len)
{
	free(*protocol);
	*protocol = must_copy(chosen, chosen_len * sizeof(*chosen));
	*len = chosen_len;
}

static bool make_keys(struct usmUser *user, const struct snmp_user_config *config,
		      struct sentence *why)
{
	static const int hashes[] = { NETSNMP_USMAUTH_HMACSHA1, NETSNMP_USMAUTH_HMAC128SHA224,
				      NETSNMP_USMAUTH_HMAC192SHA256, NETSNMP_USMAUTH_HMAC256SHA384,
				      NETSNMP_USMAUTH_HMAC384SHA512 };
	static const int ciphers[] = { USM_CREATE_USER_PRIV_AES, USM_CREATE_USER_PRIV_AES192,
				       USM_CREATE_USER_PRIV_AES256 };
	size_t len = 0;
	const oid *protocol = sc_get_auth_oid(hashes[config->authentication], &len);

	replace_protocol(&user->authProtocol, &user->authProtocolLen, protocol, len);
	if (!make_key(user, config->authentication_file, &user->authKey, &user->authKeyLen, why))
		return false;
	if (!config->privacy_file)
		return true;
	protocol = sc_get_priv_oid(ciphers[config->privacy], &len);
	if (protocol) {
		replace_protocol(&user->privProtocol, &user->privProtocolLen, protocol, len);
		if (!make_key(user, config->privacy_file, &user->privKey, &user->privKeyLen, why))
			return false;
	}
	if (protocol && usm_extend_user_kul(user, USM_AUTH_KU_LEN) == SNMPERR_SUCCESS)
		return true;
	sentence_add(why, "management.snmp: this Net-SNMP lacks the cipher of the user %s",
		     config->name);
	return false;
}

static struct principal user_of(const struct snmp_user_config *config,
				const struct engine_id *engine)
{
	struct principal user = { .access = config->access,
				  .keys = must_succeed(usm_create_user()),
				  .security_level = config->privacy_file
							    ? SNMP_SEC_LEVEL_AUTHPRIV
							    : SNMP_SEC_LEVEL_AUTHNOPRIV };

	sentence_add(&user.user, "%s", config->name);
	user.keys->name = must_copy_text(config->name);
	user.keys->secName = must_copy_text(config->name);
	user.keys->engineID = must_copy(engine->bytes, engine->len);
	user.keys->engineIDLen = engine->len;
	return user;
}

bool principals_read(principal_list *principals, const struct snmp_config *config,
		     struct sentence *why)
{
	LIST_EACH(given, config->users) {
		struct principal user = user_of(given, &config->engine_id);

		ARRAY_APPEND(principals->items, principals->count, user);
		if (!make_keys(user.keys, given, why))
			return false;
	}
	LIST_EACH(given, config->communities) {
		struct principal entry = { .access = given->access };

		if (!community_read(&entry.community, &given->community, given->community_file,
				    why))
			return false;
		LIST_EACH(subnet, given->clients)
			ARRAY_APPEND(entry.clients.items, entry.clients.count, *subnet);
		ARRAY_APPEND(principals->items, principals->count, entry);
	}
	return true;
}

void principals_free(principal_list *principals)
{
	LIST_EACH(principal, *principals) {
		usm_free_user(principal->keys);
		free(principal->clients.items);
	}
	free(principals->items);
}

/* init_snmp() would read MIBs and certificates, make folders in /var/lib/snmp and set the locale.
 */
void snmp_engine_open(void)
{
	netsnmp_session unused;

	if (is_open)
		return;
	is_open = true;
	netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_DONT_READ_CONFIGS, 1);
	netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_DONT_PERSIST_STATE, 1);
	netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_DONT_LOAD_HOST_FILES, 1);
	netsnmp_ds_set_string(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_APPTYPE, "sigport");
	/* It would write to standard error, and wait there, for each bad packet. */
	netsnmp_register_loghandler(NETSNMP_LOGHANDLER_NONE, LOG_DEBUG);
	snmp_sess_init(&unused);
	init_callbacks();
	netsnmp_container_init_list();
	init_snmp_enum("sigport");
	init_snmpv3("sigport");
	set_exact_engineID((const u_char *)"\x80none", 5); /* or it would make one up */
	snmp_call_callbacks(SNMP_CALLBACK_LIBRARY, SNMP_CALLBACK_POST_PREMIB_READ_CONFIG, NULL);
	snmp_call_callbacks(SNMP_CALLBACK_LIBRARY, SNMP_CALLBACK_POST_READ_CONFIG, NULL);
}

static void forget_users(void)
{
	for (struct usmUser *user; (user = usm_get_userList());) {
		usm_remove_user(user);
		usm_free_user(user);
	}
}

void snmp_engine_close(void)
{
	if (is_open)
		forget_users();
}

/*
 * RFC 3414 2.2.2: managers drop the messages of an engine whose boots have not grown. So the count
 * never falls behind the clock, in case its file is lost, nor behind its file, in case the clock
 * is.
 */
static long count_boot(const char *folder)
{
	struct sentence path = { { 0 } };
	struct sentence text = { { 0 } };
	struct sentence why = { { 0 } };
	long boots = MAX_OF(time(NULL) - START_OF_2025, (long)snmpv3_local_snmpEngineBoots() + 1);
	char *saved;
	long last;

	sentence_add(&path, "%s/snmp-boots", folder);
	saved = file_read(path.text, LONGEST_SECRET_FILE, &why);
	last = saved ? strtol(saved, NULL, 10) : 0;
	free(saved);
	if (last >= boots && last < INT32_MAX - 1)
		boots = last + 1;
	why.text[0] = '\0';
	sentence_add(&text, "%ld\n", boots);
	if (!folder_make(folder, &why) ||
	    !file_write(path.text,
			(struct file_content){ text.text, strlen(text.text), 0640, false }, &why))
		log_at(LEVEL_WARNING, "the SNMP engine's boots follow the clock alone: %s",
		       why.text);
	return boots;
}

static void boot(const struct engine_id *id, const char *folder)
{
	struct sentence before = { { 0 } };

	identity = *id;
	set_exact_engineID(id->bytes, id->len);
	sentence_add(&before, "%ld", count_boot(folder) - 1);
	engineBoots_conf("engineBoots", before.text); /* which adds one */
	set_enginetime(id->bytes, (u_int)id->len, (u_int)snmpv3_local_snmpEngineBoots(),
		       (u_int)snmpv3_local_snmpEngineTime(), TRUE);
}

void snmp_engine_become(const struct engine_id *id, principal_list *principals, const char *folder)
{
	if (!is_open)
		return;
	forget_users();
	LIST_EACH(principal, *principals) {
		if (!principal->keys)
			continue;
		if (identity.len != id->len || memcmp(identity.bytes, id->bytes, id->len) != 0)
			boot(id, folder);
		usm_add_user(principal->keys);
		principal->keys = NULL;
	}
}

void *snmp_engine_session(const struct ip_endpoint *endpoint, netsnmp_callback answer,
			  struct sentence *why)
{
	struct ip_text address = ip_text(&endpoint->address, endpoint->port);
	struct sentence name = { { 0 } };
	netsnmp_transport *transport;
	netsnmp_session settings;
	void *session = NULL;

	sentence_add(&name, "%s:%s", ip_is_v4(&endpoint->address) ? "udp" : "udp6", address.text);
	errno = 0;
	transport = answer ? netsnmp_transport_open_server("snmp", name.text)
			   : netsnmp_transport_open_client("snmptrap", name.text);
	if (transport) {
		fcntl(transport->sock, F_SETFL, O_NONBLOCK);
		fcntl(transport->sock, F_SETFD, FD_CLOEXEC);
		snmp_sess_init(&settings);
		settings.callback = answer;
		settings.isAuthoritative = SNMP_SESS_AUTHORITATIVE;
		session = snmp_sess_add(&settings, transport, NULL, NULL);
	}
	if (!session)
		sentence_add(why, "management.snmp: %s: %s%s", address.text,
			     strerror(errno ? errno : EINVAL),
			     errno == EACCES ? "; a port below 1024 needs CAP_NET_BIND_SERVICE"
					     : "");
	return session;
}
