/* The top of the option table, and the order in which a file is loaded. */
#include "config/load.h"

#include "config/changes.h"
#include "config/operation/sections.h"
#include "config/services/sections.h"
#include "config/yaml/include.h"
#include "config/yaml/table.h"
#include "lookup/budget.h"

#include <stdlib.h>

static const char *const unreassembled_names[] = { "relay", "refuse", NULL };
static const char *const delccprefix_names[] = { "pfxwcc", "pfx4all", NULL };
static const char *const log_format_names[] = { "text", "json", NULL };

/* clang-format off */
#define OWNER struct sccpopts
static const struct section sccpopts_section = { .options = (const struct setting[]){
	{ ONE(aclen), INTEGER(0, 8), .fallback = "0",
	  .help = "The number of digits in the caller's area code, for the NPP. `accgpn` takes this many from "
		  "the start of the national calling number, and `aclac` and `lacck` from the end of the "
		  "location area code. With 0, the whole location area code is used and `accgpn` is not allowed." },
	{ ONE(cclen), INTEGER(0, 3), .fallback = "0",
	  .help = "The number of digits that the NPP action `cccgpn` takes from the start of an international "
		  "calling number as its country code. `cccgpn` is not allowed while this is 0." },
	{ ONE(intlunknnai), BOOLEAN, .fallback = "off",
	  .help = "When on, the NPP actions `cccgpn` and `accgpn` treat a calling number of unknown nature of "
		  "address as international, so that it begins with a country code. When off, they treat it as "
		  "national." },
	{ ONE(service_portability), BOOLEAN, .fallback = "off",
	  .help = "Turns on Service Portability, which each service then applies as its `sporttype` says. A "
		  "number with an RN and portability type 0 then counts as one of the network's own IS41 "
		  "subscribers, not as ported out." },
	{ ONE(igm), BOOLEAN, .fallback = "off",
	  .help = "Turns on IS41-GSM migration. A number with portability type 5 has migrated to GSM: A-Port "
		  "answers its LOCREQ with `gsmopts.is412gsm` and denies its SMSREQ. A number with an RN and "
		  "portability type 0 counts as one of the network's own IS41 subscribers." },
	{ ONE(subdfrn), BOOLEAN, .fallback = "off",
	  .help = "When on, Service Portability in the NPP uses a subscriber's additional subscriber data (ASD) "
		  "as the routing number, in place of the generic routing number (GRN). A subscriber with no ASD "
		  "still gets the GRN, and so do the answers of ATINP, INP, G-Port and A-Port." },
	{ ONE(dngtzerofill), SWITCH,
	  .help = "How to read a final 0 in a called global title that has no encoding scheme (GTI 2), where the "
		  "0 may be a filler. When on, the 0 is dropped before the lookup. When off, the number is "
		  "looked up with the 0 and, if not found, without it." },
	{ .name = "delccprefix", MEMBER(OWNER, prefixes_all), CHOICE(delccprefix_names), .fallback = "pfxwcc",
	  .help = "What an entity's digit action `delccprefix` does to a called global title that does not begin "
		  "with a home country code. `pfxwcc` leaves the digits unchanged, and `pfx4all` puts the "
		  "entity's ID before them." },
	{ MANY(srvcrelaymapset, 0),
	  .help = "Names of entries in `mated_sets` over which relayed messages are shared. When a service "
		  "relays a message to an RN or SP whose point code is a member of one of these sets, the set "
		  "chooses the destination." },
	{ ONE(sst_ms), INTEGER(50, 600000), .fallback = "30000",
	  .help = "Milliseconds between the subsystem status tests (SST) sent to a remote subsystem that is "
		  "prohibited. The tests stop when an SSA arrives." },
	{ ONE(max_sif), INTEGER(64, 4096), .fallback = "4096",
	  .help = "The size in octets, routing label included, past which this node neither enlarges a message "
		  "nor builds an answer. A message that arrives longer may keep its size. Set 272 if TDM links "
		  "lie beyond the adjacent nodes." },
	{ ONE(segmentation), BOOLEAN, .fallback = "off",
	  .help = "When on, a UDT or XUDT that outgrows its type or `max_sif` is sent as XUDT segments, and "
		  "segments that outgrow `max_sif` are cut anew. The destination must be able to reassemble." },
	{ ONE(reassembly), BOOLEAN, .fallback = "on",
	  .help = "When on, XUDT segments are reassembled for the services that read TCAP. When off, those "
		  "services leave segments alone." },
	{ ONE(reassembly_ms), INTEGER(10, 20000), .fallback = "2000",
	  .help = "Milliseconds that reassembly waits for the next segment of a message before it is given up." },
	{ .name = "unreassembled", MEMBER(OWNER, refuses_unreassembled), CHOICE(unreassembled_names),
	  .fallback = "relay",
	  .help = "What becomes of segments that could not be reassembled for their service. `relay` sends them "
		  "on unchanged. `refuse` discards them, and returns the first if it asks for that, so that "
		  "they cannot pass a blacklist or a fraud check." },
	{ 0 },
} };
#undef OWNER

