/*
 * Every reason for which something happens to a frame, a link or a message. This one list gives
 * each its counter, its UIM number where there is one, and the sentence that is logged or
 * explained.
 */
#pragma once

#include "dataplane/message/measurements.h"
#include "dataplane/message/service_reasons.h"

#include <stdbool.h>
#include <stdint.h>

/* X(id, counter, UIM or 0, whether it is logged as an event, sentence) */
/* clang-format off */
#define FRAME_REASONS(X) \
	X(FRAME_MALFORMED, "frame_malformed", 0, false, "an Ethernet frame is cut short") \
	X(FRAME_NOT_OURS, "frame_not_ours", 0, false, "a frame is for another MAC address, VLAN, IP address or protocol") \
	X(FRAME_TOO_LONG, "frame_too_long", 0, false, "a frame is longer than the port's MTU allows") \
	X(FRAME_NOT_SENT, "frame_not_sent", 0, false, "the port had no buffer or no room for a frame; SCTP sends it again") \
	X(ARP_MALFORMED, "arp_malformed", 0, false, "an ARP packet is cut short or not for Ethernet and IPv4") \
	X(IP_MALFORMED, "ip_malformed", 0, false, "an IP header is cut short or contradicts itself") \
	X(IP_BAD_CHECKSUM, "ip_bad_checksum", 0, false, "an IPv4 header has a wrong checksum") \
	X(IP_FRAGMENT_DROPPED, "ip_fragment_dropped", 0, false, "IP fragments overlap, are too long or were never completed") \
	X(ICMP_MALFORMED, "icmp_malformed", 0, false, "an ICMP message is cut short or has a wrong checksum") \
	X(NEIGHBOUR_UNKNOWN, "neighbour_unknown", 0, false, "a packet was not sent because its next hop has not answered ARP or neighbour discovery")

#define SCTP_REASONS(X) \
	X(SCTP_MALFORMED, "sctp_malformed", 0, false, "an SCTP packet or chunk is cut short or breaks the bundling rules") \
	X(SCTP_BAD_CHECKSUM, "sctp_bad_checksum", 0, false, "an SCTP packet has a wrong CRC32c") \
	X(SCTP_BAD_TAG, "sctp_bad_tag", 0, false, "an SCTP packet has a wrong verification tag") \
	X(SCTP_BAD_COOKIE, "sctp_bad_cookie", 0, false, "a state cookie is forged, stale or overtaken") \
	X(SCTP_UNKNOWN_PEER, "sctp_unknown_peer", 0, true, "an INIT came from an address or to a port that no link names") \
	X(SCTP_OUT_OF_THE_BLUE, "sctp_out_of_the_blue", 0, false, "an SCTP packet belongs to no association") \
	X(SCTP_UNKNOWN_CHUNK, "sctp_unknown_chunk", 0, false, "an SCTP chunk is of an unknown type") \
	X(SCTP_BAD_STREAM, "sctp_bad_stream", 0, false, "a DATA chunk names a stream that was not agreed, or the peer reuses or skips a stream sequence number") \
	X(SCTP_DUPLICATE, "sctp_duplicate", 0, false, "a DATA chunk came twice") \
	X(SCTP_WINDOW_FULL, "sctp_window_full", 0, false, "a DATA chunk came past the receive window and was not acknowledged") \
	X(SCTP_MESSAGE_TOO_LONG, "sctp_message_too_long", 0, false, "a fragmented message is too long or its fragments do not fit together") \
	X(SCTP_TIMEOUT, "sctp_timeout", 0, false, "the retransmission timer ran out") \
	X(SCTP_RETRANSMITTED, "sctp_retransmitted", 0, false, "a DATA chunk was sent again") \
	X(SCTP_FAST_RETRANSMIT, "sctp_fast_retransmit", 0, false, "gap reports showed that a DATA chunk was lost") \
	X(PATH_DOWN, "path_down", 0, true, "a path of the association does not answer") \
	X(PATH_UP, "path_up", 0, true, "a path of the association answers again") \
	X(PATH_MTU_LOWERED, "path_mtu_lowered", 0, true, "a path does not carry full-size packets, so smaller ones are sent")

