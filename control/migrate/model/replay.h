/* Carries out commands on the model, and accounts for them. */
#pragma once

#include "control/migrate/model/model.h"

void model_start(struct model *model, struct line_ledger *ledger);
struct command_sink model_sink(struct model *model);

/* Accounts for the parameters that no writer of a section has read. */
void model_account_for_unread(const struct model *model);
