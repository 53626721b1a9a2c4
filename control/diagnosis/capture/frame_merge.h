/* The frames of several captures, in the order of their times. */
#pragma once

#include "control/diagnosis/capture/capture_reader.h"
#include "control/diagnosis/capture/frame_file.h"

struct frame_merge {
	struct merged_file *files; /* by the time of their first frames */
	size_t count;
	size_t begun;
	struct merged_file **reading; /* a heap, with the earliest frame on top */
	size_t reading_count;
	bool top_was_given;
	struct capture_totals *totals;
	struct sentence *why;
};

/*
 * Looks at the start of each file. False, with `why`, if one is no capture or is of a link type
 * that `is_known` refuses. Close it in either case. Later, `why` gets the files that break off.
 */
bool frame_merge_open(struct frame_merge *merge, struct capture_paths paths,
		      bool (*is_known)(uint32_t link_type, struct sentence *why),
		      struct capture_totals *totals, struct sentence *why);
void frame_merge_close(struct frame_merge *merge);

/* NULL at the end. The frame lasts until the next call. */
const struct frame *frame_merge_next(struct frame_merge *merge, const char **path);
