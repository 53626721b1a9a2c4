/* M3UA's signalling network management: DUNA, DAVA, DRST, DAUD, SCON and DUPU (RFC 4666 4.5). */
#include "dataplane/links/m3ua/m3ua_link.h"

#include "dataplane/routing/mtp_route.h"

/* Each may have a mask that makes us go through every destination. */
#define MOST_AFFECTED 256
#define POINT_CODE_MASK 0xffffffU
#define POINT_CODE_BITS 24
#define HIGHEST_LEVEL 3
#define HIGHEST_USER_PART 15

static const enum m3ua_kind kind_of_state[] = {
	[ROUTE_ALLOWED] = M3UA_DAVA, [ROUTE_RESTRICTED] = M3UA_DRST, [ROUTE_PROHIBITED] = M3UA_DUNA
};

static struct writer *begin_news(struct m3ua_out *out, const struct link *link, enum m3ua_kind kind,
				 uint32_t affected)
{
	m3ua_put_address(m3ua_begin(out, kind), link->m3ua.address);
	tlv_put_u32(&out->writer, M3UA_AFFECTED_POINT_CODE, affected);
	return &out->writer;
}

static void send_news(struct link *link, enum m3ua_kind kind, uint32_t affected)
{
	struct m3ua_out out;

	begin_news(&out, link, kind, affected);
	m3ua_finish(link, &out);
}

/* RFC 4666 3.4.1: the mask is the number of open bits. */
static uint32_t with_mask(struct point_code_block block)
{
	return (uint32_t)block.open_bits << POINT_CODE_BITS | block.base.value;
}

/* An SG tells every active ASP, and an ASP only asks. */
void m3ua_tell(struct linkset *linkset, const struct route_news *news)
{
	if (linkset->config->role != (news->is_question ? ROLE_ASP : ROLE_SG))
		return;
	LINKS_OF(link, linkset)
		if (link->active && (!news->is_question || news->on >> link->id.link & 1))
			send_news(link, news->is_question ? M3UA_DAUD : kind_of_state[news->state],
				  with_mask(block_of(news->about)));
}

/* `concerned` is the node whose message met the congestion. Only an ASP names it. */
static void send_trouble(struct link *link, struct trouble trouble, int64_t concerned)
{
	struct m3ua_out out;

	if (trouble.si != TROUBLE_CONGESTION) {
		tlv_put_u32(begin_news(&out, link, M3UA_DUPU, trouble.about.value), M3UA_USER_CAUSE,
			    (uint32_t)trouble.detail << 16 | trouble.si);
	} else {
		begin_news(&out, link, M3UA_SCON, trouble.about.value);
		if (concerned != M3UA_ABSENT && link->linkset->config->role == ROLE_ASP)
			tlv_put_u32(&out.writer, M3UA_CONCERNED_DESTINATION, (uint32_t)concerned);
		if (trouble.detail || trouble.about.domain == DOMAIN_ANSI)
			tlv_put_u32(&out.writer, M3UA_CONGESTION, trouble.detail);
	}
	m3ua_finish(link, &out);
}

/* The SG stands in for the ASP's MTP3, so it remembers a report, to answer audits. */
static void note_passing(struct link_layer *layer, struct trouble trouble)
{
	const struct destination *destination = config_destination(layer->config, trouble.about);

	if (destination && destination->alias_of)
		trouble.about = destination->alias_of->point_code;
	if (destination && destination->kind == DESTINATION_REMOTE)
		trouble_note(layer->status, trouble, layer->now);
}

/* RFC 4666 1.4.3.2: MTP3 management ends here, and goes on as M3UA's own where that has the like.
 */
