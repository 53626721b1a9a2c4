#include "control/migrate/migration.h"

#include "control/migrate/dumps/dumps.h"
#include "control/migrate/input/script.h"
#include "control/migrate/model/replay.h"
#include "control/migrate/sections/conversion.h"

void migration_start(struct migration *migration)
{
	*migration = (struct migration){ 0 };
	model_start(&migration->model, &migration->ledger);
}

void migration_free(struct migration *migration)
{
	problems_free(&migration->problems);
	made_files_free(&migration->files);
	model_free(&migration->model);
	line_ledger_free(&migration->ledger);
}

bool migration_read(struct migration *migration, const struct input_file *file,
		    struct sentence *why)
{
	struct command_sink sink = model_sink(&migration->model);
	long lines;

	line_ledger_begin_file(&migration->ledger, file->name);
	lines = script_read(file, &sink, &dump_reader, why);
	if (lines > 0)
		line_ledger_reach(&migration->ledger, (size_t)lines);
	if (lines < 0 || migration->ledger.lines.count < MAX_INPUT_LINES)
		return lines >= 0;
	sentence_add(why, "the files have %d lines or more", MAX_INPUT_LINES);
	return false;
}

void migration_convert(struct migration *migration, const char *folder, struct sources *sources)
{
	convert_model(&migration->model, &migration->files);
	model_account_for_unread(&migration->model);
	model_free(&migration->model);
	model_start(&migration->model, &migration->ledger);
	line_ledger_close(&migration->ledger);
	made_files_give(&migration->files, folder, sources);
}

void migration_add_problems(struct migration *migration, struct problems *found)
{
	struct problems *problems = &migration->problems;

	LIST_EACH(problem, *found) {
		uint32_t line = made_files_trace(&migration->files, problem->place);

		if (line)
			problem_add(problems, problem->severity,
				    line_ledger_place(&migration->ledger, line), "%s (%s:%zu)",
				    problem->text, basename(problem->place.file),
				    problem->place.line);
		else
			problem_add(problems, problem->severity, problem->place, "%s",
				    problem->text);
	}
	problems->errors = found->errors;
	problems->left_out = found->left_out;
	problems_free(found);
}

bool migration_changes_routing(const struct migration *migration)
{
	LIST_EACH(account, migration->ledger.accounts) {
		if ((*account)->fate == FATE_LOST && (*account)->lines.count)
			return true;
	}
	return false;
}
