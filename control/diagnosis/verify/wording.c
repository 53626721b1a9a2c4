#include "control/diagnosis/verify/wording.h"

#include "control/diagnosis/capture/playback.h"
#include "control/support/json.h"

struct meaning {
	const char *key;
	const char *text;
};

struct sentence verify_headline(json_t *report)
{
	long long compared = member_number(report, "compared");
	long long agree = member_number(report, "agree");
	long long hundredths = agree * 10000 / MAX_OF(compared, 1);
	struct sentence text = { { 0 } };

	if (compared)
		sentence_add(&text, "%lld of %lld messages agree (%lld.%02lld%%)", agree, compared,
			     hundredths / 100, hundredths % 100);
	else
		sentence_add(&text, "No message could be compared");
	return text;
}

static void add_tally(struct tallies *tallies, struct counted tally)
{
	if (tally.count && tallies->count < MOST_TALLIES)
		tallies->items[tallies->count++] = tally;
}

struct tallies verify_capture_tallies(json_t *report)
{
	static const struct meaning meanings[] = {
		{ "received", "messages that the captured node received" },
		{ "sent", "messages that the captured node sent" },
		{ "other_member", "agree, but went to another member of a shared set" },
		{ "ungrouped", "differ, for more causes than can be listed" },
		{ "management", "not compared: MTP and SCCP management" },
		{ "between_others", "not compared: messages between other nodes" },
	};
	struct tallies tallies = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(meanings); i++)
		add_tally(&tallies, (struct counted){ member_number(report, meanings[i].key),
						      meanings[i].text, NULL });
	for (enum skip skip = 0; skip < SKIP_COUNT; skip++)
		add_tally(&tallies,
			  (struct counted){ member_number(json_object_get(report, "skipped"),
							  skip_info[skip].name),
					    skip_info[skip].sentence, NULL });
	return tallies;
}

struct tallies verify_unpaired_tallies(json_t *report)
{
	static const struct meaning meanings[] = {
		{ "received", "received, with nothing sent for them; these count as different" },
		{ "sent", "sent, for no message that is in the capture" },
		{ "at_edge", "too near the start or the end of the capture to tell" },
		{ "overflowed",
		  "given up because memory was full; raise --memory-mb or lower --window-ms" },
	};
	struct tallies tallies = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(meanings); i++) {
		json_t *group =
			json_object_get(json_object_get(report, "no_partner"), meanings[i].key);

		add_tally(&tallies,
			  (struct counted){ member_number(group, "count"), meanings[i].text,
					    json_object_get(group, "examples") });
	}
	return tallies;
}

struct sentence cause_fields(json_t *cause)
{
	struct sentence text = { { 0 } };

	JSON_EACH(field, json_object_get(cause, "fields"))
		sentence_add(&text, "%s%s", field_index ? ", " : "", json_string_value(field));
	return text;
}

struct sentence cause_line(json_t *cause)
{
	struct sentence text = { { 0 } };

	if (member_number(cause, "line"))
		sentence_add(&text, "%s:%lld", basename(member_text(cause, "file")),
			     member_number(cause, "line"));
	return text;
}

struct sentence cause_outcome(json_t *cause)
{
	struct sentence text = { { 0 } };

	sentence_add(&text, "%s", member_text(cause, "outcome"));
	if (member_text(cause, "reason")[0])
		sentence_add(&text, " (%s)", member_text(cause, "reason"));
	return text;
}

struct sentence sighting_text(json_t *sighting)
{
	struct sentence text = { { 0 } };

	sentence_add(&text, "frame %lld", member_number(sighting, "frame"));
	if (member_text(sighting, "file")[0])
		sentence_add(&text, " of %s", basename(member_text(sighting, "file")));
	sentence_add(&text, ": %s", member_text(sighting, "text"));
	return text;
}
