/* The `linksets` and `sctp` sections. */
#include "config/network/point_codes.h"

static const char *const protocol_names[] = { "m3ua", "m2pa", NULL };
static const char *const role_names[] = { "sg", "asp", "ipsp", NULL };
static const char *const exchange_names[] = { "single", "double", NULL };
static const char *const traffic_mode_names[] = { "", "override", "loadshare", "broadcast", NULL };

/* clang-format off */
#define OWNER struct sctp_config
const struct section sctp_section = { .options = (const struct setting[]){
	{ ONE(rto_initial_ms), INTEGER(10, 60000), .fallback = "400",
	  .help = "The SCTP retransmission timeout in milliseconds, until a round trip has been measured on the "
		  "path." },
	{ ONE(rto_min_ms), INTEGER(10, 60000), .fallback = "250",
	  .help = "The lower limit of the SCTP retransmission timeout, in milliseconds. Keep it above the peer's "
		  "SACK delay, or data that has arrived will be sent again." },
	{ ONE(rto_max_ms), INTEGER(10, 60000), .fallback = "800",
	  .help = "The upper limit of the SCTP retransmission timeout, in milliseconds. It is also the longest "
		  "wait between two INITs while a link tries to connect." },
	{ ONE(heartbeat_ms), INTEGER(10, 600000), .fallback = "1000",
	  .help = "Milliseconds that an SCTP path may be idle before it is probed with a HEARTBEAT." },
	{ ONE(sack_delay_ms), INTEGER(0, 500), .fallback = "10",
	  .help = "Milliseconds that this node may delay the acknowledgement (SACK) of a single packet of data, "
		  "in case a second packet follows." },
	{ ONE(sack_every), INTEGER(1, 255), .fallback = "32",
	  .help = "The most packets that one SACK acknowledges when they arrive in one burst on a `dpdk` link. A "
		  "value of 2 gives the rate that RFC 9260 recommends." },
	{ ONE(cookie_life_ms), INTEGER(100, 600000), .fallback = "60000",
	  .help = "Milliseconds for which the state cookie in this node's INIT ACK stays valid. A COOKIE ECHO "
		  "that comes later sets up no association." },
	{ ONE(path_max_retransmits), INTEGER(1, 100), .fallback = "4",
	  .help = "The number of timeouts in a row that an SCTP path survives; one more, and the path is "
		  "declared down. Traffic already moves to another path at the first timeout." },
	{ ONE(association_max_retransmits), INTEGER(1, 100), .fallback = "8",
	  .help = "The number of timeouts in a row, over all its paths, that an SCTP association survives; one "
		  "more, and the link fails." },
	{ ONE(receive_window), INTEGER(8192, 1048576), .fallback = "262144",
	  .help = "The SCTP receive window: how many bytes the peer may send before it must wait for an "
		  "acknowledgement." },
	{ ONE(streams), INTEGER(2, MAX_STREAMS), .fallback = "17",
	  .help = "The number of outbound SCTP streams that this node asks for. In M3UA, stream 0 carries "
		  "management, and traffic is spread over the others by SLS." },
	{ ONE(dscp), INTEGER(0, 63), .fallback = "0",
	  .help = "The Differentiated Services code point (DSCP) in the IP header of the packets that the links "
		  "send." },
	{ ONE(bundling), BOOLEAN, .fallback = "on",
	  .help = "When on, messages that are ready at the same moment share one SCTP packet on a `dpdk` link. "
		  "No message is ever delayed to fill a packet." },
	{ 0 },
} };
#undef OWNER

