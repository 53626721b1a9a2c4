#include "control/diagnosis/capture/dissection.h"

#include "lookup/memory.h"

#include <stdlib.h>

struct dissection *dissection_create(captured_fn *take, void *context,
				     struct capture_totals *totals)
{
	struct dissection *dissection = must_allocate(1, sizeof(*dissection));

	dissection->take = take;
	dissection->context = context;
	dissection->totals = totals;
	chunk_stream_init(&dissection->chunks);
	return dissection;
}

void dissection_add(struct dissection *dissection, const struct frame *frame, const char *path)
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

void dissection_finish(struct dissection *dissection)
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
