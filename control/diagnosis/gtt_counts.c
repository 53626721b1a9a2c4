#include "control/diagnosis/gtt_counts.h"

#include "control/support/json.h"
#include "dataplane/message/reporter.h"

static const char *const groups[] = { "gtt_actions", "gtt_counters" };

static const char *group_of(const struct config *config, size_t place)
{
	return groups[place > config->gtt_actions.count];
}

static uint64_t *inherited(const struct config *config, size_t place)
{
	return &config->gtt_counts
			.rows[config_threads(config) * config->gtt_counts.row_length + place];
}

/* The control core's row is left out, since that has only what was explained. */
static uint64_t count_at(const struct config *config, size_t place)
{
	const struct gtt_counts *counts = &config->gtt_counts;
	uint64_t sum = *inherited(config, place);

	for (unsigned worker = 0; worker < config->dataplane.workers; worker++)
		counters_add_array(&sum, &counts->rows[worker * counts->row_length + place], 1);
	return sum;
}

void describe_gtt_counts(json_t *report, const struct config *config)
{
	for (size_t place = 1; place < config->gtt_counts.names.count; place++) {
		const char *group = group_of(config, place);

		if (!json_object_get(report, group))
			json_object_set_new(report, group, json_object());
		set_number(json_object_get(report, group), config->gtt_counts.names.items[place],
			   (long long)count_at(config, place));
	}
}

void print_gtt_counts(FILE *out, json_t *report)
{
	const char *name;
	json_t *value;

	for (size_t i = 0; i < ARRAY_SIZE(groups); i++)
		json_object_foreach(json_object_get(report, groups[i]), name, value)
			if (json_integer_value(value))
				fprintf(out, "%12lld  %-24s in %s\n", json_integer_value(value),
					name, groups[i]);
	fflush(out);
}

void gtt_counts_inherit(struct config *fresh, const struct config *old)
{
	json_t *before = json_object();

	describe_gtt_counts(before, old);
	for (size_t place = 1; place < fresh->gtt_counts.names.count; place++)
		*inherited(fresh, place) =
			(uint64_t)member_number(json_object_get(before, group_of(fresh, place)),
						fresh->gtt_counts.names.items[place]);
	json_decref(before);
}
