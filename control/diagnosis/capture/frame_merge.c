#include "control/diagnosis/capture/frame_merge.h"

#include "lookup/memory.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* A file is open only while its frames are due, so a day of rotated files costs as much as one. */
struct merged_file {
	const char *path;
	size_t place; /* on the command line, which settles equal times */
	uint64_t due_ns;
	uint64_t counted; /* of its bytes */
	struct frame_file file;
};

static int compare_files(const void *left, const void *right)
{
	const struct merged_file *a = left;
	const struct merged_file *b = right;

	if (a->due_ns != b->due_ns)
		return a->due_ns < b->due_ns ? -1 : 1;
	return (a->place > b->place) - (a->place < b->place);
}

static void complain_of(struct frame_merge *merge, const struct merged_file *merged)
{
	sentence_add(merge->why, "%s%s: ", merge->why->text[0] ? "; " : "",
		     capture_name(merged->path));
}

/* Reads its next frame, or closes it. */
static bool advance(struct frame_merge *merge, struct merged_file *merged)
{
	struct frame_file *file = &merged->file;
	bool has_frame = !file->error.text[0] && frame_file_next(file);
	uint64_t offset = file->input ? capture_input_offset(file->input) : merged->counted;

	merge->totals->bytes_read += offset - merged->counted;
	merged->counted = offset;
	merged->due_ns = file->frame.time_ns;
	if (has_frame)
		return true;
	if (file->error.text[0]) {
		complain_of(merge, merged);
		sentence_add(merge->why, "it breaks off after frame %zu: %s", file->frame.number,
			     file->error.text);
	}
	frame_file_close(file);
	return false;
}

static bool refuse(struct frame_merge *merge, struct merged_file *merged)
{
	*merge->why = (struct sentence){ { 0 } };
	complain_of(merge, merged);
	sentence_add(merge->why, "%s", merged->file.error.text);
	frame_file_close(&merged->file);
	return false;
}

static bool names_input_twice(struct capture_paths paths)
{
	size_t count = 0;

	for (size_t i = 0; i < paths.count; i++)
		count += strcmp(paths.items[i], STANDARD_INPUT) == 0;
	return count > 1;
}

/* -1 of what is no plain file. */
static off_t size_of(const char *path)
{
	struct stat status;
	int failed = strcmp(path, STANDARD_INPUT) == 0 ? fstat(STDIN_FILENO, &status)
						       : stat(path, &status);

	return failed || !S_ISREG(status.st_mode) ? -1 : status.st_size;
}

bool frame_merge_open(struct frame_merge *merge, struct capture_paths paths,
		      bool (*is_known)(uint32_t link_type, struct sentence *why),
		      struct capture_totals *totals, struct sentence *why)
{
	bool has_pipe = false;

	*merge = (struct frame_merge){ .files = must_allocate(paths.count, sizeof(*merge->files)),
				       .reading = must_allocate(paths.count,
								sizeof(struct merged_file *)),
				       .totals = totals,
				       .why = why };
	if (names_input_twice(paths)) {
		sentence_add(why, "standard input can be read only once");
		return false;
	}
	for (size_t i = 0; i < paths.count; i++) {
		struct merged_file *merged = &merge->files[merge->count];
		struct frame_file *file = &merged->file;
		off_t size = size_of(paths.items[i]);

		*merged = (struct merged_file){ paths.items[i], .place = i };
		has_pipe |= size < 0;
		totals->bytes_total = has_pipe ? 0 : totals->bytes_total + (uint64_t)size;
		/* Rotation leaves an empty file when nothing came. */
		if (!frame_file_open(file, merged->path) && file->is_empty && paths.count > 1) {
			frame_file_close(file);
			continue;
		}
		if (file->error.text[0] ||
		    (!file->is_pcapng && !is_known(file->frame.link_type, &file->error)))
			return refuse(merge, merged);
		if (!advance(merge, merged))
			continue;
		merge->count++;
		if (paths.count > 1 && size >= 0 && strcmp(merged->path, STANDARD_INPUT) != 0) {
			frame_file_close(file);
			totals->bytes_read -= merged->counted;
			merged->counted = 0;
		}
	}
	qsort(merge->files, merge->count, sizeof(*merge->files), compare_files);
	return true;
}

void frame_merge_close(struct frame_merge *merge)
{
	for (size_t i = 0; i < merge->count; i++)
		frame_file_close(&merge->files[i].file);
	free(merge->files);
	free(merge->reading);
}

static void replace_top(struct frame_merge *merge, struct merged_file *merged)
{
	struct merged_file **heap = merge->reading;
	size_t at = 0;

	for (size_t child; (child = 2 * at + 1) < merge->reading_count; at = child) {
		if (child + 1 < merge->reading_count &&
		    compare_files(heap[child + 1], heap[child]) < 0)
			child++;
		if (compare_files(merged, heap[child]) < 0)
			break;
		heap[at] = heap[child];
	}
	heap[at] = merged;
}

static void begin(struct frame_merge *merge, struct merged_file *merged)
{
	struct merged_file **heap = merge->reading;
	size_t at;

	if (!merged->file.input) {
		frame_file_open(&merged->file, merged->path);
		if (!advance(merge, merged))
			return;
	}
	for (at = merge->reading_count++; at && compare_files(merged, heap[(at - 1) / 2]) < 0;
	     at = (at - 1) / 2)
		heap[at] = heap[(at - 1) / 2];
	heap[at] = merged;
}

const struct frame *frame_merge_next(struct frame_merge *merge, const char **path)
{
	struct merged_file **heap = merge->reading;

	if (merge->top_was_given)
		replace_top(merge,
			    advance(merge, heap[0]) ? heap[0] : heap[--merge->reading_count]);
	while (merge->begun < merge->count &&
	       (!merge->reading_count || compare_files(&merge->files[merge->begun], heap[0]) < 0))
		begin(merge, &merge->files[merge->begun++]);
	merge->top_was_given = merge->reading_count;
	if (!merge->reading_count)
		return NULL;
	*path = heap[0]->path;
	return &heap[0]->file.frame;
}
