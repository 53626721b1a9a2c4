#include "config/operation/sections.h"

#include <stdlib.h>

#define AGENT_PORT 161
#define TRAP_PORT 162
#define LONGEST_USER_NAME 32
#define SHORTEST_ENGINE_ID 5
#define ENGINE_ID_OF_TEXT 4

static bool parse_community(const char *text, void *value, struct sentence *why)
{
	struct community *community = value;

	sentence_add(why, "a community has 1 to 255 characters");
	return text[0] && snprintf(community->text, sizeof(community->text), "%s", text) <
				  (int)sizeof(community->text);
}

static bool parse_engine_id(const char *text, void *value, struct sentence *why)
{
	const char *digits = text + (strncmp(text, "0x", 2) == 0 ? 2 : 0);
	size_t count = strspn(digits, "0123456789abcdefABCDEF");
	struct engine_id *id = value;

	if (digits[count] || count % 2 || count / 2 < SHORTEST_ENGINE_ID ||
	    count / 2 > sizeof(id->bytes) || !digits[strspn(digits, "0")] ||
	    !digits[strspn(digits, "fF")]) {
		sentence_add(why,
			     "\"%.70s\" is not 5 to 32 octets in hex, other than all 00 or all ff",
			     text);
		return false;
	}
	for (id->len = 0; id->len < count / 2; id->len++, digits += 2)
		id->bytes[id->len] =
			(uint8_t)strtoul((char[]){ digits[0], digits[1], 0 }, NULL, 16);
	return true;
}

static const struct value_type community_type = { "text", parse_community };
static const struct value_type engine_id_type = { "5 to 32 octets in hex", parse_engine_id };
static const char *const authentication_names[] = { "sha",    "sha224", "sha256",
						    "sha384", "sha512", NULL };
static const char *const privacy_names[] = { "aes", "aes192", "aes256", NULL };

/* clang-format off */
#define OWNER struct trap_config
static const struct section trap_section = { .options = (const struct setting[]){
	{ ONE(address), CUSTOM(endpoint_type), REQUIRED,
	  .help = "The address and UDP port of the manager. The port is 162 if left out." },
	{ ONE(community), CUSTOM(community_type),
	  .help = "The community with which this manager gets SNMPv2c traps." },
	{ ONE(community_file), .type = OPTION_PATH,
	  .help = "The file that holds the community of the traps, in place of `community`." },
	{ ONE(user), .type = OPTION_TEXT,
	  .help = "The entry of `management.snmp.users` as which this manager gets SNMPv3 traps." },
	{ 0 },
} };
#undef OWNER

#define OWNER struct community_config
static const struct section community_section = { .options = (const struct setting[]){
	{ ONE(community), CUSTOM(community_type),
	  .help = "The community that an SNMPv2c request must carry." },
	{ ONE(community_file), .type = OPTION_PATH,
	  .help = "The file that holds the community of the requests, in place of `community`." },
	{ MANY(clients, 0), CUSTOM(client_type),
	  .help = "The addresses or subnets from which this community is taken. By default, all." },
	{ ONE(access), CHOICE(access_names), .fallback = "read-only",
	  .help = "Whether a manager with this community may only poll, or may also ask for the standing alarms "
		  "to be sent again." },
	{ 0 },
} };
#undef OWNER

#define OWNER struct snmp_user_config
static const struct section user_section = { .options = (const struct setting[]){
	{ ONE(name), .type = OPTION_TEXT, REQUIRED, .help = "The SNMPv3 user's name." },
	{ ONE(authentication), CHOICE(authentication_names), .fallback = "sha256",
	  .help = "The hash with which the user's messages are authenticated. `sha` is SHA-1." },
	{ ONE(authentication_file), .type = OPTION_PATH, REQUIRED,
	  .help = "The file that holds the user's authentication passphrase, of 8 characters or more." },
	{ ONE(privacy), CHOICE(privacy_names), .fallback = "aes",
	  .help = "The cipher with which the user's messages are encrypted. `aes` is AES-128." },
	{ ONE(privacy_file), .type = OPTION_PATH,
	  .help = "The file that holds the user's privacy passphrase, of 8 characters or more. Without it, the "
		  "user's messages are not encrypted." },
	{ ONE(access), CHOICE(access_names), .fallback = "read-only",
	  .help = "Whether this user may only poll, or may also ask for the standing alarms to be sent again." },
	{ 0 },
} };
#undef OWNER

