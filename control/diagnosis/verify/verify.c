#include "control/diagnosis/verify/verify.h"

#include "control/diagnosis/describe.h"
#include "control/diagnosis/verify/direction.h"
#include "control/diagnosis/verify/findings.h"
#include "control/support/json.h"
#include "lookup/memory.h"

#include <stdlib.h>

#define MESSAGES_PER_PROGRESS 65536
/* A whole burst, and the message that makes the playback play it. */
#define MOST_IN_ENGINE (2UL * ENGINE_BURST)
/* Keeps sums of times from wrapping, whatever a file says. */
#define LONGEST_STEP SECONDS(86400)

struct verifier {
	struct playback *playback;
	struct verify_options options;
	struct compass *compass;
	struct pairing *pairing;
	struct findings *findings;

	usec_t latest; /* of the capture's own times */
	usec_t now;    /* since its start */
	uint64_t seen;
	uint64_t management;
	uint64_t past;
	uint64_t sent;
	uint64_t played;
	uint64_t decided;
	struct arrival {
		usec_t at;
		bool guessed;
	} in_engine[MOST_IN_ENGINE]; /* from `decided` to `played` */
};

/* Time stands still for frames that are a little out of order, and when a clock is set back. */
static void keep_time(struct verifier *verifier, struct timeval stamp)
{
	usec_t time = SECONDS(stamp.tv_sec) + (usec_t)stamp.tv_usec;

	if (verifier->seen && time > verifier->latest)
		verifier->now += MIN_OF(time - verifier->latest, LONGEST_STEP);
	if (time > verifier->latest || verifier->latest - time > verifier->options.window)
		verifier->latest = time;
}

static struct frame_place place_of(const struct captured *captured)
{
	return (struct frame_place){ captured->path, captured->frame_in_file ?: captured->frame };
}

static void advance(struct verifier *verifier)
{
	pairing_advance(verifier->pairing,
			verifier->decided == verifier->played
				? verifier->now
				: verifier->in_engine[verifier->decided % MOST_IN_ENGINE].at);
}

static bool sort_message(void *context, const struct captured *captured, const struct msu *msu,
			 bool own)
{
	struct verifier *verifier = context;
	struct traits traits = traits_of(msu);
	enum direction direction;

	keep_time(verifier, captured->time);
	if (verifier->seen++ % MESSAGES_PER_PROGRESS == 0 && verifier->options.progress)
		verifier->options.progress(&verifier->playback->totals);
	direction = compass_read(verifier->compass, captured, msu, &traits, verifier->now);
	if (traits.management) {
		verifier->management++;
	} else if (direction == DIRECTION_OUT) {
		verifier->sent++;
		advance(verifier);
		pairing_add_sent(verifier->pairing, &(struct sighting){ .msu = *msu,
									.later_segments = NO_BYTES,
									.traits = traits,
									.frame = place_of(captured),
									.at = verifier->now });
	} else if (direction == DIRECTION_PAST || own) {
		verifier->past++;
	} else {
		verifier->in_engine[verifier->played++ % MOST_IN_ENGINE] =
			(struct arrival){ verifier->now, direction == DIRECTION_GUESSED_IN };
		return true;
	}
	return false;
}

static void take_result(void *context, const struct captured *captured,
			const struct message *message)
{
	struct verifier *verifier = context;
	struct arrival arrival = { verifier->now, false };
	struct exchange *exchange;

	advance(verifier);
	if (!verifier->playback->released)
		arrival = verifier->in_engine[verifier->decided++ % MOST_IN_ENGINE];
	if (message_is_held(message))
		return;
	exchange = exchange_create(message, place_of(captured), arrival.at);
	exchange->guessed = arrival.guessed;
	pairing_add_exchange(verifier->pairing, exchange);
}

struct verifier *verifier_create(struct playback *playback, struct verify_options options)
{
	struct verifier *verifier = must_allocate(1, sizeof(*verifier));

	verifier->playback = playback;
	verifier->options = options;
	verifier->compass = compass_create(playback->tables.config, options.node, options.window);
	verifier->findings = findings_create(playback->tables);
	verifier->pairing = pairing_create(
		(struct pairing_options){ options.window, options.memory, findings_add_settled,
					  findings_add_left_over, verifier->findings });
	playback->preview = sort_message;
	playback->result = take_result;
	playback->context = verifier;
	return verifier;
}

json_t *verifier_finish(struct verifier *verifier)
{
	const struct capture_totals *totals = &verifier->playback->totals;
	json_t *skipped = describe_counter_group(totals->skipped, skip_info, SKIP_COUNT, false);
	json_t *report;

	pairing_finish(verifier->pairing, verifier->now);
	report = json_pack("{sI sI sI sI sI so}", "frames", (json_int_t)totals->frames, "received",
			   (json_int_t)verifier->played, "sent", (json_int_t)verifier->sent,
			   "management", (json_int_t)verifier->management, "between_others",
			   (json_int_t)verifier->past, "skipped", skipped);
	json_object_update_new(report, findings_finish(verifier->findings));
	verifier->playback->context = NULL;
	compass_free(verifier->compass);
	free(verifier);
	return report;
}
