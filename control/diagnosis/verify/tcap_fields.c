#include "control/diagnosis/verify/tcap_fields.h"

#include "codecs/tcap/ansi_tcap.h"
#include "codecs/tcap/map.h"
#include "codecs/tcap/sms_tpdu.h"
#include "control/diagnosis/verify/tcap_names.h"

#define BER_SET 0x31
#define BER_CONSTRUCTED 0x20
#define BER_CLASS 0xc0
#define BER_CONTEXT 0x80
#define BER_TAG_NUMBER 0x1f
/* The elements of a longer run are compared as bytes. */
#define MOST_SIBLINGS 64

struct walk {
	struct differences *differences;
	struct tcap_rules rules;
};

/* Where an element lies. */
struct path {
	const struct path *outer;	 /* NULL for the whole of the data */
	const struct element_name *name; /* or NULL */
	uint32_t tag;
	unsigned nth; /* of those with its tag, from 0 */
	unsigned depth;
};

struct run {
	struct bytes whole;
	unsigned count;
	struct ber elements[MOST_SIBLINGS];
};

static uint8_t first_octet(uint32_t tag)
{
	while (tag > UINT8_MAX)
		tag >>= 8;
	return (uint8_t)tag;
}

/* As ASN.1 writes a tag of the context class, and any other as its octets. */
static void add_tag(struct sentence *text, uint32_t tag)
{
	unsigned number = tag <= UINT8_MAX ? tag & BER_TAG_NUMBER : 0;

	for (unsigned shift = 0; tag >> shift > UINT8_MAX; shift += 8)
		number |= (tag >> shift & 0x7f) << shift / 8 * 7;
	if ((first_octet(tag) & BER_CLASS) == BER_CONTEXT)
		sentence_add(text, ".[%u]", number);
	else
		sentence_add(text, ".0x%02x", tag);
}

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than BER_MAX_DEPTH */
static void add_path(struct sentence *text, const struct path *path)
{
	if (!path->outer)
		return;
	add_path(text, path->outer);
	if (!path->name)
		add_tag(text, path->tag);
	else if (path->name->name)
		sentence_add(text, ".%s", path->name->name);
	if (path->nth && (!path->name || path->name->inner))
		sentence_add(text, "#%u", path->nth + 1);
}

static bool add_difference(const struct walk *walk, const struct path *path, const char *suffix)
{
	struct sentence field = { "tcap" };

	add_path(&field, path);
	sentence_add(&field, "%s", suffix);
	walk->differences->in_user_data = true;
	return differences_add(walk->differences, field.text);
}

static bool add_number(struct sentence *text, enum party_encoding encoding, struct bytes value)
{
	struct party_number number;

	if (!party_number_parse(&number, encoding, value))
		return false;
	sentence_add(text, "%s%s (nature %u)", digits_text(number.digits).text,
		     number.stop ? "F" : "", number.nature);
	return true;
}

/* False if it is not of its form. */
static bool add_value(struct sentence *text, enum value_form form, struct bytes value)
{
	struct digits digits;
	int64_t integer;

	if (form == AS_ISUP_NUMBER)
		return add_number(text, PARTY_ISUP, value);
	if (form == AS_BCD_NUMBER)
		return add_number(text, PARTY_BCD, value);
	if (form == AS_ANSI41_NUMBER)
		return add_number(text, PARTY_ANSI41, value);
	if (form == AS_TBCD && tbcd_parse(&digits, value))
		sentence_add(text, "%s", digits_text(digits).text);
	if ((form == AS_INTEGER || form == AS_INVOKE_ID) && ber_integer(value, &integer))
		sentence_add(text, "%lld", (long long)integer);
	return text->text[0];
}

/* The text of a short message stays out of the report. */
static struct sentence describe_secret(enum value_form form, struct bytes value)
{
	struct sentence text = { { 0 } };
	struct bytes address;

	sentence_add(&text, "%zu octets", value.len);
	if (form == AS_TPDU && tpdu_find_destination(value, &address) == TPDU_HAS_DESTINATION) {
		sentence_add(&text, ", to ");
		add_number(&text, PARTY_SMS, address);
	}
	return text;
}

static enum value_form form_at(const struct path *path)
{
	return path->name ? path->name->form : AS_OCTETS;
}

static struct sentence describe_value(const struct path *path, struct bytes value,
				      struct bytes other)
{
	struct sentence text = { { 0 } };

	if (form_at(path) == AS_TPDU || form_at(path) == AS_SECRET)
		return describe_secret(form_at(path), value);
	return add_value(&text, form_at(path), value) ? text : describe_bytes(value, other);
}

static void compare_values(const struct walk *walk, const struct path *path, struct bytes theirs,
			   struct bytes ours)
{
	struct sentence texts[SIDES];