#define LINK_REASONS(X) \
	X(ASSOCIATION_UP, "association_up", 0, true, "the association is up") \
	X(ASSOCIATION_CLOSED, "association_closed", 0, true, "the association was shut down in good order") \
	X(ASSOCIATION_ABORTED, "association_aborted", 0, true, "the peer aborted the association") \
	X(ASSOCIATION_TIMED_OUT, "association_timed_out", 0, true, "the peer stopped answering") \
	X(ASSOCIATION_RESTARTED, "association_restarted", 0, true, "the peer restarted") \
	X(ASSOCIATION_VIOLATED, "association_violated", 0, true, "the peer broke the protocol, and the association was aborted") \
	X(LINK_ACTIVE, "link_active", 0, true, "the link carries traffic") \
	X(LINK_INACTIVE, "link_inactive", 0, true, "the link no longer carries traffic") \
	X(LINKSET_CONGESTED, "linkset_congested", 0, true, "the linkset has been full for too long, and messages for it are discarded") \
	X(LINKSET_UNCONGESTED, "linkset_uncongested", 0, true, "the linkset takes messages again") \
	X(M3UA_MALFORMED, "m3ua_malformed", 0, true, "an M3UA message is cut short, or a parameter is missing or out of range") \
	X(M3UA_REFUSED, "m3ua_refused", 0, true, "an M3UA message was answered with ERR") \
	X(M3UA_PEER_ERROR, "m3ua_peer_error", 0, true, "the peer sent an M3UA ERR") \
	X(M2PA_MALFORMED, "m2pa_malformed", 0, true, "an M2PA message is cut short, of an unknown kind or out of sequence") \
	X(M2PA_FAILED, "m2pa_failed", 0, true, "the M2PA link went out of service") \
	X(LINK_TEST_FAILED, "link_test_failed", 0, true, "a link test went unanswered, or names the wrong point codes or link code") \
	X(CHANGEOVER, "changeover", 0, true, "a failed link's traffic moved to the others, from the first message that had not arrived") \
	X(CHANGEOVER_TIMED_OUT, "changeover_timed_out", 0, true, "a failed link's traffic moved to the others without word of what had arrived") \
	X(PROCESSOR_OUTAGE, "processor_outage", 0, true, "the peer reports a processor outage, so the link carries no traffic") \
	X(PROCESSOR_RECOVERED, "processor_recovered", 0, true, "the peer's processor outage has ended") \
	X(LINK_INHIBITED, "link_inhibited", 0, true, "the link is inhibited: it stays in service, but carries no traffic") \
	X(LINK_UNINHIBITED, "link_uninhibited", 0, true, "the link is no longer inhibited") \
	X(INHIBIT_DENIED, "inhibit_denied", 0, true, "the link was not inhibited, because one end would lose its last way to a destination") \
	X(RESTART_UNANSWERED, "restart_unanswered", 0, true, "the adjacent node sent no TRA within t21_ms, and now gets all its traffic") \
	X(MANAGEMENT_REFUSED, "management_refused", 0, true, "an MTP3 management message was dropped: it came as M3UA DATA, or bears this node's own point code") \
	X(FOREIGN_INDICATOR_CORRECTED, "foreign_indicator_corrected", 0, true, "a message came with another network indicator than its linkset's, and was given the right one") \
	X(FOREIGN_INDICATOR_DISCARDED, "foreign_indicator_discarded", 0, true, "a message came with another network indicator than its linkset's, and was dropped") \
	X(RATE_LIMITED, "rate_limited", 0, false, "a message was dropped because its linkset sent more than max_rate_in") \
	X(MANAGEMENT_IGNORED, "management_ignored", 0, false, "an MTP3 management message is malformed, or is of a kind that needs nothing done") \
	X(ROUTE_PROHIBITED, "route_prohibited", 0, true, "the adjacent node cannot reach a destination") \
	X(ROUTE_RESTRICTED, "route_restricted", 0, true, "the adjacent node would rather not carry traffic for a destination") \
	X(ROUTE_ALLOWED, "route_allowed", 0, true, "the adjacent node reaches a destination again") \
	X(REMOTE_CONGESTION, "remote_congestion", 0, true, "a SCON or TFC reports congestion toward a destination") \
	X(REMOTE_USER_UNAVAILABLE, "remote_user_unavailable", 0, true, "a DUPU or UPU reports that a user part is unavailable at a destination") \
	X(CONNECTION_REFUSED, "connection_refused", 0, true, "a connection came from an address that no link names, or for a link that is in use") \
	X(CONNECTION_FAILED, "connection_failed", 0, true, "the peer cannot be reached or refuses the connection; it is tried again and again") \
	X(LOST_NO_LINK, "lost_no_link", 0, false, "a routed message was lost: its linkset went down and no other route is available") \
	X(LOST_NO_MEMORY, "lost_no_memory", 0, false, "a routed message was lost: the queue memory is used up") \
	X(LOST_IN_DOUBT, "lost_in_doubt", 0, false, "a message was sent but not acknowledged when its association failed") \
	X(LOST_OVERTAKEN, "lost_overtaken", 0, false, "a message was dropped to keep the order: its link was stuck and then failed, after newer ones had gone by another") \
	X(EVENT_LOST, "event_lost", 0, false, "an event was not logged because the ring to the control core was full")

