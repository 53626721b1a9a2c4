/* The bytes of a capture, from a file or a pipe, and unpacked if they are compressed. */
#pragma once

#include "config/text/problems.h"

#define STANDARD_INPUT "-"

/* For messages. */
static inline const char *capture_name(const char *path)
{
	return strcmp(path, STANDARD_INPUT) == 0 ? "standard input" : path;
}

struct capture_input;

/* NULL, with errno set, if the path cannot be opened. */
struct capture_input *capture_input_open(const char *path);
void capture_input_close(struct capture_input *input);

/*
 * The next `count` bytes, or fewer at the end or after an error. It waits for no more than these.
 * They last until the next call of this function.
 */
struct bytes capture_input_peek(struct capture_input *input, size_t count);
/* Passes over bytes that have been peeked at. */
void capture_input_take(struct capture_input *input, size_t count);

/* Empty unless the bytes ended for another reason than the end of the file. */
const char *capture_input_error(const struct capture_input *input);
/* How much of the file itself has been read. */
uint64_t capture_input_offset(const struct capture_input *input);
