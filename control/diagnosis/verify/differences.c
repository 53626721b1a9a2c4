#include "control/diagnosis/verify/differences.h"

#include "control/support/hex.h"
#include "control/support/json.h"
#include "lookup/hash.h"

#define MOST_OCTETS_SHOWN 32
#define OCTETS_IN_EXCERPT 8

bool differences_add(struct differences *differences, const char *field)
{
	if (++differences->count > MOST_DIFFERENCES)
		return false;
	differences->names = hash_text(hash_text(differences->names, differences->prefix), field);
	if (differences->described)
		json_array_append_new(
			differences->described,
			json_pack("{ss+}", "field", differences->prefix ?: "", field));
	return differences->described;
}

void differences_describe(struct differences *differences, const char *theirs, const char *ours)
{
	json_t *last = json_array_get(differences->described, differences->count - 1);

	set_text(last, "captured", theirs);
	set_text(last, "sigport", ours);
}

static struct sentence describe_number(int number)
{
	struct sentence text = { { 0 } };

	sentence_add(&text, number < 0 ? ABSENT_TEXT : "%d", number);
	return text;
}

void differ_in_number(struct differences *differences, const char *field, int theirs, int ours)
{
	if (theirs != ours && differences_add(differences, field))
		differences_describe(differences, describe_number(theirs).text,
				     describe_number(ours).text);
}

void differ_in_text(struct differences *differences, const char *field, const char *theirs,
		    const char *ours)
{
	if (strcmp(theirs, ours) != 0 && differences_add(differences, field))
		differences_describe(differences, theirs, ours);
}

struct sentence describe_bytes(struct bytes bytes, struct bytes other)
{
	char hex[2 * MOST_OCTETS_SHOWN + 1];
	struct sentence text = { { 0 } };
	size_t from = 0;

	if (bytes.len <= MOST_OCTETS_SHOWN) {
		hex_write(hex, bytes);
		sentence_add(&text, "%s", bytes.len ? hex : "no octets");
		return text;
	}
	while (from < MIN_OF(bytes.len - 1, other.len) && bytes.data[from] == other.data[from])
		from++;
	hex_write(hex, bytes_slice(bytes, from, MIN_OF(bytes.len - from, OCTETS_IN_EXCERPT)));
	sentence_add(&text, "%zu octets, with %s at offset %zu", bytes.len, hex, from);
	return text;
}

void differ_in_bytes(struct differences *differences, const char *field, struct bytes theirs,
		     struct bytes ours)
{
	if (!bytes_equal(theirs, ours) && differences_add(differences, field))
		differences_describe(differences, describe_bytes(theirs, ours).text,
				     describe_bytes(ours, theirs).text);
}
