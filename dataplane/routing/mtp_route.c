#include "dataplane/routing/mtp_route.h"

#include "dataplane/routing/crossing.h"
#include "dataplane/routing/routing_key.h"
#include "dataplane/routing/screening.h"
#include "dataplane/routing/trouble.h"

/* A member of a cluster or network is no better off than its group. */
static SELDOM enum route_state member_state(const struct network_status *status,
					    const struct destination *member, uint16_t linkset)
{
	struct point_code pc = member->point_code;
	enum route_state worst = route_state(status, linkset, pc);

	for (unsigned level = 0; level < member->levels; level++) {
		pc = point_code_parent(pc);
		worst = MAX_OF(worst, route_state(status, linkset, pc));
	}
	return worst;
}

enum rank mtp_rank(const struct network_status *status, const struct destination *destination,
		   uint32_t route)
{
	uint16_t linkset = destination->routes[route].linkset;
	enum rank rank = linkset_rank(status, linkset);
	enum route_state state = UNLIKELY(destination->levels)
					 ? member_state(status, destination, linkset)
					 : route_state(status, linkset, destination->point_code);

	if (UNLIKELY(state != ROUTE_ALLOWED))
		return state == ROUTE_PROHIBITED ? RANK_UNUSABLE : MIN_OF(rank, RANK_RESTRICTED);
	return rank;
}

OUT_OF_LINE struct reach mtp_reach(const struct network_status *status,
				   const struct destination *destination)
{
	enum rank best = RANK_UNUSABLE;
	uint16_t routes = 0;
	uint16_t cost = 0;

	if (destination->kind != DESTINATION_REMOTE)
		return (struct reach){ is_withdrawn(status, destination) ? ROUTE_PROHIBITED
									 : ROUTE_ALLOWED,
				       0 };
	destination = destination_itself(destination);
	for (uint32_t i = 0; i < destination->route_count; i++) {
		enum rank rank = mtp_rank(status, destination, i);

		if (rank > best) {
			best = rank;
			cost = destination->routes[i].cost;
			routes = 0;
		}
		if (rank == best && rank != RANK_UNUSABLE && destination->routes[i].cost == cost)
			routes |= 1U << i;
	}
	return (struct reach){ best <= RANK_STARTING	 ? ROUTE_PROHIBITED
			       : best == RANK_RESTRICTED ? ROUTE_RESTRICTED
							 : ROUTE_ALLOWED,
			       routes };
}

/* Links are chosen by the low bits of the SLS, so routes of one cost go by the high ones of its
 * first four. This gives the SLS's own route among those that cost as much as `member`. */
static unsigned own_route(const struct destination *destination, unsigned member, uint8_t sls)
{
	const struct route *routes = destination->routes;
	unsigned first = member;
	unsigned end = member;

	while (first > 0 && routes[first - 1].cost == routes[member].cost)
		first--;
	while (end < destination->route_count && routes[end].cost == routes[member].cost)
		end++;
	return first + (sls & 15U) * (end - first) / 16;
}

/* Only the SLS values of a route that is out move to the others. */
static unsigned share(const struct destination *destination, unsigned usable, uint8_t sls)
{
	unsigned first = (unsigned)__builtin_ctz(usable);
	unsigned own;

	if (usable == 1U << first)
		return first;
	own = own_route(destination, first, sls);
	if (usable >> own & 1)
		return own;
	for (unsigned skip = sls % (unsigned)__builtin_popcount(usable); skip > 0; skip--)
		usable &= usable - 1;
	return (unsigned)__builtin_ctz(usable);
}

enum reason mtp_choose_linkset(const struct network_status *status,
			       const struct destination *destination, uint8_t sls,
			       uint16_t *linkset)
{
	unsigned usable = destination->route_count == 1
				  ? mtp_rank(status, destination, 0) != RANK_UNUSABLE
				  : mtp_reach(status, destination).routes;

	if (!usable)
		return REASON_ROUTE_UNAVAILABLE;
	*linkset = destination->routes[share(destination, usable, sls)].linkset;
	return linkset_discard_level(status, *linkset) ? REASON_ROUTE_CONGESTED : REASON_NONE;
}

static bool is_changing(const struct network_status *status, const struct destination *destination,
			uint32_t route, usec_t now)
{
	uint16_t linkset = destination->routes[route].linkset;
	const usec_t *until = status->linksets[linkset].changing_until;

	return now < shared_time(&until[CHANGE_OF_LINKSET]) ||
	       (now < shared_time(&until[CHANGE_OF_ROUTES]) &&
		(status_map_get(&status->routes, route_key(linkset, destination->point_code)) &
		 ROUTE_CHANGING));
}

/* Then the SLS values that are its own may have been on any other route a moment ago. */
static bool has_just_changed(const struct network_status *status, uint16_t linkset, usec_t now)
{
	const usec_t *until = status->linksets[linkset].changing_until;

	return now < MAX_OF(shared_time(&until[CHANGE_OF_LINKSET]),
			    shared_time(&until[CHANGE_OF_ROUTES])) +
			     LONGEST_CHANGE;
}

