/* What became of each line of the input, and of each parameter that was not carried over. */
#pragma once

#include "config/text/arena.h"
#include "config/yaml/option.h"
#include "control/migrate/input/command.h"

/* Lines are numbered from 1 through all the files. 0 stands for none. */
#define MAX_INPUT_LINES 100000000

/* Of two that are given for one line, the later in this list holds. */
enum fate {
	FATE_NOT_NEEDED,
	FATE_CARRIED,
	FATE_UNSUPPORTED, /* but messages go where they went */
	FATE_LOST,	  /* unsupported, and routing may change */
};

struct line_run {
	uint32_t first;
	uint32_t last;
};

/* The lines that have one fate for one reason. Texts that do not apply are empty. */
struct account {
	enum fate fate;
	const char *command;
	const char *parameter;
	const char *reason;
	uint32_t number;
	LIST(struct line_run) lines; /* whole and in order after line_ledger_close() */
};

struct ledger_file {
	const char *name;
	uint32_t lines_before;
};

/* Starts as all zeros. */
struct line_ledger {
	LIST(struct ledger_file) files;
	LIST(struct line_entry) lines;
	LIST(struct account *) accounts;
	void *index;
	struct arena arena;
};

void line_ledger_begin_file(struct line_ledger *ledger, const char *name);
/* Accounts for lines of the file that was begun last, and gives the number of the first. */
uint32_t line_ledger_cover(struct line_ledger *ledger, struct line_span span, enum fate fate,
			   const char *command, const char *reason);

/* Says that the file has at least so many lines, whether or not they have been covered. */
void line_ledger_reach(struct line_ledger *ledger, size_t lines);

/* Gives the command on a line another fate, unless it is unsupported already. */
void line_ledger_revise(struct line_ledger *ledger, uint32_t line, enum fate fate,
			const char *reason);
void line_ledger_note(struct line_ledger *ledger, uint32_t line, enum fate fate,
		      const char *parameter, const char *reason);

/* Puts each line into its account, and the accounts in order, the worst first. */
void line_ledger_close(struct line_ledger *ledger);

struct place line_ledger_place(const struct line_ledger *ledger, uint32_t line);
void line_ledger_free(struct line_ledger *ledger);
