/* Messages and octets, in and out: from the workers' ledgers into books, and from those into rows.
 */
#pragma once

#include "config/model/config.h"
#include "dataplane/message/ledger.h"

#include <jansson.h>

#define BREAKDOWN_MOST_COLUMNS 5

enum breakdown {
	BY_LINKSET,
	BY_OPC,
	BY_DPC,
	BY_SI,
	BY_FLOW, /* all four of those */
	BY_TRANSLATION,
};

extern const char *const breakdown_names[];
/* "messages_in", "octets_in", "messages_out" and "octets_out", ended by NULL. */
extern const char *const tally_names[];

/* The columns that tell its rows apart, ended by NULL. */
const char *const *breakdown_columns(enum breakdown by);

/* The keys are names, so they mean the same after a reload. */
void accounting_enter(json_t *books, const struct ledger *ledger, const struct config *config,
		      size_t most);

/* Adds a period's rows: "start", "seconds", the columns of the breakdown as text, and the tallies.
 */
void accounting_add_rows(json_t *rows, const json_t *record, enum breakdown by);

void accounting_print_csv(FILE *out, json_t *rows, enum breakdown by);
