#include "control/migrate/model/replay.h"

#include "control/migrate/model/request.h"

static const struct {
	enum fate fate;
	const char *nouns;
	const char *reason;
} unused_tables[] = {
	{ FATE_NOT_NEEDED,
	  "card shlf e1 t1 j1 gpl clkopts dlk frm-pwr l2t atm-lps ip-card stp flash",
	  "sigport has no cards or shelves" },
	{ FATE_NOT_NEEDED, "ctrl-feat feat serial-num serial-number",
	  "sigport has no feature keys" },
	{ FATE_NOT_NEEDED, "ip-lnk ip-rte ip-node netopts",
	  "the host has its own addresses and IP routes" },
	{ FATE_NOT_NEEDED,
	  "db trm trace ttr-msg tatr-msg gsm-msg is41-msg sccp-msg isup-msg date time map-ss alm cmd echo",
	  "it operates the EAGLE, and changes no table that routes" },
	{ FATE_UNSUPPORTED, "user pid secu-dflt secu-trm attr-seculog",
	  "users are not carried over; add them with sigport user" },
	{ FATE_UNSUPPORTED,
	  "meas measopts mtc-measopts ftp-serv snmp-host snmpopts th-alm uim-acthresh gtw-stp gtwy-acthresh",
	  "set up reports and traps under measurements and management" },
	{ FATE_UNSUPPORTED, "l3t slt m2pa-tset uaps sg-opts", "sigport keeps its own timers" },
};

void model_start(struct model *model, struct line_ledger *ledger)
{
	*model = (struct model){ .ledger = ledger };
	for (enum table_id table = 0; table < EAGLE_TABLE_COUNT; table++)
		model->tables[table].keys = table_forms[table].keys;
}

static enum table_id table_named(const char *noun)
{
	enum table_id table = 0;

	while (table < EAGLE_TABLE_COUNT && !word_list_has(table_forms[table].nouns, noun))
		table++;
	return table == EAGLE_TABLE_COUNT && option_table_named(noun) ? EAGLE_OPTIONS : table;
}

static void pass_over(const struct model *model, const struct eagle_command *command,
		      const char *name)
{
	enum fate fate = FATE_LOST;
	const char *reason = "sigport has nothing that this command could become";

	if (word_list_has("rept rtrv tst aud chk disp copy init login pass", command->verb)) {
		fate = FATE_NOT_NEEDED;
		reason = "it operates the EAGLE, and changes no table that routes";
	}
	for (size_t i = 0; i < ARRAY_SIZE(unused_tables); i++) {
		if (word_list_has(unused_tables[i].nouns, command->noun)) {
			fate = unused_tables[i].fate;
			reason = unused_tables[i].reason;
		}
	}
	line_ledger_cover(model->ledger, command->origin, fate, name, reason);
}

/* The state in which a verb leaves a link; NULL for any other verb. */
static const char *link_state(const char *verb)
{
	if (word_list_has("act ublk unhb", verb))
		return "online";
	return word_list_has("dact canc blk inh", verb) ? "offline" : NULL;
}

static void take_command(void *context, const struct eagle_command *command)
{
	struct model *model = context;
	enum table_id table = table_named(command->noun);
	const char *state = table == EAGLE_LINKS ? link_state(command->verb) : NULL;
	enum verb verb = command->verb[0] == 'e' ? VERB_ENTER : VERB_CHANGE;
	struct request request;
	const char *fault;
	struct word name;

	snprintf(name.text, sizeof(name.text), "%.16s%s%.40s", command->verb,
		 *command->noun ? "-" : "", command->noun);
	if (table == EAGLE_TABLE_COUNT ||
	    (!state && !word_list_has("ent chg dlt", command->verb))) {
		pass_over(model, command, name.text);
		return;
	}
	if (strcmp(command->verb, "dlt") == 0)
		verb = VERB_DELETE;
	else if (command->is_from_dump)
		verb = VERB_SET;
	request_start(
		&request, table, verb,
		line_ledger_cover(model->ledger, command->origin, FATE_CARRIED, name.text, ""));
	fault = request_read(model, &request, command);
	if (state)
		request_put(&request, "status", PLAIN(state));
	fault = fault ?: (request.form->apply ?: request_apply)(model, &request);
	if (fault)
		line_ledger_revise(model->ledger, request.row.line, FATE_LOST, fault);
}

static void take_remark(void *context, struct line_span origin, enum remark remark,
			const char *reason)
{
	const struct model *model = context;

	line_ledger_cover(model->ledger, origin,
			  remark == REMARK_NOISE || remark == REMARK_REJECTED ? FATE_NOT_NEEDED
									      : FATE_LOST,
			  "", reason);
}

struct command_sink model_sink(struct model *model)
{
	return (struct command_sink){ take_command, take_remark, model };
}

static void account_for(const struct model *model, const struct table_form *form,
			struct field *field)
{
	if (word_list_has(form->idle, field->key))
		field_drop(model, field, FATE_NOT_NEEDED, "sigport works without it");
	else if (word_list_has("none off no *", field->value) ||
		 word_list_has_pair(form->usual, field->key, field->value))
		field_drop(model, field, FATE_NOT_NEEDED,
			   "it is off, or says what sigport does anyway");
	else if (word_list_has(form->minor, field->key))
		field_drop(model, field, FATE_UNSUPPORTED, "sigport keeps its own behaviour here");
	else
		field_drop(model, field, FATE_LOST,
			   "sigport has no such parameter, or not with this value");
}

void model_account_for_unread(const struct model *model)
{
	for (enum table_id table = 0; table < EAGLE_TABLE_COUNT; table++) {
		ROWS_EACH(row, model_rows(model, table)) {
			FIELDS_EACH(field, row) {
				if (!field->is_read)
					account_for(model, &table_forms[table], field);
			}
		}
	}
}