#define OWNER struct snmp_config
const struct section snmp_section = { .options = (const struct setting[]){
	{ MANY(traps, 0), SECTION(trap_section), .max_count = 16,
	  .help = "The managers that get a trap when an alarm is raised, acknowledged or cleared." },
	{ ONE(heartbeat_seconds), INTEGER(0, 86400), .fallback = "60",
	  .help = "Seconds between the traps that tell the managers that the node is alive; 0 sends none." },
	{ ONE(listen), CUSTOM(endpoint_type),
	  .help = "The local address and UDP port on which the node answers SNMP requests. The port is 161 if "
		  "left out. Without this, the node only sends traps." },
	{ MANY(communities, 0), SECTION(community_section), .max_count = 64,
	  .help = "The communities with which the node may be polled by SNMPv2c." },
	{ MANY(users, 0), SECTION(user_section), .max_count = 64,
	  .help = "The SNMPv3 users, who may poll the node and be named in `traps`." },
	{ ONE(engine_id), CUSTOM(engine_id_type),
	  .help = "The node's SNMPv3 engine ID. By default it is 80007ed904 and then the first 27 octets of "
		  "`node.name`." },
	{ 0 },
} };
#undef OWNER
/* clang-format on */

static const struct snmp_user_config *find_user(const struct snmp_config *snmp, const char *name)
{
	LIST_EACH(user, snmp->users)
		if (user->name && strcmp(user->name, name) == 0)
			return user;
	return NULL;
}

static void check_user(struct loader *loader, const struct snmp_config *snmp,
		       const struct snmp_user_config *user)
{
	if (!origin_sound(&user->origin) || !user->name)
		return;
	if (!user->name[0] || strlen(user->name) > LONGEST_USER_NAME)
		loader_error(loader, &user->origin, "name", "a user's name has 1 to 32 characters");
	else if (find_user(snmp, user->name) != user)
		loader_error(loader, &user->origin, "name", "there is already a user \"%s\"",
			     user->name);
	if (origin_has(&user->origin, "privacy") && !user->privacy_file)
		loader_error(loader, &user->origin, "privacy", "encryption needs \"privacy_file\"");
}

static void compile_trap(struct loader *loader, const struct snmp_config *snmp,
			 struct trap_config *trap)
{
	if (!origin_sound(&trap->origin))
		return;
	trap->address.port = trap->address.port ? trap->address.port : TRAP_PORT;
	if (!!trap->community.text[0] + !!trap->community_file + !!trap->user != 1)
		loader_error(loader, &trap->origin, NULL,
			     "give one of \"community\", \"community_file\" and \"user\"");
	else if (trap->user && !find_user(snmp, trap->user))
		loader_error(loader, &trap->origin, "user",
			     "management.snmp.users has no user \"%.60s\"", trap->user);
	for (const struct trap_config *other = snmp->traps.items; other < trap; other++)
		if (same_endpoint(&other->address, &trap->address))
			loader_error(loader, &trap->origin, "address",
				     "this manager is listed twice");
}

static void compile_agent(struct loader *loader, struct snmp_config *snmp)
{
	LIST_EACH(entry, snmp->communities)
		if (origin_sound(&entry->origin) &&
		    !entry->community.text[0] == !entry->community_file)
			loader_error(loader, &entry->origin, NULL,
				     "give either \"community\" or \"community_file\"");
	if (snmp->communities.count && !origin_has(&snmp->origin, "listen"))
		loader_error(loader, &snmp->origin, "communities",
			     "polling needs management.snmp.listen");
	if (!origin_has_sound(&snmp->origin, "listen"))
		return;
	snmp->listen.port = snmp->listen.port ? snmp->listen.port : AGENT_PORT;
	if (!snmp->communities.count && !snmp->users.count)
		loader_error(loader, &snmp->origin, "listen",
			     "nobody could poll the node; add \"communities\" or \"users\"");
}

/* RFC 3411 5: the enterprise with its top bit set, a format, and then text. */
static struct engine_id engine_id_of(const char *name)
{
	struct engine_id id = { { 0x80, 0, ENTERPRISE_NUMBER >> 8, ENTERPRISE_NUMBER & 0xff,
				  ENGINE_ID_OF_TEXT },
				SHORTEST_ENGINE_ID };

	while (name && *name && id.len < sizeof(id.bytes))
		id.bytes[id.len++] = (uint8_t)*name++;
	return id;
}

void compile_snmp(struct loader *loader, struct snmp_config *snmp)
{
	LIST_EACH(user, snmp->users)
		check_user(loader, snmp, user);
	LIST_EACH(trap, snmp->traps)
		compile_trap(loader, snmp, trap);
	compile_agent(loader, snmp);
	if (!snmp->engine_id.len)
		snmp->engine_id = engine_id_of(loader->config->node.name);
}
