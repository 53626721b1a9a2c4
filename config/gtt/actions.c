/* The `gtt_actions` section. */
#include "config/gtt/sections.h"
#include "config/yaml/words.h"

#define NAME_SEPARATORS " ,;"

const char *const action_kind_names[] = { "discard",   "udts",	   "tcap_error",
					  "forward",   "throttle", "compare",
					  "duplicate", "service",  NULL };
static const char *const title_names[] = { "called", "calling", NULL };

/* clang-format off */
#define OWNER struct gtt_action
const struct section gtt_action_section = { .shorthand = "do", .options = (const struct setting[]){
	{ .name = "do", MEMBER(OWNER, kind), CHOICE(action_kind_names), REQUIRED,
	  SYNONYMS({ "disc", "discard" }, { "return", "udts" }, { "tcaperr", "tcap_error" }, { "fwd", "forward" },
		   { "sfthrot", "throttle" }, { "scpval", "compare" }, { "dup", "duplicate" }, { "srvc", "service" }),
	  .help = "What the action does. `discard`, `udts` and `tcap_error` refuse the message. `forward` sends it to "
		  "another node, and `duplicate` sends a copy there. `throttle` refuses what passes a rate, and "
		  "`compare` what has different addresses in SCCP and MAP. `service` hands it to a service." },
	{ ONE(log_only), SWITCH, ALIASES("testmode"),
	  .help = "When on, the action only counts and logs what it would have done." },
	{ ONE(cause), INTEGER(0, 255), .fallback = "7",
	  .help = "For `udts`: the return cause. The message is returned even if it does not ask for that." },
	{ ONE(error), INTEGER(0, 255), .fallback = "34",
	  .help = "For `tcap_error`: the local error code of ITU TCAP, or the private one of ANSI TCAP. In MAP, 34 is "
		  "systemFailure." },
	{ ONE(rate), INTEGER(1, 100000000), .fallback = "1",
	  .help = "For `throttle`: the messages a second that pass, over all workers and all the translations that "
		  "name the action." },
	{ ONE(burst), INTEGER(1, 100000000),
	  .help = "For `throttle`: how many messages may pass at once after a quiet time. If left out, it is `rate`." },
	{ ONE(sccp), CHOICE(title_names),
	  .help = "For `compare`: the global title that `map` must agree with. If both are left out, an MO short "
		  "message's SM-RP-DA must agree with the called title, and an MT one's SM-RP-OA with the calling title." },
	{ ONE(map), CHOICE(gtt_key_names + KEY_IMSI),
	  .help = "For `compare`: the field of MAP that `sccp` must agree with. A message without the field passes." },
	{ ONE(digits), INTEGER(0, DIGITS_MAX), .fallback = "0",
	  .help = "For `compare`: how many of the first digits must agree. With 0, the two must be the same." },
	{ .name = "otherwise", MEMBER(OWNER, otherwise_name),
	  .help = "The name of an action that refuses the message when `throttle` or `compare` fails it, or when the "
		  "destination of `forward` is not available. If left out, the first two discard the message, and "
		  "after `forward` it goes where its translation leads." },
	{ INNER("", selector, service), CHOICE(service_names),
	  .help = "For `service`: the service that gets the message once the whole chain has let it pass. What the "
		  "service does not answer or reroute goes where the chain leads." },
	{ INNER("", selector, snai), CHOICE(snai_names),
	  .help = "For `service`: how the service reads the digits of the called global title, as in `selectors`." },
	{ INNER("", selector, snp), CHOICE(snp_names),
	  .help = "For `service`: the numbering plan in which G-Flex reads the called global title, as in `selectors`." },
	TARGET_OPTIONS,
	TITLE_CHANGE_OPTIONS,
	{ 0 },
} };
#undef OWNER
/* clang-format on */

static bool sends(enum action_kind kind)
{
	return kind == ACTION_FORWARD || kind == ACTION_DUPLICATE;
}

static void check_keys(struct loader *loader, const struct gtt_action *action)
{
	static const char *const own_keys[] = { [ACTION_DISCARD] = "",
						[ACTION_UDTS] = " cause ",
						[ACTION_TCAP_ERROR] = " error ",
						[ACTION_FORWARD] = " otherwise ",
						[ACTION_THROTTLE] = " rate burst otherwise ",
						[ACTION_COMPARE] = " sccp map digits otherwise ",
						[ACTION_DUPLICATE] = "",
						[ACTION_SERVICE] = " service snai snp " };
	bool of_target = false;

	/* The options of a target come last. */
	for (const struct setting *option = gtt_action_section.options + 2; option->name;
	     option++) {
		struct sentence word = { { 0 } };

		of_target |= strcmp(option->name, "domain") == 0;
		sentence_add(&word, " %s ", option->name);
		if (origin_has(&action->origin, option->name) &&
		    !(of_target ? sends(action->kind)
				: strstr(own_keys[action->kind], word.text) != NULL))
			loader_error(loader, &action->origin, option->name,
				     "it has no meaning for %s", action_kind_names[action->kind]);
	}
}