#define ROUTING_REASONS(X) \
	X(MTP_ROUTED, "mtp_routed", 0, false, "it is for another node, and is routed on its point code") \
	X(SCREENED, "screened", 0, true, "gateway screening does not allow it") \
	X(SCREENING_LOGGED, "screening_logged", 0, true, "gateway screening would discard it, but only logs") \
	X(MTP_MALFORMED, "mtp_malformed", 0, true, "the MTP3 label is cut short, or the message is too long") \
	X(UNKNOWN_DPC, "unknown_dpc", 1004, true, "there is no route to the destination point code") \
	X(ROUTE_UNAVAILABLE, "route_unavailable", 0, true, "no route to the destination is available") \
	X(ROUTING_KEY_UNMATCHED, "routing_key_unmatched", 0, true, "it matches no routing key of its destination") \
	X(ROUTING_KEY_UNAVAILABLE, "routing_key_unavailable", 0, true, "the application server whose routing key it matches is not available") \
	X(ROUTE_CONGESTED, "route_congested", 0, false, "the route to the destination is congested") \
	X(UNKNOWN_USER_PART, "unknown_user_part", 1018, true, "it is for this node, but not for SCCP") \
	X(SCCP_MALFORMED, "sccp_malformed", 0, true, "an SCCP pointer or length is wrong") \
	X(SCCP_BAD_ADDRESS, "sccp_bad_address", 0, true, "an SCCP address is cut short or has an unknown global title indicator") \
	X(SCCP_UNSUPPORTED_TYPE, "sccp_unsupported_type", 0, true, "it is for this node, but not connectionless SCCP") \
	X(SCCP_HOP_VIOLATION, "sccp_hop_violation", 1107, true, "the SCCP hop counter ran out") \
	X(SCCP_UNEQUIPPED_USER, "sccp_unequipped_user", 0, true, "it is routed on SSN to a subsystem that this node does not have") \
	X(SUBSYSTEM_OFFLINE, "subsystem_offline", 0, true, "it is for a subsystem of this node that is offline") \
	X(NO_NUMBERS, "no_numbers", 0, true, "it needs the numbers, which this node has not had from its upstream yet") \
	X(SUBSYSTEM_PROHIBITED, "subsystem_prohibited", 0, true, "the subsystem that it is translated to is out of service") \
	X(SCCP_UNAVAILABLE, "sccp_unavailable", 0, true, "the node that it is translated to has reported that its SCCP is unavailable") \
	X(SUBSYSTEM_DOWN, "subsystem_down", 0, true, "a remote subsystem is reported out of service") \
	X(SUBSYSTEM_UP, "subsystem_up", 0, true, "a remote subsystem is reported in service again") \
	X(SCMG_RECEIVED, "scmg_received", 0, false, "it is SCCP management") \
	X(SCMG_INVALID, "scmg_invalid", 0, true, "an SCCP management message is malformed, of an unsupported type or about an unknown node") \
	X(SCCP_TOO_LONG, "sccp_too_long", 0, true, "the translated addresses do not fit in the message") \
	X(SERVICE_UNDONE, "service_undone", 70312, true, "the service's change and the translated addresses do not both fit, so the change was undone") \
	X(GTT_NO_SELECTOR, "gtt_no_selector", 1042, true, "no GTT set is for this kind of global title") \
	X(GTT_NO_TRANSLATION, "gtt_no_translation", 0, true, "no translation matches the called digits") \
	X(GTT_UNREADABLE, "gtt_unreadable", 0, true, "its translation can refuse some operations, and its TCAP cannot be read well enough to tell") \
	X(GTT_UNREADABLE_LOGGED, "gtt_unreadable_logged", 0, true, "it would be refused for TCAP that cannot be read, but its translation only logs") \
	X(GTT_DISCARDED, "gtt_discarded", 0, true, "an action of its translation discards it") \
	X(GTT_RETURNED, "gtt_returned", 0, true, "an action of its translation returns it") \
	X(GTT_TCAP_ERROR, "gtt_tcap_error", 0, true, "an action of its translation refuses it with a TCAP error") \
	X(GTT_THROTTLED, "gtt_throttled", 0, true, "it is past the rate that an action of its translation allows") \
	X(GTT_ADDRESSES_DIFFER, "gtt_addresses_differ", 0, true, "its addresses in SCCP and in MAP do not agree") \
	X(GTT_ACTION_LOGGED, "gtt_action_logged", 0, true, "an action of its translation would act on it, but only logs") \
	X(GTT_FORWARDED, "gtt_forwarded", 0, false, "an action of its translation sends it to another node") \
	X(GTT_COPIED, "gtt_copied", 0, false, "an action of its translation sends a copy of it to another node") \
	X(GTT_COPY_LOST, "gtt_copy_lost", 0, true, "a copy of it could not be sent, which does not affect the message itself") \
	X(GTT_LOOP, "gtt_loop", 0, true, "its OPC is in the loop set of its translation, so it is going round in a circle") \
	X(GTT_LOOP_LOGGED, "gtt_loop_logged", 0, true, "its OPC is in the loop set of its translation, which only logs") \
	X(NO_ALIAS, "no_alias", 0, true, "it is for a node in another domain, and its sender has no point code there") \
	X(NO_SERVICE, "no_service", 0, false, "no selector names a service for it") \
	X(SEGMENTED, "segmented", 0, false, "it is one segment of a longer message, and its service needs the whole") \
	X(SEGMENT_HELD, "segment_held", 0, false, "it is a segment, and waits for the rest of its message") \
	X(SEGMENT_REPEATED, "segment_repeated", 0, true, "it is a copy of a segment that is already waiting") \
	X(SEGMENT_LATE, "segment_late", 0, true, "it is a segment of a message whose reassembly has been given up") \
	X(REASSEMBLY_INCOMPLETE, "reassembly_incomplete", 0, true, "the other segments of its message did not all come in time") \
	X(REASSEMBLY_CONFLICT, "reassembly_conflict", 0, true, "a segment of another message came with the same sender and reference") \
	X(REASSEMBLY_NO_ROOM, "reassembly_no_room", 0, true, "it is a segment, and too many messages are being reassembled already") \
	X(REASSEMBLY_UNSUPPORTED, "reassembly_unsupported", 0, true, "it is a segment that cannot be held: an LUDT, too long, or with a faulty segmentation parameter") \
	X(NOT_CONVERTED, "not_converted", 0, false, "it is a segment or too long, so it is not converted as sccpmsgcnv asks")

