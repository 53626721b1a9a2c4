/* The commands and tables of an EAGLE. */
#include "config/load.h"
#include "control/migrate/report.h"
#include "control/support/json.h"
#include "tests/fuzz/fuzz.h"

/* Each line has one fate, and what is written is YAML, whether or not it is a valid configuration.
 */
void fuzz_migration(struct bytes in)
{
	struct input_file file = { .path = as_file(in), .name = "input" };
	struct problems problems = { 0 };
	struct sources sources = { 0 };
	struct sentence why = { "" };
	struct migration migration;
	struct config *config;
	const json_t *lines;
	json_t *report;

	migration_start(&migration);
	REQUIRE(migration_read(&migration, &file, &why) || why.text[0]);
	migration_convert(&migration, "made", &sources);
	config = config_load_from("made/" MAIN_FILE, &sources, &problems);
	REQUIRE(config);
	migration_add_problems(&migration, &problems);
	report = migration_report(&migration);
	lines = json_object_get(report, "lines");
	REQUIRE(lines &&
		member_number(lines, "total") == member_number(lines, "carried_over") +
							 member_number(lines, "not_needed") +
							 member_number(lines, "not_supported"));
	json_decref(report);
	config_free(config);
	sources_free(&sources);
	migration_free(&migration);
}
