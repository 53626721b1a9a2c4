#include "control/migrate/dumps/dumps.h"

#include "control/migrate/dumps/ftra.h"
#include "control/migrate/dumps/printout.h"
#include "lookup/memory.h"

#include <stdlib.h>

struct dump {
	struct table table;
	struct printout printout;
	struct ftra ftra;
	bool has_lines;
	bool is_csv;
};

static void *begin(const struct command_sink *sink, const char *file,
		   const struct eagle_command *request)
{
	struct dump *dump = must_allocate(1, sizeof(*dump));

	dump->table.sink = sink;
	dump->table.file = file;
	dump->table.line = request ? request->origin.last : 0;
	printout_start(&dump->printout, &dump->table, request);
	return dump;
}

static void read_line(void *context, const char *text, size_t number)
{
	struct dump *dump = context;

	dump->table.line = number;
	if (!dump->has_lines && ftra_begins(text)) {
		dump->is_csv = true;
		ftra_start(&dump->ftra, &dump->table, text);
	}
	dump->has_lines = true;

	if (dump->is_csv)
		ftra_read_line(&dump->ftra, text);
	else
		printout_read_line(&dump->printout, text);
}

static void end(void *context)
{
	struct dump *dump = context;

	if (dump->is_csv)
		ftra_finish(&dump->ftra);
	else
		printout_finish(&dump->printout);
	free(dump);
}

const struct dump_reader dump_reader = { begin, read_line, end };
