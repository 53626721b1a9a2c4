/* Global title translation. */
#include "control/migrate/dumps/mates.h"

#include "codecs/bytes.h"

#include <stdio.h>
#include <string.h>

/* The dump lists the actions in one cell. */
static void emit_action_set(struct table *table)
{
	static const char *const keys[] = { "actid1", "actid2", "actid3",
					    "actid4", "actid5", "actid6" };
	char list[FIELD_SIZE], *rest = NULL;
	size_t count = 0;

	snprintf(list, sizeof(list), "%s", fields_value(&table->entry, "actids") ?: "");
	fields_remove(&table->entry, "actids");
	for (char *name = strtok_r(list, ", ", &rest); name; name = strtok_r(NULL, ", ", &rest)) {
		if (is_empty_cell(name))
			continue;
		if (count == ARRAY_SIZE(keys)) {
			table_refuse(table, "a set of more than six actions");
			return;
		}
		fields_set(&table->entry, keys[count++], NULL, name);
	}
	table_emit(table, "ent", "gttaset", &table->entry);
}

#define CODE                                                                                       \
	PLAIN("DOMAIN"), PLAIN("PC*"),                                                             \
	{                                                                                          \
		.name = "ITU PC", .key = "pc*", .domain = "itu"                                    \
	}

#define TRANSLATION                                                                                \
	RENAMED("START GTA", "gta"), RENAMED("END GTA", "egta"), PLAIN("XLAT"), PLAIN("RI"), CODE, \
		USUALLY("SSN", "0"), PLAIN("MAPSET"), PLAIN("MRNSET"), PLAIN("GTMODID"),           \
		USUALLY("LOOPSET", "none"), USUALLY("CGGTMOD", "no")

