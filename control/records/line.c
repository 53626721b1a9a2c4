#include "control/records/line.h"

static char *put_word(char *at, const char *word)
{
	at = stpcpy(at, word ? word : "");
	*at = ',';
	return at + 1;
}

static char *put_key(char *at, number_key_t key)
{
	for (unsigned left = (unsigned)(key >> 60); left > 0; left--)
		*at++ = "0123456789ABCDEF"[key >> 4 * (left - 1) & 0xf];
	*at = ',';
	return at + 1;
}

static char *put_decimal(char *at, unsigned value, unsigned width)
{
	for (unsigned i = width; i > 0; i--, value /= 10)
		at[i - 1] = (char)('0' + value % 10);
	return at + width;
}

static char *put_time(char *at, struct line_maker *maker, uint64_t unix_usec)
{
	time_t second = (time_t)(unix_usec / SECONDS(1));
	struct tm utc;

	if (second != maker->second)
		strftime(maker->stamp, sizeof(maker->stamp), "%FT%T.", gmtime_r(&second, &utc));
	maker->second = second;
	at = put_decimal(stpcpy(at, maker->stamp), (unsigned)(unix_usec / 1000 % 1000), 3);
	return put_word(at, "Z");
}

static char *put_point_code(char *at, struct line_maker *maker, uint32_t key)
{
	struct known_point_code *known = &maker->point_codes[key % ARRAY_SIZE(maker->point_codes)];

	if (key && known->key != key)
		*known = (struct known_point_code){ key, point_code_text(point_code_of_key(key)) };
	return put_word(at, key ? known->text.text : "");
}

void record_add_line(struct line_maker *maker, struct text *lines,
		     const struct query_record *record, uint64_t unix_usec)
{
	static const char *const findings[] = { [RECORD_NOT_FOUND] = "no",
						[RECORD_NO_ENTITY] = "no_entity",
						[RECORD_SP] = "sp",
						[RECORD_RN] = "rn" };
	char *start = text_make_room(lines, RECORD_LINE_MAX);
	char *at = put_time(start, maker, unix_usec);
	int8_t type = record->portability_type;

	at = put_point_code(at, maker, record->origin);
	at = put_key(at, record->calling_title);
	at = put_word(at, service_names[record->service]);
	at = put_word(at, digits_text(record->asked).text);
	at = put_key(at, record->numbers[0].number);
	at = put_word(at, findings[record->finding]);
	at = put_key(at, record->numbers[0].entity);
	at = put_word(put_decimal(at, (uint8_t)type, (unsigned)((type >= 0) + (type >= 10))), "");
	at = put_key(at, record->numbers[1].number);
	at = put_key(at, record->numbers[1].entity);
	at = put_word(at, outcome_info[record->outcome].name);
	at = put_word(at, reason_info[record->reason].name);
	at = put_point_code(at, maker, record->destination);
	at[-1] = '\n';
	*at = '\0';
	lines->len += (size_t)(at - start);
}