static void require_key(struct loader *loader, const struct gtt_action *action, const char *key)
{
	if (!origin_has(&action->origin, key))
		loader_error(loader, &action->origin, NULL, "\"%s\" is missing, which %s needs",
			     key, action_kind_names[action->kind]);
}

static void compile_otherwise(struct loader *loader, struct gtt_action *action)
{
	action->otherwise =
		resolve_name(loader, &action->origin, "otherwise", "action", action->otherwise_name,
			     NAMED_LIST(loader->config->gtt_actions));
	if (action->otherwise && origin_sound(&action->otherwise->origin) &&
	    !action_refuses(action->otherwise->kind))
		loader_error(loader, &action->origin, "otherwise",
			     "it must name an action that does discard, udts or tcap_error");
}

static void compile_action(struct loader *loader, struct gtt_action *action)
{
	const struct origin *origin = &action->origin;

	check_keys(loader, action);
	compile_otherwise(loader, action);
	if (action->name[strcspn(action->name, NAME_SEPARATORS)])
		loader_error(loader, origin, NULL,
			     "the name of an action has no space, comma or semicolon");
	if (sends(action->kind))
		compile_translated_target(loader, origin, &action->target);
	if (sends(action->kind) && action->target.only.destination &&
	    action->target.only.destination->kind != DESTINATION_REMOTE)
		loader_error(loader, origin, "point_code",
			     "it must be another node's; see do: service");
	if (action->kind == ACTION_SERVICE) {
		require_key(loader, action, "service");
		check_title_reading(loader, origin, &action->selector);
		action->selector.match.origin = *origin;
	}
	if (action->sccp >= 0 || action->map >= 0)
		require_key(loader, action, action->sccp >= 0 ? "map" : "sccp");
	if (action->kind == ACTION_THROTTLE) {
		require_key(loader, action, "rate");
		action->burst = action->burst < 0 ? (int32_t)action->rate : action->burst;
		/* It lies in the middle of two cache lines that nothing else is on. */
		action->due = (uint64_t *)arena_allocate(loader->arena, 16, sizeof(uint64_t)) + 8;
		loader->config->throttles = true;
	}
}

void compile_gtt_actions(struct loader *loader)
{
	sort_by_name(loader, NAMED_LIST(loader->config->gtt_actions));
	LIST_EACH(action, loader->config->gtt_actions)
		if (origin_sound(&action->origin))
			compile_action(loader, action);
}

static void add_action(struct loader *loader, struct translation *translation, const char *name)
{
	const struct origin *origin = &translation->entry.origin;
	const struct gtt_action *action = resolve_name(loader, origin, "actions", "action", name,
						       NAMED_LIST(loader->config->gtt_actions));
	size_t count = translation->actions.count;
	const struct gtt_action *last = count ? translation->actions.items[count - 1] : NULL;

	if (!action || !origin_sound(&action->origin))
		return;
	if (count == MAX_ACTIONS)
		loader_error(loader, origin, "actions", "a translation has %d actions at most",
			     MAX_ACTIONS);
	else if (last && action_ends(last->kind) && !last->log_only)
		loader_error(loader, origin, "actions",
			     "\"%s\" ends the message's way, so it must come last", last->name);
	else
		translation->actions.items[translation->actions.count++] = action;
	translation->refuses =
		action_refuses(action->kind) && !action->log_only && !translation->log_only;
}

/* A cell of a CSV file holds several names as one text. */
void resolve_actions(struct loader *loader, struct translation *translation)
{
	if (!translation->action_names.count ||
	    !origin_has_sound(&translation->entry.origin, "actions"))
		return;
	translation->actions.items = arena_allocate(loader->arena, MAX_ACTIONS, sizeof(void *));
	LIST_EACH(text, translation->action_names) {
		struct sentence names = { { 0 } };
		char *rest;

		sentence_add(&names, "%s", *text);
		for (char *name = strtok_r(names.text, NAME_SEPARATORS, &rest); name;
		     name = strtok_r(NULL, NAME_SEPARATORS, &rest))
			add_action(loader, translation, name);
	}
}
