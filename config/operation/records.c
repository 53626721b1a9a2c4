#include "config/operation/sections.h"

const char *const record_result_names[] = { "routed",  "translated", "relayed",	  "returned",
					    "replied", "handled",    "discarded", NULL };

/* clang-format off */
#define OWNER struct records_config
const struct section records_section = { .shorthand = "folder", .options = (const struct setting[]){
	{ ONE(folder), .type = OPTION_PATH, REQUIRED,
	  .help = "The folder for the query records, which is made if it is missing. The records hold telephone "
		  "numbers, so they are personal data." },
	{ ONE(enabled), BOOLEAN, .fallback = "on",
	  .help = "When off, no new query records are written, but old ones are still deleted on time." },
	{ ONE(sample), INTEGER(1, 1000000), .fallback = "1",
	  .help = "Of the queries that pass the filters, one in this many is recorded." },
	{ MANY(services, 0), CHOICE(service_names),
	  .help = "Only the queries that these services have served are recorded. If left out, all are." },
	{ MANY(results, 0), CHOICE(record_result_names),
	  .help = "Only the queries that have ended in one of these ways are recorded. If left out, all are." },
	{ MANY(numbers, 0), SECTION(digit_entry_section),
	  .help = "Only the queries with a number that matches one of these entries are recorded. A number is "
		  "tried both as it came and in the international form that is looked up." },
	{ ONE(file_minutes), INTEGER(1, 60), .fallback = "15",
	  .help = "Minutes after which a file of query records is closed, and a new one is begun." },
	{ ONE(file_mb), INTEGER(1, 4096), .fallback = "64",
	  .help = "The compressed size in megabytes at which a file of query records is closed early." },
	{ ONE(keep_hours), INTEGER(1, 87600), .fallback = "72",
	  .help = "Hours after its first record at which a file of query records is deleted." },
	{ ONE(keep_mb), INTEGER(2, 16777216), .fallback = "10240",
	  .help = "Megabytes that the files of query records may take, past which the oldest are deleted." },
	{ 0 },
} };
#undef OWNER
/* clang-format on */

void compile_records(struct loader *loader)
{
	struct records_config *records = &loader->config->records;

	records->enabled &= records->folder != NULL;
	records->service_mask = records->services.count ? 0 : UINT32_MAX;
	records->result_mask = records->results.count ? 0 : UINT32_MAX;
	LIST_EACH(service, records->services)
		records->service_mask |= 1U << *service % 32;
	LIST_EACH(result, records->results)
		records->result_mask |= 1U << *result % 32;
	compile_digit_list(loader, &records->numbers);
	if (!origin_has(&records->origin, "file_mb"))
		records->file_mb = MAX_OF(MIN_OF(records->file_mb, records->keep_mb / 8), 1);
	else if (origin_sound(&records->origin) && records->file_mb > records->keep_mb / 2)
		loader_error(loader, &records->origin, "file_mb",
			     "it must be at most half of keep_mb, since whole files are deleted");
}
