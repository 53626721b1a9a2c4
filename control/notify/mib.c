#include "control/notify/mib.h"

#include "control/monitoring/alarms.h"
#include "control/support/json.h"
#include "control/support/moment.h"
#include "lookup/memory.h"

#define SYSTEM 1, 3, 6, 1, 2, 1, 1
#define TRAP_OID 1, 3, 6, 1, 6, 3, 1, 1, 4, 1, 0
#define COLD_START 1, 3, 6, 1, 6, 3, 1, 1, 5, 1
#define ENGINE 1, 3, 6, 1, 6, 3, 10, 2, 1
#define NODE SIGPORT_MIB, 1, 1
#define ALARMS SIGPORT_MIB, 1, 2
#define ALARM_ENTRY ALARMS, 5, 1
#define LINKSET_ENTRY SIGPORT_MIB, 1, 3, 1, 1
#define LINK_ENTRY SIGPORT_MIB, 1, 3, 2, 1
#define COUNTER_ENTRY SIGPORT_MIB, 1, 4, 1, 1
#define MESSAGE_ENTRY SIGPORT_MIB, 1, 4, 2, 1

#define LONGEST_TEXT 255
#define LONGEST_INDEX 100

struct name {
	oid ids[MAX_OID_LEN];
	size_t len;
};

#define NAME(...) ((struct name){ { __VA_ARGS__ }, sizeof((oid[]){ __VA_ARGS__ }) / sizeof(oid) })
#define WORDS(...) ((const char *const[]){ __VA_ARGS__, NULL })

static struct name joined(struct name name, struct name index)
{
	memcpy(name.ids + name.len, index.ids, index.len * sizeof(oid));
	name.len += index.len;
	return name;
}

/* RFC 2578 7.7: the length, and then each octet. */
static struct name index_of(const char *text)
{
	struct name index = NAME(strnlen(text, LONGEST_INDEX));

	while (index.len <= index.ids[0])
		index.ids[index.len++] = (uint8_t)*text++;
	return index;
}

static void put(struct mib *mib, struct name name, u_char type, const void *value, size_t len)
{
	struct mib_object object = { memcpy(arena_allocate(&mib->arena, name.len, sizeof(oid)),
					    name.ids, name.len * sizeof(oid)),
				     name.len, type,
				     memcpy(arena_allocate(&mib->arena, len + 1, 1), value, len),
				     len };

	ARRAY_APPEND(mib->objects.items, mib->objects.count, object);
}

/* Of any type with 32 bits. */
static void put_number(struct mib *mib, struct name name, u_char type, uint64_t number)
{
	put(mib, name, type, &(u_long){ (uint32_t)number }, sizeof(u_long));
}

static void put_count(struct mib *mib, struct name name, uint64_t count)
{
	put(mib, name, ASN_COUNTER64, &(struct counter64){ count >> 32, (uint32_t)count },
	    sizeof(struct counter64));
}

static void put_truth(struct mib *mib, struct name name, bool is_true)
{
	put_number(mib, name, ASN_INTEGER, is_true ? TRUTH_TRUE : TRUTH_FALSE);
}

/* A long one is cut between two characters of UTF-8. */
static void put_text(struct mib *mib, struct name name, const char *text)
{
	size_t len = strnlen(text, LONGEST_TEXT);

	while (len && ((uint8_t)text[len] & 0xc0) == 0x80)
		len--;
	put(mib, name, ASN_OCTET_STR, text, len);
}

/* An enumeration that counts the words from 1. */
static void put_choice(struct mib *mib, struct name name, const char *word,
		       const char *const *words)
{
	size_t at = 0;

	while (words[at] && strcmp(words[at], word) != 0)
		at++;
	put_number(mib, name, ASN_INTEGER, at + 1);
}

/* RFC 2579: DateAndTime, in UTC. */
static void put_time(struct mib *mib, struct name name, time_t when)
{
	struct tm utc;
	int year = gmtime_r(&when, &utc)->tm_year + 1900;
	const uint8_t octets[] = { year >> 8,
				   year & 0xff,
				   utc.tm_mon + 1,
				   utc.tm_mday,
				   utc.tm_hour,
				   utc.tm_min,
				   utc.tm_sec,
				   0,
				   '+',
				   0,
				   0 };

	put(mib, name, ASN_OCTET_STR, octets, sizeof(octets));
}