	if (form_at(path) == AS_INVOKE_ID && walk->rules.is_answer && theirs.len && ours.len &&
	    bytes_equal(bytes_skip(theirs, 1), bytes_skip(ours, 1)))
		return;
	if (!add_difference(walk, path, ""))
		return;
	texts[THEIRS] = describe_value(path, theirs, ours);
	texts[OURS] = describe_value(path, ours, theirs);
	/* They differ in what the words leave out, such as a numbering plan. */
	if (strcmp(texts[THEIRS].text, texts[OURS].text) == 0 && form_at(path) != AS_TPDU &&
	    form_at(path) != AS_SECRET) {
		sentence_add(&texts[THEIRS], ": %s", describe_bytes(theirs, ours).text);
		sentence_add(&texts[OURS], ": %s", describe_bytes(ours, theirs).text);
	}
	differences_describe(walk->differences, texts[THEIRS].text, texts[OURS].text);
}

static void add_lone_element(const struct walk *walk, const struct path *path,
			     const struct ber *element, int side)
{
	struct sentence text = { "present" };

	if (!add_difference(walk, path, ""))
		return;
	if (element->value.len && !(first_octet(element->tag) & BER_CONSTRUCTED))
		text = describe_value(path, element->value, NO_BYTES);
	differences_describe(walk->differences, side == THEIRS ? text.text : ABSENT_TEXT,
			     side == OURS ? text.text : ABSENT_TEXT);
}

static bool read_run(struct run *run, struct bytes in)
{
	run->whole = in;
	run->count = 0;
	while (run->count < MOST_SIBLINGS && ber_read(&in, &run->elements[run->count]))
		run->count++;
	return !in.len;
}

static struct path path_to(const struct walk *walk, const struct path *outer, const struct run *run,
			   unsigned index)
{
	struct path path = { outer, .tag = run->elements[index].tag, .depth = outer->depth + 1 };

	for (unsigned i = 0; i < index; i++)
		path.nth += run->elements[i].tag == path.tag;
	path.name = element_name_of(outer->name ? outer->name->inner : NULL, run->whole, path.tag,
				    path.nth, walk->rules.is_map);
	return path;
}

/* The index of the element with the same place in another run, or -1. */
static int counterpart(const struct run *run, const struct path *path)
{
	unsigned nth = path->nth;

	for (unsigned i = 0; i < run->count; i++)
		if (run->elements[i].tag == path->tag && !nth--)
			return (int)i;
	return -1;
}

static struct sentence describe_order(const struct run *run)
{
	struct sentence text = { "tags" };

	for (unsigned i = 0; i < run->count; i++)
		sentence_add(&text, " %02x", run->elements[i].tag);
	return text;
}

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than BER_MAX_DEPTH */
static void compare_contents(const struct walk *walk, const struct path *path, struct bytes theirs,
			     struct bytes ours)
{
	struct run runs[SIDES];
	uint64_t compared = 0;
	bool in_order = true;

	if (bytes_equal(theirs, ours))
		return;
	if (!(first_octet(path->tag) & BER_CONSTRUCTED) || path->depth == BER_MAX_DEPTH ||
	    !read_run(&runs[THEIRS], theirs) || !read_run(&runs[OURS], ours)) {
		compare_values(walk, path, theirs, ours);
		return;
	}
	for (unsigned i = 0; i < runs[THEIRS].count; i++) {
		struct path inner = path_to(walk, path, &runs[THEIRS], i);
		int other = counterpart(&runs[OURS], &inner);

		if (other < 0) {
			add_lone_element(walk, &inner, &runs[THEIRS].elements[i], THEIRS);
			continue;
		}
		in_order &= !(compared >> other);
		compared |= 1ULL << other;
		compare_contents(walk, &inner, runs[THEIRS].elements[i].value,
				 runs[OURS].elements[other].value);
	}
	for (unsigned i = 0; i < runs[OURS].count; i++) {
		struct path inner;

		if (compared >> i & 1)
			continue;
		inner = path_to(walk, path, &runs[OURS], i);
		add_lone_element(walk, &inner, &runs[OURS].elements[i], OURS);
	}
	if (!in_order && path->tag != BER_SET && path->tag != ANSI_PARAMETER_SET &&
	    add_difference(walk, path, " (order)"))
		differences_describe(walk->differences, describe_order(&runs[THEIRS]).text,
				     describe_order(&runs[OURS]).text);
}

void compare_tcap(struct differences *differences, struct bytes theirs, struct bytes ours,
		  struct tcap_rules rules)
{
	static const struct element_name data = { BER_SEQUENCE, .inner = tcap_messages };

	compare_contents(&(struct walk){ differences, rules },
			 &(struct path){ .name = &data, .tag = BER_SEQUENCE }, theirs, ours);
}
