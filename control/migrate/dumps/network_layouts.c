/* Point codes, destinations, routes, linksets, links and associations. */
#include "control/migrate/dumps/table.h"

#include <string.h>
#include <sys/param.h>

/* The capability codes stand several to a line, under a heading such as CPCA (INP). */
static bool claim_capability_codes(struct table *table, const struct tokens *tokens,
				   const char *line)
{
	struct heading_cell cell;
	const struct field *heading = fields_find(&table->leader, "cpc*");
	const char *bracket = strchr(line, '(');
	char type[FIELD_SIZE] = "";

	tokens_join(tokens, 0, tokens->count, cell.name, sizeof(cell.name));
	if (layout_find_column(layout_find("sid"), &cell) &&
	    strcmp(cell.column->name, "CPC*") == 0) {
		if (bracket)
			strncat(type, bracket + 1,
				MIN(strcspn(bracket + 1, ")"), sizeof(type) - 1));
		table_finish_entry(table);
		table->leader.count = 0;
		fields_set(&table->leader, "cpc*", cell.domain, type);
		table_pass_over(table, "a heading");
		return true;
	}
	if (!heading || !strpbrk(tokens->items[0].text, "0123456789"))
		return false;

	for (size_t i = 0; i < tokens->count; i++) {
		struct fields code = { .count = 0 };

		if (*heading->value)
			fields_set(&code, "cpctype", NULL, heading->value);
		if (!fields_set(&code, "cpc*", heading->domain, tokens->items[i].text))
			return false;
		table_emit(table, "chg", "sid", &code);
	}
	return true;
}

/* A row has a destination and its first route, or a further route of the destination above. */
static void emit_route(struct table *table)
{
	const struct field *dpc = fields_find(&table->entry, "dpc*");
	bool is_further = dpc && dpc->is_inherited;
	struct fields *destination = &table->entry, route = { .count = 0 };

	fields_copy(&route, destination, "dpc*");
	fields_move(&route, destination, "lsn");
	fields_move(&route, destination, "rc");

	table->continuations += is_further || fields_agree(&route, &table->leader, "dpc*");
	table->leader.count = 0;
	fields_copy(&table->leader, &route, "dpc*");

	if (!is_further || destination->count > 1 || route.count == 1)
		table_emit(table, "ent", "dstn", destination);
	if (route.count > 1)
		table_emit(table, "ent", "rte", &route);
}

/* The peer's second address takes a command of its own. */
static void emit_association(struct table *table)
{
	struct fields alternate = { .count = 0 };

	fields_move(&alternate, &table->entry, "arhost");
	table_emit(table, "ent", "assoc", &table->entry);
	if (!alternate.count)
		return;
	fields_rename(&alternate, "arhost", "rhost");
	fields_copy(&alternate, &table->entry, "aname");
	fields_set(&alternate, "rhosttype", NULL, "alternate");
	table_emit(table, "chg", "assoc", &alternate);
}

/* The heading says whose the address is. */
static void emit_host(struct table *table)
{
	struct fields *host = &table->entry;

	if (fields_find(host, "local host"))
		fields_set(host, "type", NULL, "local");
	if (fields_find(host, "remote host"))
		fields_set(host, "type", NULL, "remote");
	fields_rename(host, "local host", "host");
	fields_rename(host, "remote host", "host");
	table_emit(table, "ent", "ip-host", host);
}

#define ALIASES                                                                                    \
	PLAIN("ALIAS*"),                                                                           \
	{                                                                                          \
		.name = "ALIASN/N24", .key = "alias*", .domain = "national"                        \
	}

