/* The commands of sigport. Each is given its own name as argv[0]. */
#pragma once

#include "control/cli/command_line.h"
#include "control/diagnosis/capture/playback.h"

enum exit_status command_run(int argc, char **argv);
enum exit_status command_check(int argc, char **argv);
enum exit_status command_doctor(int argc, char **argv);
enum exit_status command_replay(int argc, char **argv);
enum exit_status command_explain(int argc, char **argv);
enum exit_status command_db(int argc, char **argv);
enum exit_status command_reference(int argc, char **argv);
enum exit_status command_status(int argc, char **argv);
enum exit_status command_alarms(int argc, char **argv);
enum exit_status command_events(int argc, char **argv);
enum exit_status command_measurements(int argc, char **argv);
enum exit_status command_records(int argc, char **argv);
enum exit_status command_accounting(int argc, char **argv);
enum exit_status command_trace(int argc, char **argv);
enum exit_status command_capture(int argc, char **argv);
enum exit_status command_reload(int argc, char **argv);
enum exit_status command_config(int argc, char **argv);
enum exit_status command_enable(int argc, char **argv);
enum exit_status command_disable(int argc, char **argv);
enum exit_status command_user(int argc, char **argv);
enum exit_status command_audit_log(int argc, char **argv);
enum exit_status command_init(int argc, char **argv);
enum exit_status command_migrate(int argc, char **argv);
enum exit_status command_demo(int argc, char **argv);

/* clang-format off */
#define CONFIG_FLAG(target) \
	{ "config", 'c', "FILE", "The configuration.", .required = true, .text = (target) }
#define JSON_FLAG(target) { "json", 0, NULL, "Report in JSON.", .is_set = (target) }
#define DOMAIN_FLAG(target) \
	{ "domain", 0, "NAME", "The domain of point codes that the configuration does not know.", \
	  .integer = (target), .choices = domain_names }
/* clang-format on */

/* Plays a command's operands, and complains of whatever keeps them from being played whole. */
enum exit_status play_capture(const struct command_line *line, struct playback *playback);

/* Writes node.yaml, and the samples' CSV files that it names. It replaces nothing. */
bool write_sample(const char *folder, const char *text, struct sentence *why);