bool m3ua_manage(struct linkset *linkset, const struct msu *msu)
{
	bool is_own = mtp_is_own(linkset->layer->config, msu_opc(msu));
	struct mtp3_management management;
	struct trouble trouble;
	bool parsed = mtp3_management_parse(&management, msu) && !management.test;

	if (linkset->mtp.management_as_data && !is_own)
		return false;
	if (parsed && is_own && management.heading == HEADING_RCT) {
		m3ua_tell(linkset, &(struct route_news){ msu_dpc(msu), .is_question = true,
							 .on = ALL_LINKS });
	} else if (parsed && trouble_from_management(&trouble, &management, msu->domain) &&
		   (trouble.si == TROUBLE_CONGESTION || linkset->config->role == ROLE_SG)) {
		if (!is_own)
			note_passing(linkset->layer, trouble);
		LINKS_OF(link, linkset)
			if (link->active)
				send_trouble(link, trouble, msu->dpc);
	} else if (!is_own) {
		count(linkset->layer->reporter, REASON_MANAGEMENT_IGNORED);
	}
	return true;
}

static void answer_audit_of(struct link *link, struct point_code pc)
{
	const struct link_layer *layer = link->linkset->layer;
	const struct destination *destination =
		destination_itself(config_destination(layer->config, pc));
	enum route_state state = route_state_for(link->linkset, pc);
	uint16_t egress;

	if (state != ROUTE_PROHIBITED && destination && destination->kind == DESTINATION_REMOTE &&
	    mtp_choose_linkset(layer->status, destination, 0, &egress) !=
		    REASON_ROUTE_UNAVAILABLE) {
		struct trouble congestion = congestion_toward(
			layer->status, destination->next_alias ? destination->point_code : pc,
			egress);

		congestion.about = pc;
		if (congestion.stands && !point_code_open_bits(pc))
			send_trouble(link, congestion, M3UA_ABSENT);
	}
	send_news(link, kind_of_state[state], with_mask(block_of(pc)));
}

/* False if the block holds no destination with that many open bits. */
static bool answer_audit_within(struct link *link, struct point_code_block block,
				unsigned open_bits)
{
	bool any = false;

	LIST_EACH(destination, link->linkset->layer->config->destinations)
		NAMES_OF(name, destination)
	if (point_code_open_bits(name->point_code) == open_bits &&
	    block_holds(block, name->point_code)) {
		answer_audit_of(link, name->point_code);
		any = true;
	}
	return any;
}

/*
 * A block is answered for each destination that is known in it, the widest first. It is answered
 * as a whole if it is part of a cluster or network, or if nothing is known of it.
 */
static void answer_audit(struct link *link, struct point_code_block block)
{
	const struct destination *group;
	bool any;

	if (!block.open_bits) {
		answer_audit_of(link, block.base);
		return;
	}
	group = config_group_of(
		link->linkset->layer->config,
		point_code_group(block.base, MIN_OF(block.open_bits / CLUSTER_BITS * CLUSTER_BITS,
						    NETWORK_BITS)));
	if (group)
		send_news(
			link,
			kind_of_state[route_state_for(
				link->linkset, block.open_bits == CLUSTER_BITS
						       ? point_code_group(block.base, CLUSTER_BITS)
						       : group->point_code)],
			with_mask(block));
	any = answer_audit_within(link, block, NETWORK_BITS);
	any |= answer_audit_within(link, block, CLUSTER_BITS);
	any |= answer_audit_within(link, block, 0);
	if (!any && !group)
		send_news(link, M3UA_DUNA, with_mask(block));
}