#define OWNER struct linkset_config
const struct section linkset_section = { .options = (const struct setting[]){
	{ ONE(name), REQUIRED,
	  .help = "The name of the linkset, by which routes, screening entries, logs and reports refer to it." },
	{ ONE(domain), .type = OPTION_DOMAIN,
	  .help = "The point code domain of the linkset; those ending in `_s` are the spare ones. Here and in "
		  "every other section, `domain` may be left out if the node has point codes in only one domain." },
	{ ONE(point_code), .type = OPTION_POINT_CODE, REQUIRED,
	  .help = "The point code of the adjacent node. A route of cost 0 to that node over this linkset is "
		  "implied." },
	{ ONE(local_point_code), .type = OPTION_POINT_CODE,
	  .help = "The point code by which the adjacent node knows this node. By default, the true point code of "
		  "the domain; any other must be among `node.secondary_point_codes`." },
	{ STATUS_OPTION("status"),
	  .help = "The administrative state of the linkset. While it is `offline`, none of its links connects or "
		  "accepts a connection." },
	{ ONE(sccpmsgcnv), CHOICE(sccp_conversion_names), .fallback = "none",
	  .help = "Converts the SCCP messages whose DPC is the adjacent node. `udt2xudt` makes XUDT of UDT, in "
		  "segments past 272 octets. `xudt2udt` makes UDT of an XUDT that is not a segment, and drops "
		  "its optional part." },
	{ ONE(aliases), SECTION(alias_section),
	  .help = "The point code by which the nodes of each other ITU domain know the adjacent node. A message "
		  "that is sent to an alias crosses into the linkset's domain." },
	{ ONE(homescp), SWITCH,
	  .help = "Marks the adjacent node as a home SCP. Info Analyzed Relay serves a message that has no "
		  "called global title only if its DPC is a home SCP." },
	{ ONE(protocol), CHOICE(protocol_names), .fallback = "m3ua",
	  .help = "The SIGTRAN adaptation layer of the links: M3UA (RFC 4666), or M2PA (RFC 4165) with MTP3 "
		  "above it." },
	{ ONE(role), CHOICE(role_names), .fallback = "sg",
	  .help = "This node's role in M3UA. An `sg` (signalling gateway) waits for the peer's ASP Up and ASP "
		  "Active, and an `asp` sends them. An `ipsp` sends them on links that connect, and waits for "
		  "them on links that listen." },
	{ .name = "exchange", MEMBER(OWNER, double_exchange), CHOICE(exchange_names), .fallback = "single",
	  .help = "For `role: ipsp`. In a `single` exchange, one ASP Active starts the traffic in both directions. "
		  "In a `double` exchange, each end sends ASP Up and ASP Active for the traffic that it receives." },
	{ ONE(traffic_mode), CHOICE(traffic_mode_names),
	  .help = "The M3UA traffic mode: `override` uses one active link, `loadshare` spreads messages over the "
		  "active links by SLS, and `broadcast` sends each message on all of them. By default, the mode "
		  "that the first peer asks for, or else `loadshare`." },
	{ .name = "routing_context", MEMBER(OWNER, address.routing_context), INTEGER(0, UINT32_MAX),
	  .help = "The M3UA routing context that is sent with each message. An incoming message that names a "
		  "different routing context is refused with an ERR." },
	{ ONE(local_routing_context), INTEGER(0, UINT32_MAX),
	  .help = "For `exchange: double`: the routing context that this node names in its own ASP Active, and "
		  "expects in incoming DATA. By default `routing_context`, or the one learnt by `registration`." },
	{ ONE(routing_key), SECTION(routing_key_section),
	  .help = "Narrows the M3UA linkset's routes to the messages with these service indicators, called "
		  "subsystems and originating point codes. If left out, the linkset takes any message." },
	{ ONE(local_routing_key), SECTION(local_routing_key_section),
	  .help = "With `registration`, narrows the routing key that this node registers for its own point code "
		  "to these service indicators and originating point codes." },
	{ .name = "network_appearance", MEMBER(OWNER, address.network_appearance),
	  INTEGER(0, UINT32_MAX),
	  .help = "The M3UA network appearance that is sent with each message. An incoming message that names a "
		  "different network appearance is refused with an ERR." },
	{ ONE(asp_identifier), INTEGER(0, UINT32_MAX - MAX_LINKS_PER_LINKSET),
	  .help = "The ASP identifier that this node sends in ASP Up on the first link. Each further link sends "
		  "the next higher number." },
	{ ONE(check_asp_identifier), SWITCH,
	  .help = "When on, an ASP Up is refused if it has no ASP identifier, or one that the peer on another link "
		  "of the linkset has." },
	{ ONE(accept_stream_0), SWITCH,
	  .help = "When on, M3UA DATA is accepted on SCTP stream 0, which RFC 4666 forbids. When off, such DATA is "
		  "refused with an ERR, unless the association has only one stream in either direction." },
	{ ONE(registration), BOOLEAN, .fallback = "off",
	  .help = "Turns on M3UA dynamic registration. As an ASP, this node registers its point code and learns "
		  "its routing context from the answer. As an SG, it accepts the peer's registration and gives "
		  "out `routing_context`." },
	{ ONE(heartbeat_ms), INTEGER(0, 600000), .fallback = "0",
	  .help = "Milliseconds between the M3UA heartbeats (BEAT) on each link, or 0 to send none. A link is "
		  "closed when two in a row get no answer of any kind." },
	{ ONE(ack_ms), INTEGER(50, 60000), .fallback = "2000",
	  .help = "The M3UA timer T(ack): milliseconds after which an unanswered ASP Up, ASP Active or "
		  "registration is sent again. In `override` mode, the next link is asked instead." },
	{ ONE(recovery_ms), INTEGER(0, 60000), .fallback = "2000",
	  .help = "The recovery timer T(r): milliseconds for which messages that have no other route are held "
		  "after the linkset loses its last active link. If no link is active by then, the held messages "
		  "are lost." },
	{ ONE(queue_kb), INTEGER(16, 1048576), .fallback = "1024",
	  .help = "Kilobytes that may wait to be sent on one link. Above this the link is full, and the node "
		  "stops reading from the links whose traffic feeds it." },
	{ ONE(congestion_ms), INTEGER(0, 60000), .fallback = "2000",
	  .help = "Milliseconds for which a full link (see `queue_kb`) may hold back the links that feed it. "
		  "After that those links are read again, messages for the full linkset are discarded, and their "
		  "senders get SCON or TFC." },
	{ ONE(worker), INTEGER(0, MAX_WORKERS - 1),
	  .help = "The number of the worker thread that serves this linkset, counted from 0. By default, the "
		  "linksets are given to the workers in turn." },
	{ ONE(sctp), SECTION(sctp_section),
	  .help = "SCTP timers and limits for this linkset alone. A key that is left out keeps its value from "
		  "the top-level `sctp` section." },
	{ ONE(m2pa), SECTION(m2pa_section),
	  .help = "The timers of M2PA and of the MTP3 above it, for a linkset with `protocol: m2pa`." },
	{ ONE(mtp), SECTION(mtp_section),
	  .help = "Network indicators, rate limits and the spreading of SLS values, for either protocol. A "
		  "reload changes them without disturbing the links." },
	{ MANY(links, 0), SECTION(link_section), .max_count = MAX_LINKS_PER_LINKSET,
	  .help = "The links to the adjacent node, each of which is one SCTP association or TCP connection." },
	{ ONE(links_of),
	  .help = "In place of `links`: the name of another M3UA linkset whose associations this one shares, as a "
		  "further application server with a `routing_context` of its own." },
	{ 0 },
} };
#undef OWNER
/* clang-format on */

