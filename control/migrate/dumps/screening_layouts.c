/* Gateway screening. */
#include "control/migrate/dumps/domain.h"
#include "control/migrate/dumps/table.h"

#include <string.h>

/* CSV has a point code in one column, where the command takes its parts. */
static bool split_point_code(struct fields *rule)
{
	static const char *const ansi[] = { "ni", "nc", "ncm" }, *const itu[] = { "zone", "area",
										  "id" };
	const struct field *code = fields_find(rule, "pc*");
	const char *const *keys;
	char parts[FIELD_SIZE], *rest = parts;

	if (!code)
		return true;
	if (strcmp(domain_of(code), "n") == 0) {
		fields_rename(rule, "pc*", "npc");
		return true;
	}
	if (!list_has("a,i", domain_of(code)))
		return false;

	keys = strcmp(domain_of(code), "a") == 0 ? ansi : itu;
	memcpy(parts, code->value, strlen(code->value) + 1);
	fields_remove(rule, "pc*");
	for (size_t i = 0; i < 3; i++) {
		if (!rest)
			return false;
		fields_set(rule, keys[i], NULL, strsep(&rest, "-"));
	}
	return !rest;
}

/* One column has the next screen's name, or the actions of a rule that stops. */
static void emit_screen(struct table *table)
{
	struct fields *rule = &table->entry;

	if (list_has("stop", fields_value(rule, "nsfi") ?: ""))
		fields_rename(rule, "nsr", "actname");
	if (split_point_code(rule))
		table_emit(table, "ent", table->layout->noun, rule);
	else
		table_refuse(table, "a point code of a screen that is not ANSI, ITU-I or ITU-N");
}

#define NEXT PLAIN("NSFI"), RENAMED("NSR/ACT", "nsr")

#define CODE                                                                                       \
	PLAIN("DOMAIN"), PLAIN("PC*"), PLAIN("NI"), PLAIN("NC"), PLAIN("NCM"), PLAIN("ZONE"),      \
		PLAIN("AREA"), PLAIN("ID"), PLAIN("NPC"), PLAIN("MSA"), PLAIN("SSA"), PLAIN("SP")

#define SCREEN(NOUN, ...)                                                                          \
	{                                                                                          \
		.noun = (NOUN),                                                                    \
		.columns = COLUMNS({ .name = "SR", .is_kept = true }, NEXT, __VA_ARGS__),          \
		.marks = "sr,nsfi", .unneeded = "REF", .counting = COUNTS_UNKNOWN,                 \
		.emit = emit_screen,                                                               \
	}

const struct layout screening_layouts[] = {
	{
		.noun = "scrset",
		.columns = COLUMNS(PLAIN("SCRN"), NEXT, USUALLY("DESTFLD", "no")),
		.marks = "scrn,nsfi",
		.unneeded = "FULL,RULES,TABLES",
		.counting = COUNTS_UNKNOWN,
		.emit = emit_screen,
	},
	SCREEN("scr-opc", CODE),
	SCREEN("scr-blkopc", CODE),
	SCREEN("scr-dpc", CODE),
	SCREEN("scr-blkdpc", CODE),
	SCREEN("scr-destfld", CODE),
	SCREEN("scr-sio", PLAIN("NIC"), PLAIN("PRI"), PLAIN("SI"), PLAIN("H0"), PLAIN("H1")),
	SCREEN("scr-isup", PLAIN("ISUPMT")),
	SCREEN("scr-cgpa", CODE, PLAIN("SSN"), PLAIN("RI"), PLAIN("SCCPMT")),
	SCREEN("scr-tt", PLAIN("TYPE")),
	SCREEN("scr-cdpa", CODE, PLAIN("SSN"), PLAIN("SCMGFID")),
	SCREEN("scr-aftpc", CODE, PLAIN("SSN")),
	{ 0 },
};
