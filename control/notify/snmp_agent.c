#include "control/notify/snmp_agent.h"

#include <openssl/crypto.h>

/* With its headers, the answer to a GetBulk then fits one frame of Ethernet. */
#define BULK_BYTES 1200
#define HEADER_BYTES 200
#define MOST_VARIABLES 128

static const oid resend_alarms[] = { RESEND_ALARMS };

static bool is_client(const struct principal *principal, const netsnmp_pdu *request)
{
	const netsnmp_sockaddr_storage *from = request->transport_data;
	struct ip_address address = from->sa.sa_family == AF_INET
					    ? ip_from_v4((const uint8_t *)&from->sin.sin_addr)
					    : ip_from_v6(from->sin6.sin6_addr.s6_addr);

	LIST_EACH(subnet, principal->clients)
		if (ip_in_subnet(&address, subnet))
			return true;
	return !principal->clients.count;
}

static bool is_secret(const char *secret, const void *given, size_t len)
{
	return len && len == strlen(secret) && CRYPTO_memcmp(secret, given, len) == 0;
}

static bool is_sender(const struct principal *principal, const netsnmp_pdu *request)
{
	if (request->version == SNMP_VERSION_2c)
		return is_secret(principal->community.text, request->community,
				 request->community_len) &&
		       is_client(principal, request);
	/* Net-SNMP has checked the keys, but only as far as the request's own level asks. */
	return request->version == SNMP_VERSION_3 && request->securityModel == SNMP_SEC_MODEL_USM &&
	       is_secret(principal->user.text, request->securityName, request->securityNameLen) &&
	       request->securityLevel >= principal->security_level;
}

const struct principal *agent_identify(const principal_list *principals, const netsnmp_pdu *request)
{
	if (request->command != SNMP_MSG_GET && request->command != SNMP_MSG_GETNEXT &&
	    request->command != SNMP_MSG_GETBULK && request->command != SNMP_MSG_SET)
		return NULL;
	LIST_EACH(principal, *principals)
		if (is_sender(principal, request))
			return principal;
	return NULL;
}

static struct mib_object exception(const oid *name, size_t len, u_char type)
{
	return (struct mib_object){ .name = name, .name_len = len, .type = type };
}

static struct mib_object exactly(const struct mib *mib, const netsnmp_variable_list *asked)
{
	const struct mib_object *object = mib_seek(mib, asked->name, asked->name_length, false);
	size_t stem = asked->name_length ? asked->name_length - 1 : 0;

	if (object &&
	    !snmp_oid_compare(object->name, object->name_len, asked->name, asked->name_length))
		return *object;
	/* An object whose name differs only in its last number is another instance. */
	object = mib_seek(mib, asked->name, stem, false);
	return exception(asked->name, asked->name_length,
			 object && object->name_len == asked->name_length &&
					 !snmp_oid_compare(object->name, stem, asked->name, stem)
				 ? SNMP_NOSUCHINSTANCE
				 : SNMP_NOSUCHOBJECT);
}

static struct mib_object after(const struct mib *mib, const oid *name, size_t len)
{
	const struct mib_object *object = mib_seek(mib, name, len, true);

	return object ? *object : exception(name, len, SNMP_ENDOFMIBVIEW);
}

/* No less than BER takes. */
static size_t size_of(const struct mib_object *object)
{
	size_t size = 12 + object->len;

	for (size_t i = 0; i < object->name_len; i++)
		size += object->name[i] < 1 << 7 ? 1 : object->name[i] < 1 << 14 ? 2 : 5;
	return size;
}

