#include "control/diagnosis/describe.h"

#include <inttypes.h>

struct sentence describe_address(const struct sccp_address *address, enum domain domain)
{
	unsigned fields = sccp_gt_fields(address->gti, address->ansi_layout);
	struct sentence text = { { 0 } };

	if (address->gti) {
		sentence_add(&text, "gt %s (gti %u", digits_text(address->digits).text,
			     address->gti);
		if (fields & GT_HAS_TT)
			sentence_add(&text, ", tt %u", address->tt);
		if (fields & GT_HAS_NP)
			sentence_add(&text, ", np %u", address->np);
		if (fields & GT_HAS_NAI)
			sentence_add(&text, ", nai %u", address->nai);
		sentence_add(&text, "), ");
	}
	if (address->has_point_code)
		sentence_add(
			&text, "pc %s, ",
			point_code_text((struct point_code){ address->point_code, domain }).text);
	if (address->has_ssn)
		sentence_add(&text, "ssn %u, ", address->ssn);
	sentence_add(&text, "routed on %s", address->route_on_ssn ? "ssn" : "gt");
	return text;
}

static void add_value(struct sentence *text, const struct trace_value *value,
		      const struct config *config, enum domain domain)
{
	switch (value->kind) {
	case TRACE_TEXT:
		sentence_add(text, "%s", value->text);
		break;
	case TRACE_NUMBER:
		sentence_add(text, value->number < 0 ? "none" : "%" PRId64, value->number);
		break;
	case TRACE_DIGITS:
		sentence_add(text, "%s",
			     value->digits.len ? digits_text(value->digits).text : "nothing");
		break;
	case TRACE_POINT_CODE:
		sentence_add(text, "%s", point_code_text(value->point_code).text);
		break;
	case TRACE_ADDRESS:
		sentence_add(text, "%s", describe_address(&value->address, domain).text);
		break;
	case TRACE_LINE:
		sentence_add(text, "%s:%u", basename(config->files.items[value->number >> 32]),
			     (uint32_t)value->number);
		break;
	}
}

struct sentence describe_step(const struct trace_step *step, const struct config *config,
			      enum domain domain)
{
	const struct trace_value *value = step->values;
	struct sentence text = { { 0 } };
	const char *at = step->sentence;

	for (const char *gap; (gap = strstr(at, "{}")); at = gap + 2) {
		sentence_add(&text, "%.*s", (int)(gap - at), at);
		add_value(&text, value++, config, domain);
	}
	sentence_add(&text, "%s", at);
	return text;
}

/* Only labels and addresses: what a message carries stays out of the log. */
static void add_message(struct sentence *text, const struct msu *msu)
{
	struct sccp sccp;

	sentence_add(text, "; OPC %s, DPC %s, SI %u", point_code_text(msu_opc(msu)).text,
		     point_code_text(msu_dpc(msu)).text, msu->si);
	if (msu->si == SI_SCCP && sccp_parse(&sccp, msu->domain, msu->data) == SCCP_PARSED)
		sentence_add(text, "; called %s; calling %s",
			     describe_address(&sccp.called, msu->domain).text,
			     describe_address(&sccp.calling, msu->domain).text);
}

struct sentence describe_event(const struct worker_event *event, const struct config *config)
{
	const struct counter_info *info = &reason_info[event->reason];
	struct sentence text = { { 0 } };

	if (info->uim)
		sentence_add(&text, "UIM %u ", info->uim);
	sentence_add(&text, "%s: %s", info->name, info->sentence);
	if (event->where.linkset != NO_LINKSET)
		sentence_add(&text, "; linkset %s",
			     config->linksets.items[event->where.linkset].name);
	if (event->where.link != NO_LINK)
		sentence_add(&text, ", link %u", event->where.link);
	if (ip_is_set(&event->peer.address))
		sentence_add(&text, "; peer %s",
			     ip_text(&event->peer.address, event->peer.port).text);
	if (event->has_about)
		sentence_add(&text, "; point code %s", point_code_text(event->about).text);
	if (event->detail_name)
		sentence_add(&text, "; %s %u", event->detail_name, event->detail);
	if (event->action)
		sentence_add(&text, "; action %s", event->action);
	if (event->has_msu)
		add_message(&text, &event->msu);
	return text;
}

json_t *describe_counter_group(const uint64_t *values, const struct counter_info *info,
			       size_t count, bool all)
{
	json_t *group = json_object();

	for (size_t i = 0; i < count; i++)
		if (values[i] || all)
			json_object_set_new(group, info[i].name,
					    json_integer((json_int_t)values[i]));
	return group;
}

json_t *describe_counters(const struct counters *counters)
{
	return json_pack(
		"{so so so}", "measurements",
		describe_counter_group(counters->measurements, measurement_info, MEASURE_COUNT,
				       true),
		"outcomes",
		describe_counter_group(counters_outcomes(counters).of, outcome_info, OUTCOME_COUNT,
				       true),
		"reasons",
		describe_counter_group(counters->reasons, reason_info, REASON_COUNT, false));
}

