/* sigport migrate */
#include "control/cli/commands.h"
#include "control/diagnosis/describe.h"
#include "control/migrate/report.h"
#include "control/node/tables.h"
#include "control/support/files.h"

#include <stdlib.h>
#include <sys/stat.h>

#define REPORT_FILE "migration-report.txt"

static bool has_commands(const struct migration *migration)
{
	LIST_EACH(account, migration->ledger.accounts) {
		if (*(*account)->command || (*account)->fate == FATE_LOST)
			return true;
	}
	return false;
}

static enum exit_status read_files(const struct command_line *line, struct migration *migration)
{
	enum exit_status status = EXIT_OK;
	struct problems problems = { 0 };
	struct input_files files = { 0 };
	struct sentence why = { "" };

	for (int i = 1; i < line->operand_count; i++)
		input_files_add(&files,
				&(struct input_file){ .path = line->operands[i],
						      .name = line->operands[i] },
				NULL, &problems);
	problems_print(&problems, stderr);
	if (problems.errors)
		status = EXIT_USAGE;
	LIST_EACH(file, files) {
		if (status == EXIT_OK && !migration_read(migration, file, &why))
			status = complain(line, EXIT_USAGE, "%s cannot be read: %s", file->name,
					  why.text);
	}
	if (status == EXIT_OK && !has_commands(migration))
		status =
			complain(line, EXIT_USAGE,
				 "the files hold no command of EAGLE's that it took, and no table");
	problems_free(&problems);
	input_files_free(&files);
	return status;
}

static enum exit_status write_files(const struct command_line *line, struct sources *sources,
				    const char *folder, bool force)
{
	struct sentence why = { "" };
	struct stat status;

	LIST_EACH(source, *sources) {
		if (!force && lstat((*source)->path, &status) == 0)
			return complain(
				line, EXIT_FAILED,
				"%s exists, so nothing was written; name another folder, or add --force",
				(*source)->path);
	}
	if (!folder_make(folder, &why) || !sources_write(sources, &why))
		return complain(line, EXIT_FAILED, "%s", why.text);
	return EXIT_OK;
}

/* Whoever later reads the configuration finds beside it what it lacks. */
static bool keep_report(const struct command_line *line, json_t *report, const char *folder)
{
	struct sentence why = { "" };
	struct text text = { 0 };
	FILE *out = text_open(&text);
	char path[PATH_MAX];
	bool written;

	migration_print_report(out, report);
	fclose(out);
	snprintf(path, sizeof(path), "%s/" REPORT_FILE, folder);
	written = file_replace(path, text.data, &why);
	free(text.data);
	if (!written)
		complain(line, EXIT_FAILED, "%s", why.text);
	return written;
}

static enum exit_status check_and_report(const struct command_line *line,
					 struct migration *migration, const char *folder, bool json)
{
	struct problems problems = { 0 };
	struct tables *tables;
	char path[PATH_MAX];
	json_t *report;
	bool kept;

	snprintf(path, sizeof(path), "%s/" MAIN_FILE, folder);
	tables = tables_load(path, &problems);
	if (tables)
		tables_free(tables);
	migration_add_problems(migration, &problems);
	report = migration_report(migration);
	if (json)
		print_json(stdout, json_incref(report));
	else
		migration_print_report(stdout, report);
	kept = keep_report(line, report, folder);
	json_decref(report);
	return !kept || migration->problems.errors || migration_changes_routing(migration)
		       ? EXIT_FAILED
		       : EXIT_OK;
}

enum exit_status command_migrate(int argc, char **argv)
{
	const char *folder = NULL;
	bool force = false;
	bool json = false;
	struct command_line line = {
		"sigport migrate",
		"eagle FILE... -o FOLDER [--force] [--json]",
		"Writes FOLDER/node.yaml from an EAGLE's commands and tables, and reports what became of each line.\n"
		"The exit status is 1 if the result has errors, or lacks something that may change routing.",
		.flags =
			(const struct flag[]){
				{ "output", 'o', "FOLDER", "Where the configuration is written",
				  .required = true, .text = &folder },
				{ "force", .help = "Replace files that the folder has already",
				  .is_set = &force },
				JSON_FLAG(&json),
				{ 0 } },
		.min_operands = 2,
		.max_operands = INT_MAX,
	};
	struct sources sources = { 0 };
	struct migration migration;
	enum exit_status status;

	if (!command_line_parse(&line, argc, argv, &status))
		return status;
	if (strcmp(line.operands[0], "eagle") != 0)
		return complain(
			&line, EXIT_USAGE,
			"the first word must be \"eagle\", the kind of node that the files come from");
	migration_start(&migration);
	status = read_files(&line, &migration);
	if (status == EXIT_OK) {
		migration_convert(&migration, folder, &sources);
		status = write_files(&line, &sources, folder, force);
	}
	sources_free(&sources);
	if (status == EXIT_OK)
		status = check_and_report(&line, &migration, folder, json);
	migration_free(&migration);
	return status;
}