static void put_name(struct mib *mib, struct name name, struct name value)
{
	put(mib, name, ASN_OBJECT_ID, value.ids, value.len * sizeof(oid));
}

static void put_alarm(struct mib *mib, json_t *alarm)
{
	json_t *acknowledged = json_object_get(alarm, "acknowledged");
	oid id = (oid)member_number(alarm, "id");
	struct sentence unused = { { 0 } };
	time_t raised = 0;

	moment_parse(member_text(alarm, "raised"), &raised, &unused);
	put_text(mib, NAME(ALARM_ENTRY, 2, id), member_text(alarm, "name"));
	put_text(mib, NAME(ALARM_ENTRY, 3, id), member_text(alarm, "object"));
	put_choice(mib, NAME(ALARM_ENTRY, 4, id), member_text(alarm, "severity"),
		   WORDS(CRITICAL, MAJOR, MINOR));
	put_text(mib, NAME(ALARM_ENTRY, 5, id), member_text(alarm, "text"));
	put_text(mib, NAME(ALARM_ENTRY, 6, id), member_text(alarm, "detail"));
	put_time(mib, NAME(ALARM_ENTRY, 7, id), raised);
	put_truth(mib, NAME(ALARM_ENTRY, 8, id), acknowledged);
	put_text(mib, NAME(ALARM_ENTRY, 9, id), member_text(acknowledged, "by"));
}

static void put_alarm_counts(struct mib *mib, json_t *counts)
{
	put_number(mib, NAME(ALARMS, 1, 0), ASN_GAUGE, member_number(counts, CRITICAL));
	put_number(mib, NAME(ALARMS, 2, 0), ASN_GAUGE, member_number(counts, MAJOR));
	put_number(mib, NAME(ALARMS, 3, 0), ASN_GAUGE, member_number(counts, MINOR));
}

void mib_of_trap(struct mib *mib, json_t *trap, const char *node)
{
	oid kind = (oid)member_number(trap, "kind");

	put_number(mib, NAME(SYSTEM, 3, 0), ASN_TIMETICKS, member_number(trap, "uptime"));
	put_name(mib, NAME(TRAP_OID),
		 kind == TRAP_COLD_START ? NAME(COLD_START) : NAME(SIGPORT_MIB, 0, kind));
	put_text(mib, NAME(NODE, 1, 0), node);
	put_number(mib, NAME(NODE, 4, 0), ASN_COUNTER, member_number(trap, "sequence"));
	put_time(mib, NAME(NODE, 5, 0), member_number(trap, "time"));
	if (json_object_get(trap, "alarm"))
		put_alarm(mib, json_object_get(trap, "alarm"));
	else if (kind != TRAP_COLD_START)
		put_alarm_counts(mib, json_object_get(trap, "counts"));
}

static void put_linkset(struct mib *mib, json_t *linkset)
{
	struct name index = index_of(member_text(linkset, "name"));
	json_t *links = json_object_get(linkset, "links");
	unsigned active = 0;

	JSON_EACH(link, links) {
		struct name row = joined(index, NAME(link_index));

		active += strcmp(member_text(link, "state"), "active") == 0;
		put_choice(mib, joined(NAME(LINK_ENTRY, 2), row), member_text(link, "state"),
			   WORDS("active", "connected", "down", "offline"));
		put_text(mib, joined(NAME(LINK_ENTRY, 3), row), member_text(link, "transport"));
		put_text(mib, joined(NAME(LINK_ENTRY, 4), row), member_text(link, "peer"));
	}
	put_choice(mib, joined(NAME(LINKSET_ENTRY, 2), index), member_text(linkset, "state"),
		   WORDS("up", "recovering", "down", "full", "congested"));
	put_text(mib, joined(NAME(LINKSET_ENTRY, 3), index), member_text(linkset, "domain"));
	put_text(mib, joined(NAME(LINKSET_ENTRY, 4), index), member_text(linkset, "point_code"));
	put_number(mib, joined(NAME(LINKSET_ENTRY, 5), index), ASN_GAUGE, json_array_size(links));
	put_number(mib, joined(NAME(LINKSET_ENTRY, 6), index), ASN_GAUGE, active);
}

