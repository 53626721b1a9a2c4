/* Service selectors, subsystems, lists, NPP and feature keys. */
#include "control/migrate/dumps/table.h"

#include <stdio.h>
#include <string.h>

#define PART_NUMBER_LEN 9

/* The name of a feature has any number of words, so its row is found by the part number. */
static bool claim_feature(struct table *table, const struct tokens *tokens,
			  const char *line __attribute__((unused)))
{
	for (size_t i = 0; i < tokens->count; i++) {
		const char *word = tokens->items[i].text;
		struct fields feature = { .count = 0 };

		if (strspn(word, "0123456789") != PART_NUMBER_LEN || word[PART_NUMBER_LEN])
			continue;
		if (i + 1 == tokens->count) {
			table_pass_over(table, "a feature key that has expired");
			return true;
		}
		fields_set(&feature, "partnum", NULL, word);
		fields_set(&feature, "status", NULL, tokens->items[i + 1].text);
		table_emit(table, "chg", "ctrl-feat", &feature);
		return true;
	}
	return false;
}

/* The names of the feature and of the list stand above each list. */
static bool claim_list_title(struct table *table, const struct tokens *tokens, const char *line)
{
	const char *feature = fields_value(&table->kept, "feature");

	if (tokens->count == 2 && strcasecmp(tokens->items[1].text, "list") == 0) {
		table_finish_entry(table);
		fields_set(&table->kept, "list", NULL, tokens->items[0].text);
	} else if (!feature || !strcasestr(line, feature)) {
		return false;
	}
	table_pass_over(table, "a heading");
	return true;
}

/* Each row says what number one nature of address has, as `intl 4`. */
static void emit_npp_service(struct table *table)
{
	struct fields *service = &table->entry;
	char nature[FIELD_SIZE];

	snprintf(nature, sizeof(nature), "%s", fields_value(service, "fnai") ?: "");
	if (*nature && !list_has("intl,natl,nai1,nai2,nai3,unkn", nature)) {
		table_refuse(table, "an FNAI that is not known");
		return;
	}
	fields_remove(service, "fnai");
	fields_rename(service, "nai", *nature ? nature : "nai");
	table_emit(table, "chg", "npp-serv", service);
}

const struct layout service_layouts[] = {
	{
		.noun = "srvsel",
		.columns = COLUMNS(PLAIN("DOMAIN"), PLAIN("GTI*"), PLAIN("TT"), PLAIN("NP"),
				   PLAIN("NAI"), PLAIN("NPV"), PLAIN("NAIV"), PLAIN("SSN"),
				   PLAIN("SNP"), PLAIN("SNAI"), PLAIN("SERV"),
				   USUALLY("GTTRQD", "off"), USUALLY("DFLTACT", "fallback"),
				   USUALLY("GTTSELID", "none"), USUALLY("RQDTBLNOP", "gtt")),
		.marks = "gti*,serv",
	},
	{
		.noun = "ss-appl",
		.columns = COLUMNS(PLAIN("APPL"), PLAIN("SSN"), PLAIN("STAT")),
		.marks = "appl,ssn",
	},
	{
		.noun = "sccp-serv",
		.verb = "chg",
		.columns = COLUMNS({ .name = "SERVICE", .key = "serv", .is_kept = true },
				   PLAIN("STATE"), RENAMED("GTT OPTION", "gtt")),
		.marks = "serv",
		.has_colons = true,
		.has_listing = true,
	},
	{
		.noun = "sccp-serv",
		.verb = "chg",
		.columns = COLUMNS({ .name = "ANSI PC", .key = "pc*1", .domain = "a" },
				   { .name = "ITUI PC", .key = "pc*1", .domain = "i" },
				   { .name = "ITUN PC", .key = "pc*1", .domain = "n" },
				   { .name = "ITUN24 PC", .key = "pc*1", .domain = "n24" },
				   RENAMED("RC", "rc1")),
		.marks = "pc*1,rc1",
		.above = "sccp-serv",
	},
	{
		.noun = "home-smsc",
		.columns = COLUMNS(RENAMED("SMSC ADDRESS", "smsc")),
		.marks = "smsc",
	},
	{
		.noun = "homern",
		.columns = COLUMNS(PLAIN("RN")),
		.marks = "rn",
	},
	{
		.noun = "csl",
		.columns = COLUMNS({ .name = "FEATURE", .is_kept = true },
				   { .name = "PN", .is_kept = true },
				   { .name = "LIST", .is_kept = true }, PLAIN("DS"), PLAIN("P1"),
				   PLAIN("P2"), PLAIN("SCPGTA")),
		.marks = "ds",
		.claim = claim_list_title,
	},
	{
		.noun = "npp-as",
		.columns = COLUMNS(PLAIN("ASN"), { .name = "CA", .is_list = true },
				   { .name = "SA", .is_list = true },
				   { .name = "FA", .is_list = true }, USUALLY("OFNAI", "inc")),
		.marks = "asn,ca",
		.unneeded = "REFS",
	},
	{
		.noun = "npp-srs",
		.columns =
			COLUMNS({ .name = "SRVN", .is_kept = true }, PLAIN("FNAI"), PLAIN("FPFX"),
				PLAIN("FDL"), PLAIN("ASN"), USUALLY("INVKSERV", "none")),
		.marks = "fpfx,asn",
	},
	{
		.noun = "npp-serv",
		.columns = COLUMNS({ .name = "SERVICE", .key = "srvn", .is_kept = true },
				   PLAIN("STATUS"), PLAIN("FNAI"), PLAIN("NAI")),
		.marks = "srvn,status",
		.unneeded = "SA,PRECEDENCE,RULE COUNT",
		.counting = COUNTS_UNKNOWN,
		.emit = emit_npp_service,
	},
	{
		.noun = "ctrl-feat",
		.verb = "chg",
		.columns = COLUMNS(PLAIN("PARTNUM"), PLAIN("STATUS")),
		.marks = "partnum",
		.unneeded = "FEATURE NAME,QUANTITY",
		.counting = COUNTS_UNKNOWN,
		.claim = claim_feature,
	},
	{ 0 },
};