/* RFC 4666 3.4.4: level 0 is no congestion, and a network without levels leaves the level out. */
static void on_congestion(struct link *link, struct bytes body, struct point_code_block block)
{
	struct link_layer *layer = link->linkset->layer;
	int64_t level = m3ua_find_u32(body, M3UA_CONGESTION);
	int64_t concerned = m3ua_find_u32(body, M3UA_CONCERNED_DESTINATION);
	struct trouble trouble = { block.base, TROUBLE_CONGESTION,
				   level == M3UA_ABSENT ? block.base.domain == DOMAIN_ANSI
							: (uint8_t)level,
				   level == M3UA_ABSENT || (uint8_t)level };

	if (!block.open_bits) {
		trouble_learn(link, trouble);
		if (concerned != M3UA_ABSENT)
			trouble_forward(link, trouble, concerned & POINT_CODE_MASK);
		return;
	}
	/* To pass a whole block on to every ASP would be a storm. The senders hear of it in turn.
	 */
	link_report_about(link, REASON_REMOTE_CONGESTION, block.base.value);
	LIST_EACH(destination, layer->config->destinations) {
		trouble.about = destination->point_code;
		if (block_holds(block, trouble.about) && !point_code_open_bits(trouble.about) &&
		    route_bit(destination, link->linkset))
			trouble_note(layer->status, trouble, layer->now);
	}
}

static void on_absent_user(struct link *link, struct bytes body, struct point_code about)
{
	uint32_t cause_and_user = (uint32_t)m3ua_find_u32(body, M3UA_USER_CAUSE);
	uint32_t cause = cause_and_user >> 16;

	trouble_learn(link, (struct trouble){ about, (uint8_t)cause_and_user,
					      cause <= CAUSE_INACCESSIBLE ? (uint8_t)cause
									  : CAUSE_UNKNOWN,
					      true });
}

static void act_on(struct link *link, const struct sigtran *message, struct point_code_block block)
{
	if (message->kind == M3UA_DAUD)
		answer_audit(link, block);
	else if (message->kind == M3UA_SCON)
		on_congestion(link, message->body, block);
	else if (message->kind == M3UA_DUPU)
		on_absent_user(link, message->body, block.base);
	else
		routes_learn(link, block,
			     message->kind == M3UA_DUNA	  ? ROUTE_PROHIBITED
			     : message->kind == M3UA_DRST ? ROUTE_RESTRICTED
							  : ROUTE_ALLOWED);
}

/* RFC 4666 3.4.4, 3.4.5 and 3.8.1 */
static enum m3ua_error check_values(const struct sigtran *message, struct bytes affected)
{
	int64_t user = m3ua_find_u32(message->body, M3UA_USER_CAUSE);
	int64_t level = m3ua_find_u32(message->body, M3UA_CONGESTION);

	if (message->kind == M3UA_SCON && level != M3UA_ABSENT && (uint8_t)level > HIGHEST_LEVEL)
		return M3UA_INVALID_PARAMETER_VALUE;
	if (message->kind != M3UA_DUPU)
		return M3UA_OK;
	if (user == M3UA_ABSENT)
		return M3UA_MISSING_PARAMETER;
	return (affected.len && affected.data[0]) || (uint16_t)user < SI_SCCP ||
			       (uint16_t)user > HIGHEST_USER_PART
		       ? M3UA_INVALID_PARAMETER_VALUE
		       : M3UA_OK;
}

enum m3ua_error m3ua_on_network(struct link *link, const struct sigtran *message)
{
	enum m3ua_error error;
	struct tlv affected;

	if (!m3ua_matches(link->linkset->address.network_appearance,
			  m3ua_find_u32(message->body, M3UA_NETWORK_APPEARANCE)))
		return M3UA_INVALID_NETWORK_APPEARANCE;
	if (!tlv_find(message->body, M3UA_AFFECTED_POINT_CODE, &affected))
		return M3UA_MISSING_PARAMETER;
	error = check_values(message, affected.value);
	for (size_t at = 0, blocks = 0; !error && at < affected.value.len && blocks < MOST_AFFECTED;
	     at += 4) {
		uint32_t entry = load_be32(affected.value.data + at);

		act_on(link, message,
		       (struct point_code_block){
			       { entry & POINT_CODE_MASK, link->linkset->config->domain },
			       (uint8_t)MIN_OF(entry >> POINT_CODE_BITS, POINT_CODE_BITS) });
		blocks += entry >> POINT_CODE_BITS != 0;
	}
	return error;
}
