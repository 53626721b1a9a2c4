#include "control/diagnosis/capture/other_traffic.h"

#include "codecs/sigtran/ip.h"

#include <inttypes.h>
#include <pcap/pcap.h>
#include <stdlib.h>

#define LISTED 6
#define ANY UINT32_MAX

#define IDLE "The links carried no traffic; capture for longer, or on the links that are active."
#define SUA "SUA has no MTP3 label; capture the node's M3UA or M2PA links."
#define ORIGINAL "Use the capture that they were exported from."
#define ELSEWHERE                                                                                  \
	"Check the interface and the filter: the node's links are SCTP, or TCP on their own ports. If Wireshark shows M3UA here, export it with tshark -U 'OSI layer 3' -w FILE."

/* The first row that fits is taken, and the advice of an earlier row is preferred. A name for ANY
 * number is followed by that number. */
static const struct meaning {
	enum other_kind kind;
	uint32_t number;
	const char *name;
	const char *advice;
} meanings[] = {
	{ OTHER_NO_LABEL, 0, "SCCP without point codes", ORIGINAL },
	{ OTHER_SIGTRAN_CLASS, 7, "SUA", SUA },
	{ OTHER_SIGTRAN_CLASS, 8, "SUA", SUA },
	{ OTHER_SIGTRAN_CLASS, 2, "M3UA route management", IDLE },
	{ OTHER_SIGTRAN_CLASS, 3, "ASP state messages and heartbeats", IDLE },
	{ OTHER_SIGTRAN_CLASS, 11, "M2PA link status and acknowledgements", IDLE },
	{ OTHER_SIGTRAN_CLASS, ANY, "SIGTRAN messages of class", IDLE },
	{ OTHER_MTP2_IDLE, 0, "MTP2 fill-in and status units", IDLE },
	{ OTHER_PPID, 4, "SUA", SUA },
	{ OTHER_PPID, 18, "S1AP", NULL },
	{ OTHER_PPID, 46, "Diameter", NULL },
	{ OTHER_PPID, 60, "NGAP", NULL },
	{ OTHER_PPID, ANY, "SCTP data with PPID", NULL },
	{ OTHER_SCTP_CONTROL, 0, "SCTP packets without data", IDLE },
	{ OTHER_EXPORTED, 0, "exported PDUs of other protocols", ORIGINAL },
	{ OTHER_IP_PROTOCOL, 50, "IPsec ESP",
	  "IPsec hides its content; capture where the traffic is not encrypted." },
	{ OTHER_IP_PROTOCOL, IP_PROTOCOL_ICMP, "ICMP", NULL },
	{ OTHER_IP_PROTOCOL, IP_PROTOCOL_ICMP6, "ICMPv6", NULL },
	{ OTHER_IP_PROTOCOL, ANY, "IP protocol", NULL },
	{ OTHER_UDP_PORT, ANY, "UDP port", NULL },
	{ OTHER_TCP_PORT, ANY, "TCP port", NULL },
	{ OTHER_ETHERTYPE, ETHERTYPE_ADDRESS_RESOLUTION, "ARP", NULL },
	{ OTHER_ETHERTYPE, 0, "other link-level frames", NULL },
	{ OTHER_NO_PACKET, 0, "records that are no packets", NULL },
};

void other_traffic_add(struct other_traffic *traffic, enum other_kind kind, uint32_t number)
{
	struct other_count *rarest = traffic->items;

	for (size_t i = 0; i < ARRAY_SIZE(traffic->items); i++) {
		struct other_count *item = &traffic->items[i];

		if (item->kind == kind && item->number == number) {
			item->count++;
			return;
		}
		rarest = item->count < rarest->count ? item : rarest;
	}
	*rarest = (struct other_count){ kind, number, 1 };
}

static const struct meaning *meaning_of(const struct other_count *item)
{
	for (size_t i = 0; i < ARRAY_SIZE(meanings); i++)
		if (meanings[i].kind == item->kind &&
		    (meanings[i].number == ANY || meanings[i].number == item->number))
			return &meanings[i];
	return NULL;
}

struct sentence link_type_name(uint32_t link_type)
{
	const char *name = pcap_datalink_val_to_description((int)link_type);
	struct sentence text = { { 0 } };

	sentence_add(&text, "%" PRIu32, link_type);
	if (name)
		sentence_add(&text, ", %s", name);
	return text;
}

static int commoner_first(const void *left, const void *right)
{
	const struct other_count *a = left;
	const struct other_count *b = right;

	return (a->count < b->count) - (a->count > b->count);
}

struct sentence other_traffic_list(const struct other_traffic *traffic)
{
	struct other_traffic sorted = *traffic;
	struct sentence list = { { 0 } };

	qsort(sorted.items, ARRAY_SIZE(sorted.items), sizeof(sorted.items[0]), commoner_first);
	for (size_t i = 0; i < LISTED && sorted.items[i].count; i++) {
		const struct other_count *item = &sorted.items[i];
		const struct meaning *meaning = meaning_of(item);

		sentence_add(&list, "%s", i ? ", " : "");
		if (item->kind == OTHER_LINK_TYPE)
			sentence_add(&list, "link type %s", link_type_name(item->number).text);
		else if (!meaning)
			sentence_add(&list, "EtherType 0x%04" PRIx32, item->number);
		else if (meaning->number == ANY)
			sentence_add(&list, "%s %" PRIu32, meaning->name, item->number);
		else
			sentence_add(&list, "%s", meaning->name);
		sentence_add(&list, " (%" PRIu64 ")", item->count);
	}
	if (sorted.items[LISTED].count)
		sentence_add(&list, " and more");
	return list;
}

const char *other_traffic_advice(const struct other_traffic *traffic)
{
	const struct meaning *best = NULL;

	for (size_t i = 0; i < ARRAY_SIZE(traffic->items); i++) {
		const struct meaning *meaning =
			traffic->items[i].count ? meaning_of(&traffic->items[i]) : NULL;

		/* The acknowledgements of another protocol's data are no idle link. */
		if (meaning && (meaning->advice || meaning->kind == OTHER_PPID) &&
		    (!best || meaning < best))
			best = meaning;
	}
	return best && best->advice ? best->advice : ELSEWHERE;
}
