#include "control/notify/syslog_message.h"

#include "config/model/operation/notify.h"
#include "control/support/json.h"

#include <inttypes.h>
#include <limits.h>
#include <unistd.h>

#define BYTE_ORDER_MARK "\xef\xbb\xbf"

enum log_level syslog_level_of(json_t *alarm)
{
	const char *severity = member_text(alarm, "severity");

	return strcmp(severity, CRITICAL) == 0 ? LEVEL_CRITICAL
	       : strcmp(severity, MAJOR) == 0  ? LEVEL_ERROR
					       : LEVEL_WARNING;
}

json_t *syslog_note_of_line(enum log_level level, json_t *entry)
{
	return json_pack("{si ss sO}", "level", level, "kind",
			 json_object_get(entry, "event") ? "event" : "log", "fields", entry);
}

json_t *syslog_note_of_alarm(enum alarm_change change, json_t *alarm)
{
	json_t *acknowledged =
		change == ALARM_ACKNOWLEDGED ? json_object_get(alarm, "acknowledged") : NULL;
	const char *detail = member_text(alarm, "detail");
	struct sentence text = { { 0 } };
	struct timeval now;

	gettimeofday(&now, NULL);
	sentence_add(&text, "alarm %s %s: %s", member_text(alarm, "name"),
		     alarm_change_names[change], member_text(alarm, "object"));
	if (change == ALARM_RAISED)
		sentence_add(&text, ": %s%s%s", member_text(alarm, "text"), detail[0] ? "; " : "",
			     detail);
	make_printable(text.text);
	return json_pack("{si ss s{so ss ss ss ss ss ss ss* ss*}}", "level",
			 change == ALARM_RAISED ? syslog_level_of(alarm) : LEVEL_NOTICE, "kind",
			 "alarm", "fields", "time", json_fine_time(now), "message", text.text,
			 "alarm", member_text(alarm, "name"), "severity",
			 member_text(alarm, "severity"), "object", member_text(alarm, "object"),
			 "change", alarm_change_names[change], "raised",
			 member_text(alarm, "raised"), "by",
			 json_string_value(json_object_get(acknowledged, "by")), "note",
			 json_string_value(json_object_get(acknowledged, "note")));
}

/* RFC 5424 6.2.4 */
static void put_host(FILE *out)
{
	char host[HOST_NAME_MAX + 1] = "";

	gethostname(host, sizeof(host) - 1);
	for (const char *at = host[0] ? host : "-"; *at; at++)
		fputc(*at > ' ' && *at <= '~' ? *at : '_', out);
}

/* RFC 5424 6.3.3 */
static void put_parameter(FILE *out, const char *name, const char *value)
{
	fprintf(out, " %s=\"", name);
	for (; *value; value++) {
		if (strchr("\"\\]", *value))
			fputc('\\', out);
		fputc((uint8_t)*value < ' ' ? ' ' : *value, out);
	}
	fputc('"', out);
}

static void put_fields(FILE *out, json_t *fields)
{
	const char *name;
	json_t *value;

	json_object_foreach(fields, name, value) {
		if (strcmp(name, "time") == 0 || strcmp(name, "message") == 0 ||
		    strcmp(name, "id") == 0)
			continue;
		if (json_is_integer(value))
			fprintf(out, " %s=\"%lld\"", name, json_integer_value(value));
		else if (json_is_string(value))
			put_parameter(out, name, json_string_value(value));
	}
}

static bool is_ascii(const char *text)
{
	while (*text && (uint8_t)*text < 0x80)
		text++;
	return !*text;
}

struct text syslog_message(json_t *note, struct syslog_header header)
{
	json_t *fields = json_object_get(note, "fields");
	const char *words = member_text(fields, "message");
	struct text message = { 0 };
	FILE *out = text_open(&message);

	fprintf(out, "<%lld>1 %s ", header.facility * 8LL + member_number(note, "level"),
		member_text(fields, "time"));
	put_host(out);
	/* RFC 5424 7.3.1: the sequence wraps to 1. */
	fprintf(out, " sigport %d %s [meta sequenceId=\"%" PRIu64 "\"][sigport@%d", getpid(),
		member_text(note, "kind"), (header.number - 1) % INT32_MAX + 1, ENTERPRISE_NUMBER);
	put_parameter(out, "node", header.node);
	put_fields(out, fields);
	fprintf(out, "] %s%s", is_ascii(words) ? "" : BYTE_ORDER_MARK, words);
	fclose(out);
	return message;
}