/* RFC 3416 4.2.3 */
static bool get_bulk(netsnmp_pdu *response, const netsnmp_pdu *request, const struct mib *mib)
{
	size_t room = request->msgMaxSize > HEADER_BYTES
			      ? MIN_OF(BULK_BYTES, request->msgMaxSize - HEADER_BYTES)
			      : BULK_BYTES;
	struct mib_object row[MOST_VARIABLES];
	size_t count = 0;
	size_t first = 0;
	size_t size = 0;

	for (const netsnmp_variable_list *asked = request->variables; asked;
	     asked = asked->next_variable)
		row[count++] = exception(asked->name, asked->name_length, ASN_NULL);
	for (long repeat = -1; repeat < MAX_OF(request->max_repetitions, 0); repeat++) {
		size_t end = repeat < 0 ? MIN_OF((size_t)MAX_OF(request->non_repeaters, 0), count)
					: count;
		bool has_more = repeat < 0;

		for (size_t i = first; i < end; i++) {
			row[i] = after(mib, row[i].name, row[i].name_len);
			has_more |= row[i].type != SNMP_ENDOFMIBVIEW;
			size += size_of(&row[i]);
			if (size > room && response->variables)
				return true;
			if (!mib_add_to(response, &row[i]))
				return false;
		}
		if (!has_more)
			break;
		first = repeat < 0 ? end : first;
	}
	return true;
}

static bool get(netsnmp_pdu *response, const netsnmp_pdu *request, const struct mib *mib)
{
	if (request->command == SNMP_MSG_GETBULK)
		return get_bulk(response, request, mib);
	for (const netsnmp_variable_list *asked = request->variables; asked;
	     asked = asked->next_variable) {
		struct mib_object object = request->command == SNMP_MSG_GET
						   ? exactly(mib, asked)
						   : after(mib, asked->name, asked->name_length);

		if (!mib_add_to(response, &object))
			return false;
	}
	return true;
}

/* RFC 3416 4.2.5, in its order. */
static long refusal_of(const netsnmp_variable_list *given, const struct principal *sender)
{
	if (sender->access != ACCESS_READ_WRITE)
		return SNMP_ERR_NOACCESS;
	if (snmp_oid_compare(given->name, given->name_length, resend_alarms,
			     ARRAY_SIZE(resend_alarms)))
		return SNMP_ERR_NOTWRITABLE;
	if (given->type != ASN_INTEGER)
		return SNMP_ERR_WRONGTYPE;
	return *given->val.integer == TRUTH_TRUE || *given->val.integer == TRUTH_FALSE
		       ? SNMP_ERR_NOERROR
		       : SNMP_ERR_WRONGVALUE;
}

static bool set(netsnmp_pdu *response, const struct principal *sender)
{
	bool asks = false;
	long position = 1;

	for (const netsnmp_variable_list *given = response->variables; given;
	     given = given->next_variable, position++) {
		response->errstat = refusal_of(given, sender);
		if (response->errstat) {
			response->errindex = position;
			return false;
		}
		asks |= *given->val.integer == TRUTH_TRUE;
	}
	return asks;
}

static void drop_variables(netsnmp_pdu *pdu)
{
	snmp_free_varbind(pdu->variables);
	pdu->variables = NULL;
}

static netsnmp_pdu *response_to(netsnmp_pdu *request, long error)
{
	netsnmp_pdu *response = snmp_clone_pdu(request);

	if (!response)
		return NULL;
	response->command = SNMP_MSG_RESPONSE;
	response->errstat = error;
	response->errindex = 0;
	response->flags &= ~UCD_MSG_FLAG_EXPECT_RESPONSE;
	if (error || request->command != SNMP_MSG_SET)
		drop_variables(response);
	return response;
}

static bool send_response(void *session, netsnmp_pdu *response)
{
	if (response && snmp_sess_send(session, response))
		return true;
	snmp_free_pdu(response);
	return false;
}

bool agent_answer(void *session, netsnmp_pdu *request, const struct principal *sender,
		  const struct mib *mib)
{
	netsnmp_pdu *response = count_varbinds(request->variables) <= MOST_VARIABLES
					? response_to(request, SNMP_ERR_NOERROR)
					: NULL;
	bool asks = response && request->command == SNMP_MSG_SET && set(response, sender);

	if (response && request->command != SNMP_MSG_SET && !get(response, request, mib)) {
		drop_variables(response);
		response->errstat = SNMP_ERR_GENERR;
	}
	if (send_response(session, response))
		return asks;
	send_response(session, response_to(request, SNMP_ERR_TOOBIG));
	return false;
}
