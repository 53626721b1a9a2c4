#include "codecs/ss7/point_code.h"

#include <stdio.h>

const char *const domain_names[] = { "itui",   "itun",	 "itun24", "ansi",
				     "itui_s", "itun_s", "itun16", NULL };

uint8_t domain_network_indicator(enum domain domain)
{
	static const uint8_t indicators[DOMAIN_COUNT] = {
		[DOMAIN_ITUI] = 0, [DOMAIN_ITUI_S] = 1, [DOMAIN_ITUN] = 2,   [DOMAIN_ITUN24] = 2,
		[DOMAIN_ANSI] = 2, [DOMAIN_ITUN_S] = 3, [DOMAIN_ITUN16] = 2,
	};

	return indicators[domain];
}

/* It has no fields until it is set. */
static struct point_code_format of_process;
static _Thread_local struct {
	struct point_code_format format;
	struct point_code_format in_place_of;
} of_thread;

static struct point_code_format format_of_process(void)
{
	struct point_code_format format;

	__atomic_load(&of_process, &format, __ATOMIC_RELAXED);
	return format;
}

void national_format_adopt(struct point_code_format format)
{
	__atomic_store(&of_process, &format, __ATOMIC_RELAXED);
}

void national_format_read(struct point_code_format format)
{
	if (!format_of_process().widths[0])
		national_format_adopt(format);
	of_thread.format = format;
	of_thread.in_place_of = format_of_process();
}

static struct point_code_format national_format(void)
{
	struct point_code_format current = format_of_process();

	return memcmp(&current, &of_thread.in_place_of, sizeof(current)) == 0 ? of_thread.format
									      : current;
}

static struct point_code_format fields_of(enum domain domain)
{
	struct point_code_format national = national_format();

	if (domain_has_24_bits(domain))
		return (struct point_code_format){ { 8, 8, 8 } };
	if (domain == DOMAIN_ITUN16)
		return (struct point_code_format){ { 7, 4, 5 } };
	return domain_has_national_format(domain) && national.widths[1]
		       ? national
		       : (struct point_code_format){ { 3, 8, 3 } };
}

static unsigned count_fields(struct point_code_format format)
{
	return (unsigned)strnlen((const char *)format.widths, POINT_CODE_FIELDS);
}

static bool read_field(const char **text, uint32_t max, char terminator, uint32_t *value)
{
	const char *start = *text;

	for (*value = 0; **text >= '0' && **text <= '9' && *value <= max; (*text)++)
		*value = *value * 10 + (uint32_t)(**text - '0');
	return *text > start && *value <= max && *(*text)++ == terminator;
}

bool point_code_format_parse(struct point_code_format *format, const char *text)
{
	unsigned left = domain_bits(DOMAIN_ITUN);
	unsigned count = 0;
	uint32_t width;

	*format = (struct point_code_format){ { 0 } };
	for (unsigned i = 1; i <= POINT_CODE_FIELDS; i++) {
		if (!read_field(&text, left, i < POINT_CODE_FIELDS ? '-' : '\0', &width))
			return false;
		if (width)
			format->widths[count++] = (uint8_t)width;
		left -= width;
	}
	return left == 0;
}

bool point_code_parse(struct point_code *pc, enum domain domain, const char *text)
{
	struct point_code_format format = fields_of(domain);
	unsigned count = count_fields(format);
	uint32_t field;

	*pc = (struct point_code){ 0, domain };
	if (!strchr(text, '-'))
		return read_field(&text, domain_max_point_code(domain), '\0', &pc->value);
	for (unsigned i = 0; i < count; i++) {
		if (!read_field(&text, (1U << format.widths[i]) - 1, i + 1 < count ? '-' : '\0',
				&field))
			return false;
		pc->value = pc->value << format.widths[i] | field;
	}
	return true;
}

bool point_code_parse_group(struct point_code *pc, const char *text)
{
	uint32_t cluster = 0;
	uint32_t network;
	bool is_network;

	if (!read_field(&text, 0xff, '-', &network))
		return false;
	is_network = strcmp(text, "*-*") == 0;
	if (!is_network && (!read_field(&text, 0xff, '-', &cluster) || strcmp(text, "*") != 0))
		return false;
	*pc = point_code_group(
		(struct point_code){ network << NETWORK_BITS | cluster << CLUSTER_BITS,
				     DOMAIN_ANSI },
		is_network ? NETWORK_BITS : CLUSTER_BITS);
	return true;
}

static struct point_code_text as_number(struct point_code pc)
{
	struct point_code_text out;

	snprintf(out.text, sizeof(out.text), "%u", pc.value);
	return out;
}

struct point_code_text point_code_fields(struct point_code pc)
{
	struct point_code_format format = fields_of(pc.domain);
	unsigned below = domain_bits(pc.domain);
	struct point_code_text out = { { 0 } };

	if (point_code_base(pc) > domain_max_point_code(pc.domain))
		return as_number(pc);
	for (unsigned i = 0; i < count_fields(format); i++) {
		size_t used = strlen(out.text);

		below -= format.widths[i];
		if (below < point_code_open_bits(pc))
			snprintf(out.text + used, sizeof(out.text) - used, "-*");
		else
			snprintf(out.text + used, sizeof(out.text) - used, "%s%u", i ? "-" : "",
				 pc.value >> below & ((1U << format.widths[i]) - 1));
	}
	return out;
}

struct point_code_text point_code_stored_text(struct point_code pc)
{
	return domain_has_national_format(pc.domain) ? as_number(pc) : point_code_fields(pc);
}

struct point_code_text point_code_text(struct point_code pc)
{
	return national_format().widths[1] ? point_code_fields(pc) : point_code_stored_text(pc);
}
