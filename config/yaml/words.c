#include "config/yaml/words.h"

#include "codecs/ss7/point_code.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

/* Q.713 3.4.2.3.3 */
const char *const numbering_plan_names[] = { "unknown", "e164", "generic", "x121", "f69", "e210",
					     "e212",	"e214", "",	   "",	   "",	  "",
					     "",	"",	"private", NULL };
const char *const nature_of_address_names[] = { "unknown", "sub", "rsvd", "natl", "intl", NULL };
const char *const routing_indicator_names[] = { "gt", "ssn", NULL };

static bool refuse(struct sentence *why, const char *text, const char *format, ...) PRINTF_LIKE(3);
static bool refuse(struct sentence *why, const char *text, const char *format, ...)
{
	va_list arguments;

	why->text[0] = '\0';
	sentence_add(why, "\"%.60s\" ", text);
	va_start(arguments, format);
	sentence_add_list(why, format, arguments);
	va_end(arguments);
	return false;
}

/* The bytes of a space, dash or bracket at `text`; no-break spaces count, in UTF-8 or Latin-1. */
static size_t separator_size(const char *text)
{
	static const char *const separators[] = { " ", "\t",   "-",	   "(",
						  ")", "\xa0", "\xc2\xa0", "\xe2\x80\xaf" };

	for (size_t i = 0; i < ARRAY_SIZE(separators); i++)
		if (strncmp(text, separators[i], strlen(separators[i])) == 0)
			return strlen(separators[i]);
	return 0;
}

static bool parse_decorated(const char *text, struct digits *digits)
{
	char plain[DIGITS_MAX + 2] = { 0 };
	size_t len = 0;

	text += *text == '\'';
	text += *text == '+';
	if (*text == '-')
		return false;
	while (*text && len <= DIGITS_MAX) {
		size_t skip = separator_size(text);

		if (!skip)
			plain[len++] = *text;
		text += MAX_OF(skip, 1);
	}
	return digits_parse(digits, plain);
}

bool word_digits(const char *text, unsigned min, unsigned max, struct digits *digits,
		 struct sentence *why)
{
	if (!digits_parse(digits, text) && !parse_decorated(text, digits)) {
		if (isdigit((unsigned char)text[0]) && strcasestr(text, "e+"))
			return refuse(
				why, text,
				"was rounded by a spreadsheet and has lost digits; format the column as text and export it again");
		return refuse(why, text, "is not %u to %u digits (0-9, A-F)", min, max);
	}
	if (digits->len < min || digits->len > max)
		return refuse(why, text, "has %u digits, not %u to %u", digits->len, min, max);
	return true;
}

bool word_integer(const char *text, int64_t min, int64_t max, int64_t *value, struct sentence *why)
{
	char *end;

	errno = 0;
	*value = strtoll(text, &end, strncasecmp(text, "0x", 2) == 0 ? 16 : 10);
	if (end == text || *end || errno || *value < min || *value > max)
		return refuse(why, text, "is not a whole number from %" PRId64 " to %" PRId64, min,
			      max);
	return true;
}

static int64_t index_of(const char *text, const char *const *choices)
{
	for (int64_t i = 0; choices[i]; i++)
		if (choices[i][0] && strcasecmp(text, choices[i]) == 0)
			return i;
	return -1;
}

bool word_boolean(const char *text, bool *value, struct sentence *why)
{
	static const char *const words[] = { "false", "true", "no", "yes", "off", "on",
					     "n",     "y",    "0",  "1",   NULL };
	int64_t index = index_of(text, words);

	*value = index % 2 == 1;
	return index >= 0 || refuse(why, text, "is not one of true, false, yes, no, on, off");
}

bool word_choice(const char *text, const char *const *choices, int64_t *index, struct sentence *why)
{
	struct guess guess;

	*index = index_of(text, choices);
	if (*index >= 0)
		return true;
	guess = (struct guess){ .given = text };
	for (; *choices; choices++)
		if (**choices)
			guess_offer(&guess, *choices);
	return refuse(why, text, "is not one of %s%s", guess.offered.text, guess_hint(&guess).text);
}

bool word_named_integer(const char *text, const char *const *names, int64_t max, int64_t *value,
			struct sentence *why)
{
	if (isdigit((unsigned char)text[0]))
		return word_integer(text, 0, max, value, why);
	return word_choice(text, names, value, why);
}

bool word_point_code(const char *text, int domain, struct point_code *pc, struct sentence *why)
{
	struct point_code highest = { domain_max_point_code(domain), domain };

	if (point_code_parse(pc, domain, text))
		return true;
	return refuse(why, text, "is not a point code of %s: write 0 to %u, or %s to %s",
		      domain_names[domain], highest.value,
		      point_code_fields((struct point_code){ 0, domain }).text,
		      point_code_fields(highest).text);
}