OUT_OF_LINE bool mtp_must_wait(const struct network_status *status,
			       const struct destination *destination, uint8_t sls, usec_t now)
{
	unsigned usable = destination->route_count > 1 ? mtp_reach(status, destination).routes : 0;
	const struct route *routes = destination->routes;
	unsigned chosen;

	if (!usable)
		return false;
	chosen = share(destination, usable, sls);
	/* Any route that the SLS could have come from counts, and no worse one. */
	for (uint32_t i = 0; i < destination->route_count; i++)
		if (is_changing(status, destination, i, now) &&
		    (i == chosen || routes[i].cost < routes[chosen].cost ||
		     mtp_rank(status, destination, chosen) != RANK_ALLOWED ||
		     has_just_changed(status, routes[chosen].linkset, now) ||
		     (routes[i].cost == routes[chosen].cost &&
		      chosen != own_route(destination, chosen, sls))))
			return true;
	return false;
}

/* The last step, once a route has been chosen or `problem` has been met. */
static enum reason conclude(struct engine *engine, struct message *message,
			    const struct destination *destination, enum reason problem)
{
	if (UNLIKELY(problem ? problem == REASON_ROUTE_CONGESTED : any_trouble(engine->status)))
		problem = trouble_meet(engine, message);
	if (!problem)
		TRACE(message, "route", "{} is reached by linkset {} ({})", destination->point_code,
		      engine->config->linksets.items[message->egress].name,
		      engine->config->linksets.items[message->egress].origin);
	return problem;
}

static enum reason choose_route(struct engine *engine, struct message *message,
				const struct destination *destination, bool transferred)
{
	return conclude(engine, message, destination,
			destination->keyed
				? routing_key_route(engine, message, destination, transferred)
				: mtp_choose_linkset(engine->status, destination, message->msu.sls,
						     &message->egress));
}

/* A message that cannot leave is put back, since it may yet be returned or sent elsewhere. */
static OUT_OF_LINE enum reason route_across(struct engine *engine, struct message *message,
					    const struct destination *destination, bool transferred)
{
	const struct msu before = message->msu;
	const struct sccp sccp = message->sccp;
	enum reason problem = cross_domains(engine, message, destination, transferred);

	if (!problem)
		problem = choose_route(engine, message, destination, transferred);
	if (problem) {
		message->msu = before;
		message->sccp = sccp;
	} else if (!transferred) {
		message->msu.opc =
			engine->config->linksets.items[message->egress].local_point_code.value;
	}
	return problem;
}

static OUT_OF_LINE enum reason route_indirectly(struct engine *engine, struct message *message,
						const struct destination *destination)
{
	const struct msu *msu = &message->msu;
	/* What is translated or answered here gets its OPC only once its route is known. */
	bool transferred =
		message->in_transit && point_code_equal(msu_dpc(msu), msu_dpc(&message->received));
	struct destination member;

	if (destination->alias_of ||
	    (destination->among_aliases && msu->domain != message->received.domain))
		return route_across(engine, message, destination_itself(destination), transferred);
	if (point_code_open_bits(destination->point_code))
		TRACE(message, "route", "{} has the routes of {}", msu_dpc(msu),
		      destination->point_code);
	return choose_route(engine, message,
			    destination_of_member(destination, msu_dpc(msu), &member), transferred);
}

enum reason mtp_route(struct engine *engine, struct message *message,
		      const struct destination *destination)
{
	enum reason problem = REASON_UNKNOWN_DPC;

	if (destination && destination->kind == DESTINATION_REMOTE) {
		if (UNLIKELY(destination->indirect))
			return route_indirectly(engine, message, destination);
		problem = mtp_choose_linkset(engine->status, destination, message->msu.sls,
					     &message->egress);
	}
	return conclude(engine, message, destination, problem);
}

uint32_t mtp_origin_on(const struct config *config, struct point_code origin, uint16_t linkset)
{
	const struct linkset_config *by = &config->linksets.items[linkset];
	const struct destination *own;

	if (origin.value == by->local_point_code.value)
		return origin.value;
	own = config_destination(config, origin);
	return own && (own->kind == DESTINATION_TRUE_POINT_CODE ||
		       own->kind == DESTINATION_SECONDARY_POINT_CODE)
		       ? by->local_point_code.value
		       : origin.value;
}

OUT_OF_LINE void mtp_transfer(struct engine *engine, struct message *message, enum outcome outcome)
{
	enum reason problem = mtp_route(engine, message,
					config_destination(engine->config, msu_dpc(&message->msu)));

	message->outcome = outcome;
	if (problem)
		engine_discard(engine, message, problem);
}

bool mtp_receive(struct engine *engine, struct message *message)
{
	const struct msu *msu = &message->msu;
	const struct destination *destination = config_destination(engine->config, msu_dpc(msu));
	enum screen_action action = SCREEN_ALLOW;

	TRACE(message, "mtp", "from {} to {} in {}, service indicator {}, SLS {}", msu_opc(msu),
	      msu_dpc(msu), domain_names[msu->domain], msu->si, msu->sls);
	if (UNLIKELY(engine->config->screening.count))
		action = screen_message(engine, message);
	message->in_transit = !destination || destination->kind == DESTINATION_REMOTE;
	if (action == SCREEN_DISCARD) {
		engine_discard(engine, message, REASON_SCREENED);
	} else if (msu->si == SI_SCCP &&
		   (!message->in_transit || action == SCREEN_SCCP || message->screen ||
		    engine->config->stpopts.mtp_routed_sccp)) {
		return true;
	} else if (!message->in_transit) {
		engine_discard(engine, message, REASON_UNKNOWN_USER_PART);
	} else {
		mtp_transfer(engine, message, OUTCOME_ROUTED);
		if (message_leaves(message))
			engine_note(engine, message, REASON_MTP_ROUTED);
	}
	return false;
}
