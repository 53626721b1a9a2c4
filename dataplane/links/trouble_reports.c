/* Reports of congestion and of absent user parts, on their way from one linkset to the others. */
#include "dataplane/links/link.h"

#include "dataplane/routing/mtp_route.h"

void trouble_send(struct link_layer *layer, uint16_t linkset, struct trouble trouble, uint32_t to)
{
	struct mtp3_management management = trouble_as_management(trouble);
	struct msu msu = { .opc = layer->config->linksets.items[linkset].local_point_code.value,
			   .dpc = to,
			   .domain = trouble.about.domain };
	uint8_t buffer[MTP3_MAX_MANAGEMENT];
	struct writer out = WRITER(buffer);

	mtp3_management_put(&out, &msu, &management);
	layer->owner->send(layer->context, linkset, &msu);
}

static bool leads_to(const struct destination *destination, uint16_t linkset)
{
	for (uint32_t i = 0; i < destination->route_count; i++)
		if (destination->routes[i].linkset == linkset)
			return true;
	return false;
}

static bool has_asps(const struct linkset_config *linkset)
{
	return linkset->protocol == PROTOCOL_M3UA && linkset->role == ROLE_SG;
}

/* RFC 4666 4.5.1. Other senders are told when their next message comes. */
static void tell_asps(struct link_layer *layer, const struct destination *destination,
		      struct trouble trouble)
{
	LIST_EACH(linkset, layer->config->linksets)
		if (has_asps(linkset) && !leads_to(destination, linkset->index) &&
		    linkset_state(layer->status, linkset->index) == LINKSET_UP &&
		    config_code_in(layer->config, linkset->domain, &trouble.about))
			trouble_send(layer, linkset->index, trouble, linkset->point_code.value);
}

/* A peer on M3UA is believed only about what lies behind it. */
static const struct destination *subject_of(const struct link *link, struct trouble trouble)
{
	const struct destination *destination =
		config_destination(link->linkset->layer->config, trouble.about);

	if (!destination || destination->kind != DESTINATION_REMOTE || destination->alias_of)
		return NULL;
	return speaks_m2pa(link->linkset) || route_bit(destination, link->linkset) ? destination
										   : NULL;
}

void trouble_learn(struct link *link, struct trouble trouble)
{
	const struct destination *destination = subject_of(link, trouble);
	struct link_layer *layer = link->linkset->layer;

	if (trouble.stands)
		link_report_about(link,
				  trouble.si == TROUBLE_CONGESTION ? REASON_REMOTE_CONGESTION
								   : REASON_REMOTE_USER_UNAVAILABLE,
				  trouble.about.value);
	/* Without levels there is no message for the end of congestion. */
	if (destination && trouble_note(layer->status, trouble, layer->now) &&
	    (trouble.stands || trouble.about.domain == DOMAIN_ANSI))
		tell_asps(layer, destination, trouble);
}

/* RFC 4666 3.4.4. An ASP has heard already. */
void trouble_forward(struct link *link, struct trouble trouble, uint32_t to)
{
	struct link_layer *layer = link->linkset->layer;
	const struct destination *concerned =
		config_destination(layer->config, (struct point_code){ to, trouble.about.domain });
	uint16_t linkset;

	if (!trouble.stands || !subject_of(link, trouble))
		return;
	if (concerned && concerned->alias_of) {
		concerned = concerned->alias_of;
		to = concerned->point_code.value;
	}
	if (concerned &&
	    config_code_in(layer->config, concerned->point_code.domain, &trouble.about) &&
	    concerned->kind == DESTINATION_REMOTE &&
	    mtp_choose_linkset(layer->status, concerned, 0, &linkset) != REASON_ROUTE_UNAVAILABLE &&
	    linkset != link->id.linkset && !has_asps(&layer->config->linksets.items[linkset]))
		trouble_send(layer, linkset, trouble, to);
}