static void put_counts(struct mib *mib, struct name column, json_t *counts)
{
	const char *name;
	json_t *count;

	json_object_foreach(counts, name, count)
		put_count(mib, joined(column, index_of(name)), json_integer_value(count));
}

static void put_survey(struct mib *mib, json_t *survey)
{
	json_t *database = json_object_get(survey, "database");
	json_t *counters = json_object_get(survey, "counters");
	const char *name;
	json_t *service;

	put_truth(mib, NAME(NODE, 3, 0), member_is_true(survey, "ready"));
	put_number(mib, NAME(NODE, 7, 0), ASN_GAUGE,
		   MIN_OF(member_number(database, "numbers"), UINT32_MAX));
	JSON_EACH(linkset, json_object_get(survey, "linksets"))
		put_linkset(mib, linkset);
	put_counts(mib, NAME(COUNTER_ENTRY, 3, 1), json_object_get(counters, "outcomes"));
	put_counts(mib, NAME(COUNTER_ENTRY, 3, 2), json_object_get(counters, "reasons"));
	put_counts(mib, NAME(COUNTER_ENTRY, 3, 3), json_object_get(counters, "measurements"));
	json_object_foreach(json_object_get(survey, "services"), name, service)
		put_counts(mib, joined(NAME(MESSAGE_ENTRY, 3), index_of(name)),
			   json_object_get(service, "outcomes"));
}

/* RFC 3418 and RFC 3411 5, by which managers find out what they have found. */
static void put_identity(struct mib *mib, json_t *state, const char *node)
{
	u_char engine[MAX_ENGINEID_LENGTH];

	put_text(mib, NAME(SYSTEM, 1, 0), "sigport " SIGPORT_VERSION);
	put_name(mib, NAME(SYSTEM, 2, 0), NAME(SIGPORT_MIB));
	put_number(mib, NAME(SYSTEM, 3, 0), ASN_TIMETICKS, member_number(state, "uptime"));
	put_text(mib, NAME(SYSTEM, 5, 0), node);
	if (!usm_get_userList())
		return;
	put(mib, NAME(ENGINE, 1, 0), ASN_OCTET_STR, engine,
	    snmpv3_get_engineID(engine, sizeof(engine)));
	put_number(mib, NAME(ENGINE, 2, 0), ASN_INTEGER, snmpv3_local_snmpEngineBoots());
	put_number(mib, NAME(ENGINE, 3, 0), ASN_INTEGER, snmpv3_local_snmpEngineTime());
}

static int by_name(const void *left, const void *right)
{
	const struct mib_object *a = left;
	const struct mib_object *b = right;

	return snmp_oid_compare(a->name, a->name_len, b->name, b->name_len);
}

void mib_of_node(struct mib *mib, json_t *state, json_t *survey, const char *node)
{
	put_identity(mib, state, node);
	put_text(mib, NAME(NODE, 1, 0), node);
	put_text(mib, NAME(NODE, 2, 0), SIGPORT_VERSION);
	put_number(mib, NAME(NODE, 4, 0), ASN_COUNTER, member_number(state, "sequence"));
	put_number(mib, NAME(NODE, 6, 0), ASN_COUNTER, member_number(state, "dropped"));
	put_alarm_counts(mib, json_object_get(state, "counts"));
	put_truth(mib, NAME(RESEND_ALARMS), false);
	JSON_EACH(alarm, json_object_get(state, "alarms"))
		put_alarm(mib, alarm);
	if (survey)
		put_survey(mib, survey);
	qsort(mib->objects.items, mib->objects.count, sizeof(struct mib_object), by_name);
}

const struct mib_object *mib_seek(const struct mib *mib, const oid *name, size_t len, bool is_after)
{
	const struct mib_object sought = { .name = name, .name_len = len };
	size_t high = mib->objects.count;
	size_t low = 0;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (by_name(&mib->objects.items[middle], &sought) < is_after)
			low = middle + 1;
		else
			high = middle;
	}
	return low < mib->objects.count ? &mib->objects.items[low] : NULL;
}

bool mib_add_to(netsnmp_pdu *pdu, const struct mib_object *object)
{
	return snmp_pdu_add_variable(pdu, object->name, object->name_len, object->type,
				     object->value, object->len);
}

void mib_free(struct mib *mib)
{
	arena_free(&mib->arena);
	free(mib->objects.items);
	*mib = (struct mib){ 0 };
}