#define OWNER struct screening_lists
static const struct section csl_section = { .options = (const struct setting[]){
	{ ONE(idpr), SECTION(idpr_lists_section),
	  .help = "The lists that decide which InitialDPs and which numbers IDP Relay serves." },
	{ ONE(idps), SECTION(idps_lists_section),
	  .help = "The lists that decide which InitialDPs IDP screening answers with Continue, so that they "
		  "never reach the prepaid SCP." },
	{ ONE(iar), SECTION(iar_lists_section),
	  .help = "The lists that decide which AnalyzedInformation messages and which numbers Info Analyzed "
		  "Relay serves." },
	{ 0 },
} };
#undef OWNER

#define OWNER struct events_config
static const struct section events_section = { .options = (const struct setting[]){
	{ .name = "format", MEMBER(OWNER, as_json), CHOICE(log_format_names), .fallback = "text",
	  .help = "The format of the log on standard error: `text` writes plain lines, and `json` writes one "
		  "JSON object a line." },
	{ ONE(per_second), INTEGER(1, 10000), .fallback = "5",
	  .help = "The most log lines that are written in one second for each reason; changes of link state are "
		  "allowed more. Further events are still counted, and the log says how many were left out." },
	{ ONE(capture), .type = OPTION_PATH,
	  .help = "A pcap file that keeps a copy of each message that raised an event." },
	{ ONE(capture_mb), INTEGER(1, 65536), .fallback = "16",
	  .help = "The size in megabytes at which the `capture` file is renamed to end in `.1`, and a new file "
		  "is begun." },
	{ 0 },
} };
#undef OWNER

#define OWNER struct measurements_config
static const struct section measurements_section = { .options = (const struct setting[]){
	{ ONE(folder), .type = OPTION_PATH,
	  .help = "The folder to which a CSV report of the measurements is written at the end of every quarter "
		  "hour, half hour, hour and day, and of the accounting every five minutes too. If left out, no report files are written." },
	{ ONE(keep_days), INTEGER(0, 36500), .fallback = "0",
	  .help = "The days for which the report files in `folder` are kept, after the day that they are of. "
		  "With 0, no file is deleted for its age." },
	{ ONE(keep_mb), INTEGER(0, 16777216), .fallback = "0",
	  .help = "The megabytes that the report files in `folder` may take together, past which the oldest are "
		  "deleted. With 0, no file is deleted to make room." },
	{ ONE(rows), INTEGER(1, 16384), .fallback = "4096",
	  .help = "The most flows, and the most translations, that the accounting of one period tells apart. "
		  "Further ones are summed in rows named `other`." },
	{ ONE(by_translation), BOOLEAN, .fallback = "on",
	  .help = "When off, the accounting does not count by global title translation, which saves the workers "
		  "some time. It still counts by linkset, point code and service indicator." },
	{ 0 },
} };
#undef OWNER

