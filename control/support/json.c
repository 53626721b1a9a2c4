#include "control/support/json.h"

json_t *json_printable(const char *text)
{
	struct sentence copy = { { 0 } };

	sentence_add(&copy, "%s", text);
	make_printable(copy.text);
	return json_string(copy.text);
}

json_t *json_time(time_t when)
{
	char stamp[sizeof("2000-01-01T00:00:00Z")] = "";
	struct tm utc;

	if (gmtime_r(&when, &utc))
		strftime(stamp, sizeof(stamp), "%FT%TZ", &utc);
	return json_string(stamp);
}

json_t *json_fine_time(struct timeval when)
{
	json_t *whole = json_time(when.tv_sec);
	json_t *fine =
		json_sprintf("%.19s.%03dZ", json_string_value(whole), (int)when.tv_usec / 1000);

	json_decref(whole);
	return fine;
}

bool json_read_fields(json_t *object, field_reader *read, void *context, struct sentence *why)
{
	const char *name;
	json_t *value;

	json_object_foreach(object, name, value) {
		struct sentence problem = { { 0 } };
		char number[sizeof("-9223372036854775808")];

		snprintf(number, sizeof(number), "%lld", json_integer_value(value));
		if (!read(context, name,
			  json_is_integer(value) ? number : member_text(object, name), &problem)) {
			sentence_add(why, "%.60s: %s", name, problem.text);
			return false;
		}
	}
	return true;
}

static int add_json(const char *data, size_t len, void *text)
{
	text_add(text, data, len);
	return 0;
}

void json_add_to_text(struct text *text, const json_t *value)
{
	json_dump_callback(value, add_json, text, JSON_REAL_PRECISION(12) | JSON_ENCODE_ANY);
}
