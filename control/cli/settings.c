/* sigport reload, config, enable and disable */
#include "config/yaml/words.h"
#include "control/cli/commands.h"
#include "control/cli/node_access.h"
#include "control/cli/versions.h"
#include "control/support/json.h"
#include "lookup/memory.h"

#include <stdlib.h>

enum exit_status command_reload(int argc, char **argv)
{
	struct sentence target = { "/v1/reload" };
	const char *confirm = NULL;
	struct node_access access = {
		.line = { "sigport reload", "-c FILE [--confirm TIME] [--json]",
			  "Has the node check its files and put them in force, without losing a message.",
			  .flags = (const struct flag[]){ NODE_FLAGS(&access),
							  CONFIRM_FLAG(&confirm),
							  { 0 } } }
	};
	enum exit_status status;

	if (!command_line_parse(&access.line, argc, argv, &status))
		return status;
	target_add_parameter(&target, "confirm", confirm);
	return report_answer(&access.line, access.json,
			     node_call(&access, "POST", target.text, NULL), print_reloaded);
}

static void print_value(json_t *answer)
{
	json_t *value = json_object_get(answer, "value");

	if (json_is_string(value))
		fputs(json_string_value(value), stdout);
	else
		json_dumpf(value, stdout, JSON_ENCODE_ANY | JSON_INDENT(2));
	putchar('\n');
}

enum exit_status command_config(int argc, char **argv)
{
	static const char *const actions[] = { "get",  "delete",   "set",     "add", "history",
					       "diff", "rollback", "confirm", NULL };
	static const char *const methods[] = { "GET", "DELETE", "PUT", "POST" };
	struct version_flags flags = { .limit = 20 };
	bool dry_run = false;
	/* clang-format off */
	struct node_access access = { .works_alone = true, .line = {
		"sigport config", "-c FILE (get KEY | set KEY VALUE | add KEY VALUE | delete KEY |\n"
		"       history [VERSION] | diff [[FROM] TO] | rollback [VERSION] | confirm)",
		"Reads or changes one value of the file, and puts the change in force if the node runs.\n"
		"KEY is as in ttropts.nptype, linksets.msc.links[0] or gtt/0/translations/prefix=4412. VALUE is YAML.\n"
		"history lists the configurations that were in force, or shows what one changed.\n"
		"diff compares the one in force with the files, or with a version. rollback puts a version back.",
		.flags = (const struct flag[]){
			NODE_FLAGS(&access),
			{ "dry-run", 0, NULL, "Only check the change.", .is_set = &dry_run },
			CONFIRM_FLAG(&flags.confirm),
			{ "traffic", 0, NULL, "With diff: how recent messages would be handled differently.",
			  .is_set = &flags.traffic },
			{ "limit", 0, "N", "With history: the most versions to show (20).", .integer = &flags.limit,
			  .max = 1000 },
			{ 0 },
		},
		.min_operands = 1, .max_operands = 3 } };
	/* clang-format on */
	struct command_line *line = &access.line;
	struct sentence target = { "/v1/config/" };
	struct sentence why = { { 0 } };
	enum exit_status status;
	int64_t action;
	char *key;

	if (!command_line_parse(line, argc, argv, &status))
		return status;
	if (!word_choice(line->operands[0], actions, &action, &why))
		return complain(line, EXIT_USAGE, "%s", why.text);
	if (action >= (int64_t)ARRAY_SIZE(methods) && dry_run)
		return complain(
			line, EXIT_USAGE,
			"--dry-run is for an edit; `diff VERSION` shows what a rollback would do");
	if (action >= (int64_t)ARRAY_SIZE(methods))
		return act_on_versions(&access,
				       (enum version_action)(action - (int64_t)ARRAY_SIZE(methods)),
				       &flags);
	if (line->operand_count != 2 + (action >= 2))
		return complain(line, EXIT_USAGE, "%s takes %s", actions[action],
				action >= 2 ? "a key and a value" : "only a key");
	key = line->operands[1];
	if (!strchr(key, '/'))
		for (char *at = key; (at = strpbrk(at, ".[]"));)
			*at = '/';
	target_add(&target, key);
	if (action && dry_run)
		sentence_add(&target, "?dry_run=1");
	target_add_parameter(&target, "confirm", flags.confirm);
	return report_answer(line, access.json,
			     node_call(&access, methods[action], target.text,
				       action >= 2 ? line->operands[2] : NULL),
			     action ? print_reloaded : print_value);
}

static enum exit_status set_state(int argc, char **argv, bool offline)
{
	static const char *const kinds[] = {
		"link", "linkset", "port", "subsystem", "service", NULL
	};
	static const char *const routes[] = { "linksets", "linksets", "ports", "subsystems",
					      "services" };
	/* clang-format off */
	struct node_access access = { .works_alone = true, .line = {
		offline ? "sigport disable" : "sigport enable",
		"-c FILE (link LINKSET N | linkset NAME | port NAME | subsystem SSN | service NAME)",
		offline ? "Takes it out of use, and says so in the file." : "Puts it back in use, and says so in the file.",
		.flags = (const struct flag[]){ NODE_FLAGS(&access), { 0 } },
		.min_operands = 2, .max_operands = 3 } };
	/* clang-format on */
	struct command_line *line = &access.line;
	struct sentence target = { { 0 } };
	struct sentence why = { { 0 } };
	enum exit_status status;
	int64_t kind;

	if (!command_line_parse(line, argc, argv, &status))
		return status;
	if (!word_choice(line->operands[0], kinds, &kind, &why))
		return complain(line, EXIT_USAGE, "%s", why.text);
	if (line->operand_count != 2 + !kind)
		return complain(line, EXIT_USAGE, "Usage: %s %s", line->name, line->synopsis);
	sentence_add(&target, "/v1/%s/", routes[kind]);
	target_add(&target, line->operands[1]);
	sentence_add(&target, "/state%s", kind ? "" : "?link=");
	if (!kind)
		target_add(&target, line->operands[2]);
	return report_answer(line, access.json,
			     node_call(&access, "PUT", target.text, status_names[offline]),
			     print_reloaded);
}

enum exit_status command_enable(int argc, char **argv)
{
	return set_state(argc, argv, false);
}

enum exit_status command_disable(int argc, char **argv)
{
	return set_state(argc, argv, true);
}
