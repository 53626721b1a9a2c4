#include "control/migrate/dumps/mates.h"

#include <string.h>

static void remember_leader(struct table *table)
{
	table->leader = table->entry;
	table->members = 0;
}

/* The first member has its code under PC, and each further one under Mate PC. */
void emit_mated_application(struct table *table)
{
	struct fields *member = &table->entry;

	if (!fields_find(member, "mpc*")) {
		remember_leader(table);
		table_emit(table, "ent", "map", member);
		return;
	}
	if (!table->leader.count ||
	    (fields_find(member, "pc*") && !fields_agree(member, &table->leader, "pc*"))) {
		table_refuse(table, "a mate that does not follow the first member of its set");
		return;
	}

	table->continuations++;
	fields_rename(member, "ssn", "mssn");
	fields_rename(member, "rc", "materc");
	fields_rename(member, "wt", "mwt");
	fields_remove(member, "pc*");
	fields_copy(member, &table->leader, "pc*");
	fields_copy(member, &table->leader, "ssn");
	fields_copy(member, &table->leader, "mapset");
	table_emit(table, "chg", "map", member);
}

/* The first member has the number of the set beside it. Many sets have the number DFLT. */
void emit_mated_relay_node(struct table *table)
{
	struct fields *member = &table->entry;
	const char *set = fields_value(member, "mrnset");
	bool is_default = set && strcasecmp(set, "dflt") == 0;
	bool repeats_set = fields_agree(member, &table->leader, "mrnset");

	if ((!set && !table->leader.count) || (is_default && repeats_set && !table->members)) {
		table_refuse(table, "the MRNSET column does not show where each set begins");
		return;
	}
	if (set && (is_default || !repeats_set)) {
		remember_leader(table);
		table_emit(table, "ent", "mrn", member);
		return;
	}

	table->continuations++;
	table->members++;
	fields_rename(member, "pc*", "pc*1");
	fields_rename(member, "rc", "rc1");
	fields_rename(member, "wt", "wt1");
	fields_copy(member, &table->leader, "pc*");
	fields_copy(member, &table->leader, "mrnset");
	table_emit(table, "chg", "mrn", member);
}
