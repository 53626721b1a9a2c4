#include "control/diagnosis/capture/capture_advice.h"

#include <inttypes.h>

static struct sentence *add(struct capture_advice *advice, bool is_failure)
{
	advice->is_failure |= is_failure;
	return &advice->items[advice->count++];
}

/* A replay of such a capture has still done all that it was asked, but a verification proves
 * nothing. */
static bool is_verifying(const struct playback *playback)
{
	return playback->preview;
}

static void advise_on_no_message(struct capture_advice *advice, const struct playback *playback)
{
	const struct capture_totals *totals = &playback->totals;
	struct sentence *text = add(advice, is_verifying(playback));
	struct sentence seen = other_traffic_list(&totals->others);
	uint64_t broken = totals->skipped[SKIP_MALFORMED] + totals->skipped[SKIP_INCOMPLETE];

	sentence_add(text, "the capture holds no MTP3 message");
	if (!totals->frames) {
		sentence_add(
			text,
			", and no frame at all. Check the interface and the filter that it was taken with.");
		return;
	}
	if (broken)
		sentence_add(&seen, "%smalformed or incomplete packets (%" PRIu64 ")",
			     seen.text[0] ? ", " : "", broken);
	sentence_add(text, " in %zu frame%s. Seen: %s.", totals->frames,
		     totals->frames == 1 ? "" : "s", seen.text);
	if (totals->snapped)
		return;
	if (2 * totals->skipped[SKIP_MALFORMED] > totals->frames)
		sentence_add(text, " Its link type may be wrong; editcap -T sets another.");
	else if (2 * totals->skipped[SKIP_INCOMPLETE] > totals->frames)
		sentence_add(
			text,
			" A filter by port loses the later fragments of an IP packet; filter by host.");
	else
		sentence_add(text, " %s", other_traffic_advice(&totals->others));
}

static void add_example(struct sentence *text, const struct label_tally *tally)
{
	sentence_add(text, "frame %zu is from %s to %s", tally->frame,
		     point_code_text(tally->opc).text, point_code_text(tally->dpc).text);
}

static void add_own_point_codes(struct sentence *text, const struct config *config)
{
	const char *before = " The node is";

	for (enum domain domain = 0; domain < DOMAIN_COUNT; domain++) {
		if (!config_has_domain(config, domain))
			continue;
		sentence_add(
			text, "%s %s in %s", before,
			point_code_text((struct point_code){ config_true_point_code(config, domain),
							     domain })
				.text,
			domain_names[domain]);
		before = " and";
	}
	sentence_add(text, ".");
}

static void advise_on_other_domain(struct sentence *text, const struct playback *playback,
				   enum domain domain)
{
	const struct label_tally *tally = &playback->survey.fitting[domain];
	const struct config *config = playback->tables.config;
	bool is_configured = config_has_domain(config, domain);

	sentence_add(text,
		     "%" PRIu64 " of %" PRIu64
		     " messages fit the %u-bit point codes of the domain %s: ",
		     tally->count, playback->totals.messages, domain_bits(domain),
		     domain_has_24_bits(domain) && !is_configured ? "ansi or itun24"
								  : domain_names[domain]);
	add_example(text, tally);
	sentence_add(text, ".");
	add_own_point_codes(text, config);
	if (is_configured)
		sentence_add(text, " Add routes to their senders, or try --domain %s.",
			     domain_names[domain]);
	else
		sentence_add(
			text,
			" Add that domain to node.point_codes and give it linksets, or use the configuration of the captured node.");
}

static void advise_on_point_codes(struct capture_advice *advice, const struct playback *playback)
{
	const struct domain_survey *survey = &playback->survey;
	uint64_t messages = playback->totals.messages;
	enum domain likeliest = 0;
	struct sentence *text;

	for (enum domain domain = 0; domain < DOMAIN_COUNT; domain++)
		if (survey->fitting[domain].count > survey->fitting[likeliest].count)
			likeliest = domain;
	if (survey->fitting[likeliest].count) {
		advise_on_other_domain(
			add(advice, is_verifying(playback) &&
					    2 * survey->fitting[likeliest].count > messages),
			playback, likeliest);
	} else if (survey->strange.count && !survey->familiar) {
		text = add(advice, false);
		sentence_add(
			text,
			"no message is from or to a point code that the configuration knows: ");
		add_example(text, &survey->strange);
		sentence_add(text, ".");
		add_own_point_codes(text, playback->tables.config);
		sentence_add(
			text,
			" Check that the capture is of this node, and that node.point_codes has the right domain and format.");
	} else if (survey->unreadable == messages && !playback->totals.skipped[SKIP_NO_DOMAIN]) {
		sentence_add(
			add(advice, is_verifying(playback)),
			"no message has a routing label that can be read in any domain. See what Wireshark makes of the capture.");
	} else if (playback->totals.skipped[SKIP_OWN] == messages && !playback->frame) {
		sentence_add(
			add(advice, false),
			"every message is from one of the node's own point codes, so none was played. Capture what the node receives too.");
	}
}

void capture_advise(struct capture_advice *advice, const struct playback *playback)
{
	const struct capture_totals *totals = &playback->totals;

	*advice = (struct capture_advice){ 0 };
	if (totals->messages)
		advise_on_point_codes(advice, playback);
	else
		advise_on_no_message(advice, playback);
	if (totals->snapped)
		sentence_add(
			add(advice, false),
			"%" PRIu64
			" of %zu frames were cut short when they were captured, at %zu bytes or fewer. Capture whole frames: use tcpdump -s 0, and turn off a mirror's truncation.",
			totals->snapped, totals->frames, totals->snap_length);
	if (totals->skipped[SKIP_NO_DOMAIN])
		sentence_add(
			add(advice, true),
			"%" PRIu64
			" messages are from point codes that no route knows; name their domain with --domain",
			totals->skipped[SKIP_NO_DOMAIN]);
	if (totals->skipped[SKIP_JAPANESE])
		sentence_add(
			add(advice, true),
			"%" PRIu64
			" messages seem to have 16-bit Japanese point codes, and were not played; they need a node and a route in the domain itun16",
			totals->skipped[SKIP_JAPANESE]);
}