static void check_sctp(struct loader *loader, const struct sctp_config *sctp)
{
	if (sctp->origin.node && origin_sound(&sctp->origin) && sctp->rto_min_ms > sctp->rto_max_ms)
		loader_error(loader, &sctp->origin, "rto_min_ms",
			     "rto_min_ms (%u) is above rto_max_ms (%u)", sctp->rto_min_ms,
			     sctp->rto_max_ms);
}

static void check_links_given(struct loader *loader, const struct linkset_config *linkset)
{
	const struct origin *origin = &linkset->origin;

	if (linkset->links.count || origin_has(origin, "links_of") || !origin->node ||
	    origin->node->kind != YAML_KIND_MAP)
		return;
	if (origin_has(origin, "links"))
		loader_error(loader, origin, "links", "it needs at least one entry");
	else
		loader_error(
			loader, origin, NULL,
			"\"links\" is missing: give the links to the adjacent node, or share those of another linkset with \"links_of\"");
}

static void check_linkset(struct loader *loader, struct linkset_config *linkset)
{
	struct config *config = loader->config;

	for (const struct linkset_config *other = config->linksets.items; other < linkset; other++)
		if (other->name && linkset->name && strcmp(other->name, linkset->name) == 0)
			loader_error(loader, &linkset->origin, "name",
				     "the linkset on line %u has this name too",
				     other->origin.line);
	require_domain(loader, &linkset->origin, linkset->domain);
	if (linkset->worker >= (int32_t)config->dataplane.workers)
		loader_error(loader, &linkset->origin, "worker", "the workers are numbered 0 to %u",
			     config->dataplane.workers - 1);
	check_sctp(loader, &linkset->sctp);
	check_links_given(loader, linkset);
	compile_mtp(loader, linkset);
	if (linkset->protocol == PROTOCOL_M2PA)
		check_m2pa(loader, linkset);
}

void compile_linksets(struct loader *loader)
{
	struct config *config = loader->config;

	check_sctp(loader, &config->sctp);
	LIST_EACH(linkset, config->linksets) {
		linkset->index = (uint16_t)(linkset - config->linksets.items);
		section_inherit(&sctp_section, &linkset->sctp, &config->sctp);
		check_linkset(loader, linkset);
		linkset->worker_is_named = linkset->worker >= 0;
		if (!linkset->worker_is_named)
			linkset->worker = (int32_t)(linkset->index % config->dataplane.workers);
	}
}

const struct linkset_config *resolve_linkset(struct loader *loader, const struct origin *origin,
					     const char *key, const char *name)
{
	struct guess guess;

	if (!name)
		return NULL;
	LIST_EACH(linkset, loader->config->linksets)
		if (linkset->name && strcmp(linkset->name, name) == 0)
			return linkset;
	guess = (struct guess){ .given = name };
	LIST_EACH(linkset, loader->config->linksets)
		if (linkset->name)
			guess_offer(&guess, linkset->name);
	refuse_name(loader, origin, key, "linkset", &guess);
	return NULL;
}
