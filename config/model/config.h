/* One configuration file as validated, compiled tables. Nothing in it changes once it is loaded. */
#pragma once

#include "config/model/atinp.h"
#include "config/model/idpr.h"
#include "config/model/inp.h"
#include "config/model/is41.h"
#include "config/model/network/links.h"
#include "config/model/network/screening.h"
#include "config/model/network/translation.h"
#include "config/model/network/tt_map.h"
#include "config/model/operation/database.h"
#include "config/model/operation/management.h"
#include "config/model/prepaid.h"
#include "config/model/records.h"
#include "config/model/sms.h"
#include "config/text/arena.h"

struct sccpopts {
	struct origin origin;
	uint32_t sst_ms;
	uint16_t max_sif;
	uint16_t reassembly_ms;
	bool reassembly;
	bool refuses_unreassembled;
	bool segmentation;
	uint8_t aclen;
	uint8_t cclen;
	bool intlunknnai;
	bool service_portability;
	bool igm;
	bool subdfrn;
	bool dngtzerofill;
	bool prefixes_all;
	LIST(const char *) srvcrelaymapset;

	struct key_map relay_sets; /* compiled: the set that a point code is a member of */
};

struct screening_lists {
	struct origin origin;
	struct idpr_lists idpr;
	struct idps_lists idps;
	struct iar_lists iar;
};

struct events_config {
	struct origin origin;
	uint32_t per_second;
	const char *capture;
	uint32_t capture_mb;
	bool as_json;
};

struct measurements_config {
	struct origin origin;
	const char *folder;
	uint32_t keep_days; /* 0 is no limit, here and in the next */
	uint32_t keep_mb;
	uint32_t rows;
	bool by_translation;
};

/* The parts that only a restart can change. `database` is one while it has a path. */
#define RESTART_KEYS 4
extern const char *const restart_key_names[RESTART_KEYS];

struct config {
	struct origin origin;
	int32_t version;
	LIST(const char *) include;
	struct node_config node;
	struct stpopts stpopts;
	struct sccpopts sccpopts;
	struct dataplane_config dataplane;
	struct sctp_config sctp;
	LIST(struct linkset_config) linksets;
	LIST(struct route_config) routes;
	LIST(struct tt_map) tt_maps;
	LIST(struct screen) screening;
	LIST(struct mated_set) mated_sets;
	LIST(struct loop_set) loop_sets;
	LIST(struct local_subsystem) subsystems;
	LIST(struct service_state) sccp_serv;
	LIST(struct gtt_action) gtt_actions;
	LIST(struct gtt_set) gtt;
	LIST(struct selector_config) selectors;
	struct screening_lists csl;
	struct npp_config npp;
	struct ttropts ttropts;
	struct ppsopts ppsopts;
	struct gsmopts gsmopts;
	struct gsmsmsopts gsmsmsopts;
	struct atinpqopts atinpqopts;
	struct inpopts inpopts;
	struct ainpopts ainpopts;
	struct is41opts is41opts;
	struct is41smsopts is41smsopts;
	struct tatropts tatropts;
	struct database_config database;
	struct management_config management;
	struct events_config events;
	struct measurements_config measurements;
	struct records_config records;

	/* Compiled from the above. */
	LIST(struct destination) destinations;
	struct key_map destination_map;
	const struct tt_map **tt_map_of; /* by linkset; NULL if there are no maps */
	struct selector_table gtt_table;
	struct selector_table selector_table;
	bool reads_tcap;	      /* screening, GTT or a mated set does */
	struct gtt_set **gtt_by_name; /* and a NULL */
	struct gtt_counts gtt_counts;
	bool has_chains; /* or actions: not every set is plain */
	bool throttles;
	bool has_large_gtt;
	bool converts_sccp;
	bool changes_calling; /* a translation or an action changes the calling address */
	bool translates_to_services;
	const struct service_state *service_states[DOMAIN_COUNT][SERVICE_COUNT];
	uint64_t restart_fingerprints[RESTART_KEYS];
	uint64_t machine_fingerprint; /* of the other sections that no client of the API may edit */

	const char *path;
	LIST(const char *) files; /* by the numbers that origins have; the first is `path` */
	struct arena arena;
	LIST(struct digit_matcher *) matchers;
};

static inline struct place config_place(const struct config *config, struct origin origin)
{
	return (struct place){ config->files.items[origin.file], origin.line, origin.column };
}

/* The threads that may match patterns at once: the workers, and after them the control core. */
static inline unsigned config_threads(const struct config *config)
{
	return config->dataplane.workers + 1;
}

static inline const struct destination *config_exact_destination(const struct config *config,
								 struct point_code pc)
{
	return key_map_find(&config->destination_map, point_code_key(pc));
}

/* The narrowest cluster or network with routes that holds a point code, or a cluster. */
static SELDOM __attribute__((unused)) const struct destination *
config_group_of(const struct config *config, struct point_code pc)
{
	const struct destination *group = NULL;

	while (!group && pc.domain == DOMAIN_ANSI && point_code_open_bits(pc) < NETWORK_BITS) {
		pc = point_code_parent(pc);
		group = config_exact_destination(config, pc);
	}
	return group;
}

/* The most specific one: that of the point code, or else of its cluster or network. */
static inline const struct destination *config_destination(const struct config *config,
							   struct point_code pc)
{
	const struct destination *destination = config_exact_destination(config, pc);

	return UNLIKELY(!destination) ? config_group_of(config, pc) : destination;
}

static inline bool config_has_domain(const struct config *config, enum domain domain)
{
	return config->node.point_codes.in[domain].count > 0;
}

/* The node must have the domain. */
static inline uint32_t config_true_point_code(const struct config *config, enum domain domain)
{
	return config->node.point_codes.in[domain].items[0].value;
}

/* Makes `pc` the point code by which `domain` knows that node. False, and no change, if it has
 * none. */
static inline bool config_code_in(const struct config *config, enum domain domain,
				  struct point_code *pc)
{
	if (pc->domain == domain)
		return true;
	NAMES_OF(name, config_exact_destination(config, *pc))
	{
		if (name->kind != DESTINATION_REMOTE && config_has_domain(config, domain)) {
			*pc = config->node.point_codes.in[domain].items[0];
			return true;
		}
		if (name->point_code.domain == domain) {
			*pc = name->point_code;
			return true;
		}
	}
	return false;
}

static inline const struct local_subsystem *config_subsystem(const struct config *config,
							     enum domain domain, uint8_t ssn)
{
	LIST_EACH(subsystem, config->subsystems)
		if (subsystem->domain == domain && subsystem->ssn == ssn)
			return subsystem;
	return NULL;
}

/* Whether an RN with portability type 0 stands for one of the network's own IS41 subscribers. */
static inline bool config_has_own_is41(const struct config *config)
{
	return config->sccpopts.service_portability || config->sccpopts.igm;
}

/* The one domain that the node has a point code in, or -1 if there are several. */
static inline int config_only_domain(const struct config *config)
{
	int only = -1;

	for (int domain = 0; domain < DOMAIN_COUNT; domain++) {
		if (!config_has_domain(config, domain))
			continue;
		if (only != -1)
			return -1;
		only = domain;
	}
	return only;
}