const struct layout network_layouts[] = {
	{
		.noun = "sid",
		.verb = "chg",
		.columns = COLUMNS(PLAIN("PC*"), PLAIN("CLLI"), PLAIN("CPC*"), PLAIN("CPCTYPE")),
		.marks = "pc*,clli",
		.unneeded = "PCTYPE",
		.claim = claim_capability_codes,
	},
	{
		.noun = "dstn",
		.columns = COLUMNS(PLAIN("DOMAIN"), PLAIN("DPC*"), PLAIN("CLLI"), ALIASES,
				   PLAIN("SPC*"), PLAIN("PPC*"), USUALLY("DMN", "ss7"),
				   USUALLY("NCAI", "no"), USUALLY("PRX", "no"),
				   USUALLY("RCAUSE", "none"), USUALLY("NPRST", "off"),
				   USUALLY("SPLITIAM", "none"), USUALLY("HMSMSC", "no"),
				   USUALLY("HMSCP", "no"), USUALLY("SCCPMSGCNV", "none")),
		.marks = "dpc*",
		.unneeded = "BEI,ELEI",
	},
	{
		.noun = "rte",
		.columns = COLUMNS(PLAIN("DOMAIN"), { .name = "DPC*", .is_kept = true }, ALIASES,
				   PLAIN("CLLI"), PLAIN("LSN"), PLAIN("RC"), RENAMED("APC*", ""),
				   USUALLY("RTX", "no")),
		.marks = "dpc*,lsn",
		.has_colons = true,
		.emit = emit_route,
	},
	{
		.noun = "ls",
		.columns = COLUMNS(PLAIN("DOMAIN"), { .name = "LSN", .is_kept = true },
				   PLAIN("APC*"), PLAIN("SPC*"), PLAIN("LST"),
				   USUALLY("SCRN", "none"), RENAMED("GWS ACT", "gwsa"),
				   { .name = "GWS MES", .key = "gwsm", .usual = "off" },
				   { .name = "GWS DIS", .key = "gwsd", .usual = "off" },
				   USUALLY("SLSCI", "no"), USUALLY("NIS", "off"),
				   USUALLY("ASL8", "no"), USUALLY("SLSRSB", "1"),
				   USUALLY("ISLSRSB", "1"), USUALLY("SLSOCBIT", "none"),
				   USUALLY("RANDSLS", "off"), USUALLY("MULTGC", "no"),
				   USUALLY("ITUTFR", "off"), USUALLY("GSMSCRN", "off"),
				   USUALLY("IPGWAPC", "no"), USUALLY("GTTMODE", "sysdflt"),
				   USUALLY("CGGTMOD", "no"), PLAIN("IPSG"), PLAIN("ADAPTER"),
				   USUALLY("RCONTEXT", "none"), PLAIN("SLKTPS"),
				   PLAIN("RSVDSLKTPS"), PLAIN("MAXSLKTPS"),
				   USUALLY("ASNOTIF", "yes"), USUALLY("NUMSLKALW", "1"),
				   USUALLY("NUMSLKRSTR", "1"), USUALLY("NUMSLKPROH", "1")),
		.marks = "lsn,apc*",
		.unneeded =
			"L3T SET,SLT SET,BEI,LNKS,CLLI,TFATCABMLQ,MTPRSE,TPSALM,LSUSEALM,SLKUSEALM",
		.overlines = "L3T,SLT,GWS",
	},
	{
		.noun = "slk",
		.columns = COLUMNS(PLAIN("LOC"), PLAIN("LINK"), RENAMED("PORT", "link"),
				   PLAIN("LSN"), PLAIN("SLC"), PLAIN("ANAME"), PLAIN("TS"),
				   RENAMED("L2T SET", "l2tset")),
		.marks = "loc,slc",
		.unneeded =
			"TYPE,SLKTPS,RSVDSLKTPS,SLKTPS/RSVDSLKTPS,MAXSLKTPS,BPS,L1 MODE,TSET,ECM,"
			"PCR N1,PCR N2,E1 LOC,E1 PORT,T1 LOC,T1 PORT",
		.overlines = "L2T,L1,PCR,E1,T1",
		.above = "ls",
	},
	{
		.noun = "assoc",
		.columns = COLUMNS(PLAIN("ANAME"), PLAIN("ADAPTER"), PLAIN("LHOST"),
				   PLAIN("ALHOST"), PLAIN("RHOST"), PLAIN("ARHOST"), PLAIN("LPORT"),
				   PLAIN("RPORT"), PLAIN("OPEN"), USUALLY("ALW", "yes"),
				   USUALLY("ISTRMS", "2"), USUALLY("OSTRMS", "2"),
				   USUALLY("RMODE", "lin"), USUALLY("RMIN", "120"),
				   USUALLY("RMAX", "800"), USUALLY("RTIMES", "10"),
				   USUALLY("CWMIN", "3000"), USUALLY("RHOSTVAL", "relaxed")),
		.marks = "aname",
		.unneeded =
			"LOC,CARD LOC,IPLNK PORT,LINK,VER,VER M3UA,VER M2PA,VER SUA,BUFSIZE,UAPS,"
			"RTXTHR,M2PATSET",
		.overlines = "CARD,IPLNK",
		.has_listing = true,
		.emit = emit_association,
	},
	{
		.noun = "ip-host",
		.columns = COLUMNS(PLAIN("IPADDR"), RENAMED("LOCAL IPADDR", "ipaddr"),
				   RENAMED("REMOTE IPADDR", "ipaddr"), PLAIN("HOST"),
				   PLAIN("LOCAL HOST"), PLAIN("REMOTE HOST"), PLAIN("TYPE")),
		.marks = "ipaddr",
		.emit = emit_host,
	},
	{ 0 },
};
