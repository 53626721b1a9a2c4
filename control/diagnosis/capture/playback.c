#include "control/diagnosis/capture/playback.h"

#include "dataplane/engine/engine.h"
#include "lookup/memory.h"

#include <stdlib.h>

#define SKIP_INFO(id, name, sentence) { (name), (sentence), 0, false },
const struct counter_info skip_info[SKIP_COUNT] = { SKIPS(SKIP_INFO) };

struct player {
	struct playback *playback;
	struct engine engine;
	unsigned count;
	struct message messages[ENGINE_BURST];
	struct captured captured[ENGINE_BURST];
	uint8_t data[ENGINE_BURST][MSU_MAX_DATA];
	struct trace trace;
	struct timeval time; /* of the last message */
};

/* With one frame asked for, the other frames' segments are played only to complete its message. */
static bool is_asked_for(const struct playback *playback, const struct message *message)
{
	for (unsigned i = 0; message->joined && i < message->joined->count; i++)
		if (segment_at(message->joined, i)->frame == playback->frame)
			return true;
	return !playback->frame || playback->frame == message->frame;
}

static void play_burst(struct player *player)
{
	engine_process(&player->engine, player->messages, player->count);
	for (unsigned i = 0; i < player->count; i++)
		if (is_asked_for(player->playback, &player->messages[i]))
			player->playback->result(player->playback->context, &player->captured[i],
						 &player->messages[i]);
	player->count = 0;
}

/* The capture's own times say when a reassembly has lasted too long. */
static void release_segments(struct player *player, bool all)
{
	struct playback *playback = player->playback;
	struct message *message = &player->messages[0];

	engine_expire(&player->engine, all);
	playback->released = true;
	for (;;) {
		message->trace = playback->traced ? trace_start(&player->trace) : NULL;
		if (!engine_release(&player->engine, message))
			break;
		if (is_asked_for(playback, message))
			playback->result(
				playback->context,
				&(struct captured){ .frame = message->frame, .time = player->time },
				message);
	}
	playback->released = false;
}

static bool is_segment(const struct msu *msu)
{
	struct sccp sccp;

	return msu->si == SI_SCCP && msu->data.len && sccp_has_hop_counter(msu->data.data[0]) &&
	       sccp_parse(&sccp, msu->domain, msu->data) == SCCP_PARSED && sccp.segmented;
}

struct link_id likely_ingress(const struct config *config, const struct msu *msu)
{
	const struct destination *origin = config_destination(config, msu_opc(msu));

	return (struct link_id){ origin && origin->route_count ? origin->routes[0].linkset
							       : NO_LINKSET,
				 NO_LINK };
}

/* SKIP_COUNT if the message is to be played. */
static enum skip prepare(struct playback *playback, const struct captured *captured,
			 struct msu *msu)
{
	const struct config *config = playback->tables.config;
	int domain = domain_knowing_origin(config, captured, false);
	const struct destination *origin;

	/* The captured node has sent it into another domain, in the name of its sender's alias. */
	if (domain < 0 && playback->preview)
		domain = domain_knowing_origin(config, captured, true);
	if (domain >= 0) {
		playback->survey.familiar++;
	} else {
		domain = config_only_domain(config);
		domain = domain < 0 ? playback->domain : domain;
		domain_survey_add(&playback->survey, config, captured, domain);
	}
	if (domain < 0)
		return SKIP_NO_DOMAIN;
	if (captured_is_japanese(config, captured, domain))
		return SKIP_JAPANESE;
	if (!captured_parse(captured, domain, msu))
		return SKIP_MALFORMED;
	origin = config_destination(config, msu_opc(msu));
	if (origin &&
	    (origin->kind != DESTINATION_REMOTE || (origin->alias_of && playback->preview)))
		return SKIP_OWN;
	return SKIP_COUNT;
}

static void take(void *context, const struct captured *captured)
{
	struct player *player = context;
	struct playback *playback = player->playback;
	struct message *message;
	struct msu msu;
	enum skip skip = prepare(playback, captured, &msu);
	/* Segments and throttles depend on the time, which a burst has only one of. */
	bool timed =
		skip == SKIP_COUNT && (playback->tables.config->throttles || is_segment(&msu) ||
				       !segment_store_is_empty(player->engine.held));

	if (playback->frame && playback->frame != captured->frame && !(timed && is_segment(&msu)))
		return;
	if (playback->preview && (skip == SKIP_COUNT || skip == SKIP_OWN) &&
	    !playback->preview(playback->context, captured, &msu, skip == SKIP_OWN))
		return;
	if (skip != SKIP_COUNT) {
		playback->totals.skipped[skip]++;
		if (playback->skipped)
			playback->skipped(playback->context, captured, skip);
		return;
	}
	player->time = captured->time;
	if (timed) {
		play_burst(player);
		player->engine.now =
			SECONDS(captured->time.tv_sec) + (usec_t)captured->time.tv_usec;
		release_segments(player, false);
	}
	msu.data.data = memcpy(player->data[player->count], msu.data.data, msu.data.len);
	message = &player->messages[player->count];
	message->received = msu;
	message->ingress = likely_ingress(playback->tables.config, &msu);
	message->frame = captured->frame;
	player->captured[player->count++] = *captured;
	message->trace = playback->traced ? trace_start(&player->trace) : NULL;
	if (player->count == ENGINE_BURST || playback->traced || timed)
		play_burst(player);
}

enum capture_result playback_run(struct playback *playback, struct capture_paths paths,
				 struct sentence *why)
{
	struct player *player = must_allocate_aligned(sizeof(*player));
	enum capture_result result;

	player->playback = playback;
	engine_init(&player->engine, playback->tables, &playback->reporter, 0);
	player->engine.ignores_rates = playback->traced;
	result = capture_read(paths, take, player, &playback->totals, why);
	play_burst(player);
	release_segments(player, true);
	engine_free(&player->engine);
	free(player);
	return result;
}
