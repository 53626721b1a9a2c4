#include "control/diagnosis/capture/capture_reader.h"

#include "codecs/sigtran/m3ua.h"
#include "control/diagnosis/capture/dissection.h"
#include "control/diagnosis/capture/frame_merge.h"
#include "lookup/memory.h"

#include <stdlib.h>

static void read_frame(struct dissection *dissection, const struct frame *frame, const char *path)
{
	dissection->frame = frame;
	dissection->layers = 0;
	dissection->missing = 0;
	tcp_streams_expire(dissection);
	dissection->captured = (struct captured){
		.frame = ++dissection->totals->frames,
		.path = path,
		.frame_in_file = frame->number,
		.time = { (time_t)(frame->time_ns / NANOSECONDS_PER_SECOND),
			  (suseconds_t)(frame->time_ns % NANOSECONDS_PER_SECOND / 1000) },
	};
	dissect_frame(dissection);
}

static void finish(struct dissection *dissection)
{
	static const struct frame no_frame;
	uint64_t *incomplete = &dissection->totals->skipped[SKIP_INCOMPLETE];

	dissection->frame = &no_frame;
	tcp_streams_finish(dissection);
	*incomplete += chunk_stream_finish(&dissection->chunks);
	for (size_t i = 0; i < REASSEMBLY_SLOTS; i++)
		*incomplete += dissection->reassembly.slots[i].started_at != NEVER;
	free(dissection->mtp2);
	free(dissection);
}

enum capture_result capture_read(struct capture_paths paths, captured_fn *take, void *context,
				 struct capture_totals *totals, struct sentence *why)
{
	struct dissection *dissection;
	const struct frame *frame;
	struct frame_merge merge;
	const char *path;

	if (!frame_merge_open(&merge, paths, link_type_is_known, totals, why)) {
		frame_merge_close(&merge);
		return CAPTURE_UNREADABLE;
	}
	dissection = must_allocate(1, sizeof(*dissection));
	dissection->take = take;
	dissection->context = context;
	dissection->totals = totals;
	chunk_stream_init(&dissection->chunks);
	while ((frame = frame_merge_next(&merge, &path)))
		read_frame(dissection, frame, path);
	finish(dissection);
	frame_merge_close(&merge);
	return why->text[0] ? CAPTURE_DAMAGED : CAPTURE_READ;
}

bool captured_parse(const struct captured *captured, enum domain domain, struct msu *msu)
{
	struct m3ua_address address;

	if (captured->m3ua)
		return m3ua_parse_data(msu, &address, domain, captured->bytes) == M3UA_OK;
	return mtp3_parse(msu, domain, captured->bytes);
}
