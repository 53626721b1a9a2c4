/* The options of a linkset that are about M2PA and MTP3. */
#include "config/network/sections.h"

static const char *const foreign_indicator_names[] = { "correct", "discard", "pass", NULL };
static const char *const random_sls_names[] = { "off", "class0", NULL };

/* clang-format off */
#define OWNER struct m2pa_config
const struct section m2pa_section = { .options = (const struct setting[]){
	{ ONE(t1_ms), INTEGER(10, 600000), .fallback = "45000",
	  .help = "M2PA timer T1: milliseconds to wait for the peer's Link Status Ready once proving has ended. "
		  "If it runs out, the alignment fails." },
	{ ONE(t2_ms), INTEGER(10, 600000), .fallback = "10000",
	  .help = "M2PA timer T2: milliseconds to wait for the peer's Link Status Alignment, and then again for "
		  "its Link Status Proving. If it runs out, the alignment fails." },
	{ ONE(t4n_ms), INTEGER(10, 600000), .fallback = "8000",
	  .help = "M2PA timer T4: the normal proving period in milliseconds, which a link goes through before it "
		  "enters service." },
	{ ONE(t4e_ms), INTEGER(10, 600000), .fallback = "500",
	  .help = "M2PA timer T4: the emergency proving period in milliseconds. It replaces `t4n_ms` while no "
		  "link of the linkset is active, or when the peer asks for emergency proving." },
	{ ONE(t6_ms), INTEGER(10, 600000), .fallback = "4500",
	  .help = "M2PA timer T6: milliseconds that the peer may stay busy before the link is taken out of "
		  "service." },
	{ ONE(t7_ms), INTEGER(10, 600000), .fallback = "2000",
	  .help = "M2PA timer T7: milliseconds to wait for the acknowledgement of a message before the link is "
		  "taken out of service." },
	{ ONE(link_test_ms), INTEGER(10, 600000), .fallback = "30000",
	  .help = "Milliseconds between the signalling link tests (SLTM) that are sent on a link in service." },
	{ ONE(restart_ms), INTEGER(0, 600000), .fallback = "1000",
	  .help = "Milliseconds that the first link of the linkset to come into service waits for the peer's "
		  "traffic restart allowed (TRA) before it carries any traffic. See also `t21_ms`." },
	{ ONE(t21_ms), INTEGER(0, 600000), .fallback = "64000",
	  .help = "Q.704's timer T21: milliseconds for which an adjacent node that could not be reached counts as "
		  "restarting, unless it sends TRA. Until then it gets only traffic that has no other route. Set "
		  "0 for a peer that never sends TRA." },
	{ 0 },
} };
#undef OWNER

#define OWNER struct mtp_config
const struct section mtp_section = { .options = (const struct setting[]){
	{ ONE(network_indicator), INTEGER(0, 3),
	  .help = "The network indicator (NI) that messages carry on this linkset. By default, that of the "
		  "linkset's domain: 0 for `itui`, 1 for `itui_s`, 3 for `itun_s` and 2 for the others." },
	{ ONE(foreign_indicator), CHOICE(foreign_indicator_names), .fallback = "correct",
	  .help = "What becomes of an incoming message with another network indicator. `correct` gives it the "
		  "right one, `discard` drops it, and `pass` leaves it as it is. Route management with another "
		  "indicator is dropped unless this is `pass`." },
	{ ONE(randsls), CHOICE(random_sls_names), .fallback = "off",
	  .help = "With `class0`, each unsegmented SCCP class 0 message that comes in on this linkset gets a "
		  "random SLS. Use it when the peer sends few SLS values, or only even ones, so that some "
		  "outgoing links stay idle." },
	{ ONE(max_rate_in), INTEGER(0, 10000000), .fallback = "0",
	  .help = "The most messages a second that the node accepts from this linkset, or 0 for no limit. The "
		  "excess is discarded as `rate_limited`, and its sender gets SCON or TFC." },
	{ ONE(max_rate_out), INTEGER(0, 10000000), .fallback = "0",
	  .help = "The most messages a second that the node sends on this linkset, or 0 for no limit. Above it "
		  "the linkset counts as congested: the excess is discarded as `route_congested`, and its sender "
		  "gets SCON or TFC." },
	{ ONE(management_as_data), BOOLEAN, .fallback = "off",
	  .help = "When on, MTP3 management and test messages between other nodes pass over this M3UA linkset "
		  "as DATA, in both directions. RFC 4666 forbids that, so use it only for a peer that depends on "
		  "it." },
	{ ONE(route_audit), BOOLEAN, .fallback = "on",
	  .help = "When on, an M3UA link with `role: asp` sends a DAUD for each destination behind the linkset "
		  "when it becomes active. Turn it off for a gateway that answers audits wrongly." },
	{ 0 },
} };
#undef OWNER
/* clang-format on */

void check_m2pa(struct loader *loader, struct linkset_config *linkset)
{
	static const char *const m3ua_keys[] = {
		"role",		  "traffic_mode", "routing_context", "network_appearance",
		"asp_identifier", "registration", "heartbeat_ms"
	};
	static const char *const m3ua_mtp_keys[] = { "management_as_data", "route_audit" };
	uint32_t codes = 0;

	for (size_t i = 0; i < ARRAY_SIZE(m3ua_keys); i++)
		if (origin_has(&linkset->origin, m3ua_keys[i]))
			loader_error(loader, &linkset->origin, m3ua_keys[i],
				     "it is for M3UA, and this linkset is M2PA");
	for (size_t i = 0; i < ARRAY_SIZE(m3ua_mtp_keys); i++)
		if (origin_has(&linkset->mtp.origin, m3ua_mtp_keys[i]))
			loader_error(loader, &linkset->mtp.origin, m3ua_mtp_keys[i],
				     "it is for M3UA, and this linkset is M2PA");
	LIST_EACH(link, linkset->links) {
		if (link->slc < 0)
			link->slc =
				(int16_t)((link - linkset->links.items) % MAX_LINKS_PER_LINKSET);
		if (codes >> link->slc & 1)
			loader_error(loader, &link->origin, "slc",
				     "another link of the linkset has the code %d", link->slc);
		if (link->transport == TRANSPORT_TCP)
			loader_error(loader, &link->origin, "transport",
				     "M2PA needs SCTP: use dpdk or sctp");
		codes |= 1U << link->slc;
	}
}

void compile_mtp(struct loader *loader, struct linkset_config *linkset)
{
	if (linkset->mtp.network_indicator < 0 && (unsigned)linkset->domain < DOMAIN_COUNT)
		linkset->mtp.network_indicator = domain_network_indicator(linkset->domain);
	LIST_EACH(link, linkset->links)
		if (link->inhibit && linkset->protocol == PROTOCOL_M3UA)
			loader_error(loader, &link->origin, "inhibit",
				     "only an M2PA link can be inhibited; use status: offline");
		else if (link->inhibit && linkset->domain == DOMAIN_ITUN16)
			loader_error(loader, &link->origin, "inhibit",
				     "itun16 has no inhibiting; use status: offline");
	/* Japan has no TRA to wait for. */
	if (linkset->domain == DOMAIN_ITUN16 && !origin_has(&linkset->m2pa.origin, "t21_ms"))
		linkset->m2pa.t21_ms = 0;
}