static void add_origin(json_t *origins, const char *name, const struct origin_row *row)
{
	for (size_t i = 0; i < ORIGIN_MEASURE_COUNT; i++) {
		json_int_t value =
			(json_int_t)__atomic_load_n(&row->measurements[i], __ATOMIC_RELAXED);
		json_t *group = json_object_get(origins, name);

		if (!value)
			continue;
		if (!group)
			json_object_set_new(origins, name, group = json_object());
		value += json_integer_value(json_object_get(group, measurement_info[i].name));
		json_object_set_new(group, measurement_info[i].name, json_integer(value));
	}
}

void describe_origins(json_t *report, const struct origin_counters *counters)
{
	json_t *origins = json_object_get(report, "origins");

	if (!origins)
		json_object_set_new(report, "origins", origins = json_object());
	for (size_t i = 0; i < ARRAY_SIZE(counters->rows); i++) {
		uint64_t key = __atomic_load_n(&counters->rows[i].key, __ATOMIC_RELAXED);
		struct point_code pc = point_code_of_key((uint32_t)key);
		struct sentence name;

		if (!key)
			continue;
		snprintf(name.text, sizeof(name.text), "%s %s", domain_names[pc.domain],
			 point_code_text(pc).text);
		add_origin(origins, name.text, &counters->rows[i]);
	}
	add_origin(origins, "others", &counters->others);
}

void print_origins(FILE *out, json_t *report)
{
	const char *origin;
	const char *name;
	json_t *group;
	json_t *value;

	json_object_foreach(json_object_get(report, "origins"), origin, group)
		json_object_foreach(group, name, value)
			fprintf(out, "%12lld  %-24s from %s\n", json_integer_value(value), name,
				origin);
	fflush(out);
}

void print_counter_group(FILE *out, const uint64_t *values, const struct counter_info *info,
			 size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (values[i])
			fprintf(out, "%12" PRIu64 "  %-24s %s\n", values[i], info[i].name,
				info[i].sentence);
}

void print_counters(FILE *out, const struct counters *counters)
{
	print_counter_group(out, counters->measurements, measurement_info, MEASURE_COUNT);
	print_counter_group(out, counters_outcomes(counters).of, outcome_info, OUTCOME_COUNT);
	print_counter_group(out, counters->reasons, reason_info, REASON_COUNT);
	fflush(out);
}

void print_json(FILE *out, json_t *value)
{
	json_dumpf(value, out, JSON_REAL_PRECISION(9));
	fputc('\n', out);
	fflush(out);
	json_decref(value);
}

static void print_plain_table(FILE *out, const char *heading, const struct counter_info *info,
			      size_t count)
{
	fprintf(out, "\n## %s\n\n| Counter | Counts |\n|---|---|\n", heading);
	for (size_t i = 0; i < count; i++)
		fprintf(out, "| `%s` | %s |\n", info[i].name, info[i].sentence);
}

void counters_print_reference(FILE *out)
{
	fputs("# Counters and UIMs\n\n`sigport reference counters` writes this page. Every message that a link delivers ends as exactly\none outcome. A reason is counted each time that it occurs, so one message can count under two: its\nservice's and its routing's.\n",
	      out);
	print_plain_table(out, "Measurements, also by originating point code", measurement_info,
			  ORIGIN_MEASURE_COUNT);
	print_plain_table(out, "Other measurements", measurement_info + ORIGIN_MEASURE_COUNT,
			  MEASURE_COUNT - ORIGIN_MEASURE_COUNT);
	print_plain_table(out, "Outcomes", outcome_info, OUTCOME_COUNT);
	fputs("\n## Reasons\n\nThose that are logged carry the number of EAGLE's UIM or vSTP's event, where one is known.\n\n| Counter | Logged | Meaning |\n|---|---|---|\n",
	      out);
	for (const struct counter_info *info = reason_info + 1; info < reason_info + REASON_COUNT;
	     info++) {
		if (info->uim)
			fprintf(out, "| `%s` | UIM %u | %s |\n", info->name, info->uim,
				info->sentence);
		else
			fprintf(out, "| `%s` | %s | %s |\n", info->name, info->logged ? "yes" : "",
				info->sentence);
	}
}

json_t *describe_problems(const struct problems *problems)
{
	json_t *list = json_array();

	LIST_EACH(problem, *problems) {
		json_t *file = json_string(problem->place.file); /* NULL if the name is not UTF-8 */

		json_array_append_new(
			list, json_pack("{so? sI sI ss ss}", "file", file, "line",
					(json_int_t)problem->place.line, "column",
					(json_int_t)problem->place.column, "severity",
					problem->severity == SEVERITY_ERROR ? "error" : "warning",
					"message", problem->text));
	}
	return list;
}