#define OWNER struct config
const struct section config_section = { .options = (const struct setting[]){
	{ ONE(version), INTEGER(1, 1), REQUIRED,
	  .help = "The version of the configuration file's format, which must be 1." },
	{ MANY(include, 0), .type = OPTION_PATH,
	  .help = "Further YAML files of this configuration. Maps are merged key by key, and this file's values "
		  "win. Lists are joined, but entries that have the same `name` are merged." },
	{ ONE(node), SECTION(node_section), REQUIRED, .help = "The node's name and point codes." },
	{ ONE(stpopts), SECTION(stpopts_section),
	  .help = "Options of the whole node: the home country and network codes, route tests, and whether "
		  "services see messages for other nodes." },
	{ ONE(sccpopts), SECTION(sccpopts_section),
	  .help = "Options of SCCP routing, and the options and feature switches that several services share." },
	{ ONE(dataplane), SECTION(dataplane_section),
	  .help = "The worker threads that carry the traffic, and the DPDK ports that they use." },
	{ ONE(sctp), SECTION(sctp_section),
	  .help = "The SCTP timers and limits of every association. A linkset can override them in its own "
		  "`sctp` section." },
	{ MANY(linksets, 0), SECTION(linkset_section), .max_count = MAX_LINKSETS,
	  .help = "The linksets: one for each adjacent node, with its M3UA or M2PA links." },
	{ MANY(routes, 0), SECTION(route_section), .max_count = MAX_ROUTES,
	  .help = "Routes to the point codes that are not adjacent, and further routes to those that are. Each "
		  "names the linkset that leads to its destination." },
	{ MANY(tt_maps, 0), SECTION(tt_map_section),
	  .help = "Translation type maps, which replace the translation type of the called global title in the "
		  "messages that come or leave on a linkset." },
	{ MANY(screening, 0), SECTION(screen_section),
	  .help = "Gateway screening: rules that allow or discard incoming messages by linkset, point codes, "
		  "service indicator and SCCP addresses." },
	{ MANY(mated_sets, OPTION_NAMED), SECTION(mated_set_section),
	  .help = "Named sets of remote subsystems or relay nodes that share traffic or stand by for each other. "
		  "A translation or a service can send a message to a set in place of one point code." },
	{ MANY(loop_sets, OPTION_NAMED), SECTION(loop_set_section),
	  .help = "Named sets of point codes, by which a translation finds messages that go round in a circle." },
	{ MANY(subsystems, 0), SECTION(local_subsystem_section),
	  .help = "The node's own SCCP subsystems, each of which makes a service reachable on a subsystem number "
		  "(SSN)." },
	{ MANY(sccp_serv, 0), SECTION(service_state_section),
	  .help = "Sets a relay service such as G-Port online or offline, and says where its messages go while "
		  "it is offline. A service with no entry is online." },
	{ MANY(gtt_actions, OPTION_NAMED), SECTION(gtt_action_section),
	  .help = "Named actions that translations can carry out: refusing, copying, forwarding, throttling or "
		  "checking a message, or handing it to a service." },
	{ MANY(gtt, 0), SECTION(gtt_section),
	  .help = "Global title translation (GTT): sets of translations, each set for some kinds of called global "
		  "title, or for a further step of another set." },
	{ MANY(selectors, 0), SECTION(selector_section),
	  .help = "Service selectors, which hand a message to a service by the fields of its called address. A "
		  "message that matches no selector goes on to global title translation." },
	{ ONE(csl), SECTION(csl_section),
	  .help = "The common screening lists, which decide the messages and numbers that IDP Relay, IDP "
		  "screening and Info Analyzed Relay act on." },
	{ ONE(npp), SECTION(npp_section),
	  .help = "The Numbering Plan Processor (NPP): the rules by which IDP Relay, Info Analyzed Relay and MO "
		  "SMS take a number apart, look it up and rebuild it." },
	{ ONE(ttropts), SECTION(ttropts_section), ALIASES("idpropts", "idproptions"),
	  .help = "Options of IDP Relay, which puts portability data into an InitialDP on its way to a prepaid "
		  "SCP, or answers the InitialDP itself." },
	{ ONE(ppsopts), SECTION(ppsopts_section),
	  .help = "The prepaid servers to which IDP Relay and GSM MO SMS can divert the messages of prepaid "
		  "subscribers." },
	{ ONE(gsmopts), SECTION(gsmopts_section),
	  .help = "Options of G-Port (GSM number portability) and of G-Flex (routing to a subscriber's HLR)." },
	{ ONE(gsmsmsopts), SECTION(gsmsmsopts_section),
	  .help = "Options of portability for GSM short messages: the answers to SRI-SM (`mtsms` and `mtmms` "
		  "keys), and the handling of MO-ForwardSM (`mosms` keys)." },
	{ ONE(atinpqopts), SECTION(atinpqopts_section),
	  .help = "Options of ATINP, which answers MAP AnyTimeInterrogation (ATI) from the number database." },
	{ ONE(inpopts), SECTION(inpopts_section),
	  .help = "Options of INP, which answers portability queries made with an INAP InitialDP, and relays "
		  "other messages by their called global title." },
	{ ONE(ainpopts), SECTION(ainpopts_section),
	  .help = "Options of AINPQ, which answers the portability queries of ANSI TCAP: ANSI-41 "
		  "NumberPortabilityRequest (NPREQ) and AIN Info_Analyzed." },
	{ ONE(is41opts), SECTION(is41opts_section),
	  .help = "Options of A-Port (ANSI-41 number portability), which answers or relays a LocationRequest "
		  "(LOCREQ) and relays other ANSI TCAP messages." },
	{ ONE(is41smsopts), SECTION(is41smsopts_section),
	  .help = "Options of portability for IS41 short messages: the answers to SMSREQ (`mtsms` keys), and the "
		  "handling of SMDPP (the other keys)." },
	{ ONE(tatropts), SECTION(tatropts_section),
	  .help = "Options of Info Analyzed Relay, which puts portability data into an ANSI-41 "
		  "AnalyzedInformation on its way to an SCP." },
	{ ONE(database), SECTION(database_section),
	  .help = "The number database: where its data comes from, where it is stored, and how much memory it "
		  "may use." },
	{ ONE(management), SECTION(management_section),
	  .help = "The management interfaces: the API, which the `sigport` commands and the console use, and the "
		  "provisioning interface PDBI." },
	{ ONE(events), SECTION(events_section),
	  .help = "The log of unsolicited information messages (UIMs) and other events, and the capture of the "
		  "messages that raised them." },
	{ ONE(records), SECTION(records_section),
	  .help = "Query records: a line in a compressed file for each query that a service has served. If left "
		  "out, none are written." },
	{ ONE(measurements), SECTION(measurements_section),
	  .help = "The periodic CSV reports of the traffic measurements and of the accounting." },
	{ 0 },
} };
#undef OWNER
/* clang-format on */