#define REASONS(X) FRAME_REASONS(X) SCTP_REASONS(X) LINK_REASONS(X) ROUTING_REASONS(X) SERVICE_REASONS(X)

/* What became of a message in the engine: X(id, counter, sentence). Each ends as exactly one. */
#define OUTCOMES(X) \
	X(ROUTED, "routed", "sent on by its point code") \
	X(TRANSLATED, "translated", "sent on by its global title, with its data unchanged") \
	X(RELAYED, "relayed", "changed or rerouted by a service, and sent on") \
	X(RETURNED, "returned", "sent back in a service message (UDTS, XUDTS or LUDTS)") \
	X(REPLIED, "replied", "answered by this node") \
	X(HANDLED, "handled", "acted on by this node's management, or joined to other segments, with nothing to send") \
	X(DISCARDED, "discarded", "discarded")

/* X(id, counter, sentence). */
#define MEASUREMENTS(X) \
	ORIGIN_MEASUREMENTS(X) \
	X(FRAMES_IN, "frames_in", "Ethernet frames received") \
	X(FRAMES_OUT, "frames_out", "Ethernet frames sent") \
	X(MESSAGES_IN, "messages_in", "messages that links delivered") \
	X(MESSAGES_OUT, "messages_out", "messages that were queued on a link") \
	X(MESSAGES_ORIGINATED, "messages_originated", "SCCP management messages that this node sent unasked") \
	X(MESSAGES_REROUTED, "messages_rerouted", "messages taken back, unsent, from a link that failed") \
	X(MESSAGES_REASSEMBLED, "messages_reassembled", "SCCP messages that were put together from their segments") \
	X(MESSAGES_SEGMENTED, "messages_segmented", "SCCP messages that this node cut into new segments") \
	X(RECORDS_TAKEN, "records_taken", "queries that were chosen for a query record") \
	X(RECORDS_LOST, "records_lost", "query records that found no room on their way to the disk") \
	X(MESSAGES_CONVERTED, "messages_converted", "SCCP messages that were converted between UDT and XUDT for their destination") \
	SERVICE_MEASUREMENTS(X)

#define AS_REASON(id, ...) REASON_##id,
#define AS_OUTCOME(id, ...) OUTCOME_##id,
#define AS_MEASUREMENT(id, ...) MEASURE_##id,
enum reason { REASON_NONE, REASONS(AS_REASON) REASON_COUNT };
enum outcome { OUTCOMES(AS_OUTCOME) OUTCOME_COUNT };
enum measurement { MEASUREMENTS(AS_MEASUREMENT) MEASURE_COUNT };
#define ORIGIN_MEASURE_COUNT MEASURE_FRAMES_IN
/* clang-format on */

struct counter_info {
	const char *name;
	const char *sentence;
	uint32_t uim;
	bool logged;
};

extern const struct counter_info reason_info[REASON_COUNT];
extern const struct counter_info outcome_info[OUTCOME_COUNT];
extern const struct counter_info measurement_info[MEASURE_COUNT];
