/* The commands of the tables whose sets have one row for each member. */
#pragma once

#include "control/migrate/dumps/table.h"

void emit_mated_application(struct table *table);
void emit_mated_relay_node(struct table *table);