static void compile(struct loader *loader)
{
	static void (*const steps[])(struct loader *) = {
		compile_ports,	      compile_linksets,	 compile_links,	      compile_routes,
		compile_routing_keys, compile_screening, compile_tt_maps,     compile_loop_sets,
		compile_subsystems,   compile_selectors, compile_gtt_actions, compile_gtt,
		compile_action_sets,  compile_npp,	 compile_prepaid,     compile_idpr,
		compile_gsm,	      compile_sms,	 compile_atinp,	      compile_inp,
		compile_is41,	      compile_database,	 compile_management,  compile_records,
		compile_fingerprints,
	};

	bind_section(loader, &config_section, loader->root, loader->config);
	for (size_t i = 0; i < ARRAY_SIZE(steps) && !budget_is_spent(); i++)
		steps[i](loader);
	if (budget_is_spent())
		problem_add(loader->problems, SEVERITY_ERROR,
			    (struct place){ .file = loader->path }, "%s", budget_complaint());
	if (!loader->problems->errors) {
		warn_of_npp(loader);
		warn_of_idpr(loader);
		warn_of_portability(loader);
		warn_of_aport(loader);
		warn_of_atinp(loader);
	}
}

static void list_files(struct config *config, const struct sources *sources)
{
	config->files.count = sources->count;
	config->files.items = arena_allocate(&config->arena, sources->count, sizeof(char *));
	for (size_t i = 0; i < sources->count; i++)
		config->files.items[i] = arena_text(&config->arena, sources->items[i]->path,
						    strlen(sources->items[i]->path));
}

static struct config *load(const char *path, struct sources *sources, bool skips_tables,
			   struct problems *problems)
{
	struct yaml_files files = { .sources = sources };
	struct loader loader = { .sources = sources,
				 .tree = &files.arena,
				 .skips_tables = skips_tables,
				 .problems = problems,
				 .domain = NO_DOMAIN };

	loader.root = yaml_files_read(&files, path, problems);
	if (loader.root) {
		loader.config = must_allocate(1, sizeof(*loader.config));
		loader.config->path = arena_text(&loader.config->arena, path, strlen(path));
		loader.path = loader.config->path;
		loader.arena = &loader.config->arena;
		compile(&loader);
		list_files(loader.config, sources);
	}
	tables_release(&loader);
	yaml_files_free(&files);
	return loader.config;
}

static struct config *load_files(const char *path, bool skips_tables, struct problems *problems)
{
	struct sources sources = { 0 };
	struct config *config = load(path, &sources, skips_tables, problems);

	sources_free(&sources);
	return config;
}

struct config *config_load(const char *path, struct problems *problems)
{
	return load_files(path, false, problems);
}

struct config *config_load_without_tables(const char *path, struct problems *problems)
{
	return load_files(path, true, problems);
}

struct config *config_load_from(const char *path, struct sources *sources,
				struct problems *problems)
{
	return load(path, sources, false, problems);
}

void config_free(struct config *config)
{
	if (!config)
		return;
	LIST_EACH(matcher, config->matchers)
		digit_matcher_free(*matcher);
	free(config->matchers.items);
	npp_config_free(&config->npp);
	key_map_free(&config->destination_map);
	key_map_free(&config->sccpopts.relay_sets);
	key_map_free(&config->gtt_table.map);
	key_map_free(&config->selector_table.map);
	arena_free(&config->arena);
	free(config);
}