const struct layout gtt_layouts[] = {
	{
		.noun = "gttset",
		.columns = COLUMNS({ .name = "GTTSN", .is_kept = true }, PLAIN("NETDOM"),
				   PLAIN("SETTYPE"), PLAIN("NPSN"), USUALLY("CHECKMULCOMP", "off")),
		.marks = "gttsn,netdom",
		.unneeded = "NDGT,REFCNT,SETIDX,GTTSETMEASRQD",
	},
	{
		.noun = "gta",
		.columns =
			COLUMNS(TRANSLATION, { .name = "GTTSN", .is_kept = true },
				USUALLY("CCGT", "no"), PLAIN("NTT"), PLAIN("ACTSN"),
				USUALLY("TESTMODE", "off"), USUALLY("FALLBACK", "sysdflt"),
				PLAIN("OPTSN"), PLAIN("OPCSN"), PLAIN("CDSELID"), PLAIN("CGSELID"),
				USUALLY("CGPCACTION", "dflt"), PLAIN("OPCODE"), PLAIN("PKGTYPE"),
				PLAIN("ACN"), PLAIN("FAMILY"), RENAMED("CGPA PC*", "cgpc*"),
				PLAIN("OPC*"), PLAIN("DPC*"), PLAIN("CDSSN"), PLAIN("ECDSSN"),
				PLAIN("CGSSN"), PLAIN("ECGSSN"), PLAIN("SADDR"), PLAIN("EADDR")),
		.marks = "xlat",
		.unneeded = "PPMEASREQD,TRANSMEASRQD,NDGT,NETDOM,SETTYPE",
		.above = "gttset",
		.counting = COUNTS_ALL_SETS,
	},
	{
		.noun = "tt",
		.columns = COLUMNS(PLAIN("DOMAIN"), { .name = "TYPE*", .is_kept = true },
				   PLAIN("TTN"), PLAIN("ALIAS")),
		.marks = "type*",
		.unneeded = "NDGT",
		.counting = COUNTS_UNKNOWN,
	},
	{
		.noun = "gtt",
		.columns = COLUMNS(TRANSLATION, { .name = "TYPE*", .is_kept = true }, PLAIN("NGT")),
		.marks = "xlat",
		.unneeded = "NDGT,TTN",
		.above = "tt",
		.counting = COUNTS_ALL_SETS,
	},
	{
		.noun = "gttsel",
		.columns = COLUMNS(PLAIN("DOMAIN"), PLAIN("GTI*"), PLAIN("TT"), PLAIN("NP"),
				   PLAIN("NAI"), PLAIN("NPV"), PLAIN("NAIV"),
				   { .name = "CG SSN", .key = "cgssn", .usual = "any" },
				   USUALLY("SELID", "none"), USUALLY("LSN", "any"),
				   USUALLY("MSGTYPE", "all"), PLAIN("GTTSN"),
				   RENAMED("CDPA GTTSET", "cdgttsn"),
				   RENAMED("CGPA GTTSET", "cggttsn")),
		.marks = "gti*",
		.overlines = "CG,CDPA,CGPA",
	},
	{
		.noun = "map",
		.columns = COLUMNS(CODE, RENAMED("MATE PC*", "mpc*"), PLAIN("SSN"), PLAIN("RC"),
				   { .name = "MAPSET ID", .key = "mapset", .is_kept = true },
				   { .name = "MRNSET ID", .key = "mrnset", .is_kept = true },
				   { .name = "MRNPC*", .is_kept = true },
				   RENAMED("GRP NAME", "grp"), RENAMED("GRPNAME", "grp"),
				   USUALLY("SSO", "off"), PLAIN("WT"), PLAIN("THR")),
		.marks = "pc*,ssn,rc",
		.unneeded = "MULT,SRM,MRC,%WT,MAPSET REFCNT,MAPSETPCSSN REFCNT,MAPSETPC REFCNT",
		.emit = emit_mated_application,
	},
	{
		.noun = "mrn",
		.columns = COLUMNS(CODE, PLAIN("MRNSET"), PLAIN("RC"), PLAIN("WT"), PLAIN("THR"),
				   PLAIN("MAPSET"), PLAIN("MAPPC*"), PLAIN("MAPSSN")),
		.marks = "pc*,rc",
		.unneeded = "%WT",
		.emit = emit_mated_relay_node,
	},
	{
		.noun = "gtmod",
		.columns = COLUMNS(PLAIN("GTMODID"), PLAIN("NTT"), PLAIN("NGTI"), PLAIN("NNP"),
				   PLAIN("NNAI"), PLAIN("NPDD"), PLAIN("NPDS"), PLAIN("NSDD"),
				   PLAIN("NSDS"), PLAIN("CGPASSN"), USUALLY("GT0FILL", "off"),
				   USUALLY("PRECD", "pfx")),
		.marks = "gtmodid",
		.unneeded = "REFCNT",
	},
	{
		.noun = "gttact",
		.columns =
			COLUMNS(PLAIN("ACTID"), RENAMED("ACTION", "act"), PLAIN("ATCAPERR"),
				PLAIN("ITCAPERR"), PLAIN("UDTSERR"), USUALLY("UIMREQD", "off"),
				CODE, PLAIN("RI"), PLAIN("SSN"), PLAIN("MRNSET"), PLAIN("MAPSET"),
				PLAIN("CDGTMODID"), PLAIN("CGGTMODID"), USUALLY("LOOPSET", "none"),
				USUALLY("USEICMSG", "off"), USUALLY("CGPCOGMSG", "dflt"),
				PLAIN("CGPC*"), PLAIN("DEFACTID"), PLAIN("SRVCNAME"),
				PLAIN("SRVCERR"), PLAIN("SNP"), PLAIN("SNAI"), PLAIN("THRESHOLD"),
				PLAIN("BURSTS"), PLAIN("SPRM"), PLAIN("TPRM"), PLAIN("NDGT")),
		.marks = "actid,act",
		.unneeded = "REFCNT",
	},
	{
		.noun = "gttaset",
		.columns = COLUMNS(PLAIN("ACTSN"), USUALLY("TESTMODE", "off"),
				   { .name = "ACTIDS", .is_list = true }, PLAIN("ACTID1"),
				   PLAIN("ACTID2"), PLAIN("ACTID3"), PLAIN("ACTID4"),
				   PLAIN("ACTID5"), PLAIN("ACTID6")),
		.marks = "actsn",
		.unneeded = "REFCNT",
		.emit = emit_action_set,
	},
	{
		.noun = "ttmap",
		.columns = COLUMNS({ .name = "LSN", .is_kept = true }, PLAIN("IO"), PLAIN("ETT"),
				   PLAIN("MTT")),
		.marks = "ett,mtt",
	},
	{ 0 },
};
