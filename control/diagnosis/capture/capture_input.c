#include "control/diagnosis/capture/capture_input.h"

#include "lookup/memory.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>

#define BUFFER_SIZE (128UL << 10)
#define GZIP_ONLY 16 /* added to zlib's window bits */
#define MARK_SIZE 4
#define MOST_PACKINGS 2 /* as of a gzipped capture in a ZIP archive */

/* Either the file itself, or what comes of unpacking another input. */
struct capture_input {
	size_t (*fill)(struct capture_input *input, uint8_t *to, size_t room);
	int fd;
	uint64_t offset;
	struct capture_input *packed;
	const char *packing;
	z_stream gzip;
	bool within_gzip_member;
	struct archive *archive;

	uint8_t *buffer;
	size_t capacity;
	size_t start;
	size_t end;
	bool ended;
	struct sentence error;
};

static size_t fill_from_file(struct capture_input *input, uint8_t *to, size_t room)
{
	ssize_t count = TEMP_FAILURE_RETRY(read(input->fd, to, room));

	if (count < 0) {
		sentence_add(&input->error, "%s", strerror(errno));
		return 0;
	}
	input->offset += (size_t)count;
	return (size_t)count;
}

static void fail_to_unpack(struct capture_input *input)
{
	if (input->packed->error.text[0])
		input->error = input->packed->error;
	else
		sentence_add(&input->error, "its %s data is damaged or cut short", input->packing);
	input->ended = true;
}

/* All that is at hand. It is empty only at the end. */
static struct bytes peek_some(struct capture_input *input)
{
	const uint8_t *data = capture_input_peek(input, 1).data;

	return (struct bytes){ data, input->end - input->start };
}

/* libarchive would not check the sums of gzip, and would lose the last frames before a cut. */
static size_t fill_from_gzip(struct capture_input *input, uint8_t *to, size_t room)
{
	z_stream *gzip = &input->gzip;

	gzip->next_out = to;
	gzip->avail_out = (unsigned)room;
	while (gzip->next_out == to && !input->ended) {
		struct bytes in = peek_some(input->packed);
		int status;

		if (!input->within_gzip_member && !in.len) {
			input->error = input->packed->error;
			break;
		}
		if (!input->within_gzip_member && !in.data[0]) { /* padding */
			capture_input_take(input->packed, 1);
			continue;
		}
		gzip->next_in = (uint8_t *)in.data;
		gzip->avail_in = (unsigned)in.len;
		status = inflate(gzip, Z_NO_FLUSH);
		capture_input_take(input->packed, in.len - gzip->avail_in);
		input->within_gzip_member = status != Z_STREAM_END;
		if (status == Z_STREAM_END)
			inflateReset(gzip);
		else if (status != Z_OK)
			fail_to_unpack(input);
	}
	return (size_t)(gzip->next_out - to);
}

static la_ssize_t feed_archive(struct archive *archive, void *packed, const void **data)
{
	struct bytes in = peek_some(packed);

	(void)archive;
	capture_input_take(packed, in.len);
	*data = in.data;
	return !in.len && capture_input_error(packed)[0] ? -1 : (la_ssize_t)in.len;
}

/* Passes over folders, and what macOS leaves in them. False if no file follows. */
static bool find_member(struct capture_input *input)
{
	struct archive_entry *entry;
	int status;

	while ((status = archive_read_next_header(input->archive, &entry)) == ARCHIVE_OK ||
	       status == ARCHIVE_WARN) {
		const char *name = archive_entry_pathname(entry);

		if (archive_entry_filetype(entry) != AE_IFDIR &&
		    (!name || basename(name)[0] != '.'))
			return true;
	}
	if (status != ARCHIVE_EOF)
		fail_to_unpack(input);
	return false;
}

static size_t fill_from_archive(struct capture_input *input, uint8_t *to, size_t room)
{
	/* A failing call gives nothing of what it has unpacked, so each asks for little. */
	la_ssize_t count = archive_read_data(input->archive, to, MIN_OF(room, BUFFER_SIZE / 8));

	if (count < 0)
		fail_to_unpack(input);
	else if (!count && find_member(input))
		sentence_add(&input->error, "the ZIP archive holds several files; unpack it first");
	return (size_t)MAX_OF(count, 0);
}

static const struct packing {
	const char *name;
	const char *mark;
	int (*support)(struct archive *archive);
} packings[] = {
	{ "gzip", "\x1f\x8b", NULL },
	{ "zstd", "\x28\xb5\x2f\xfd", archive_read_support_filter_zstd },
	{ "zstd", "\x50\x2a\x4d\x18", archive_read_support_filter_zstd }, /* as pzstd begins */
	{ "xz", "\3757zX", archive_read_support_filter_xz },
	{ "bzip2", "BZh", archive_read_support_filter_bzip2 },
	{ "lz4", "\x04\x22\x4d\x18", archive_read_support_filter_lz4 },
	{ "ZIP", "PK\3\4", archive_read_support_format_zip_streamable },
};

static const struct packing *packing_of(struct capture_input *input)
{
	struct bytes mark = capture_input_peek(input, MARK_SIZE);

	for (size_t i = 0; mark.len == MARK_SIZE && i < ARRAY_SIZE(packings); i++)
		if (memcmp(mark.data, packings[i].mark, strlen(packings[i].mark)) == 0)
			return &packings[i];
	return NULL;
}

static struct capture_input *create(void)
{
	struct capture_input *input = must_allocate(1, sizeof(*input));

	input->capacity = BUFFER_SIZE;
	input->buffer = must_resize(NULL, BUFFER_SIZE, 1);
	return input;
}

static struct capture_input *unpack(struct capture_input *packed, const struct packing *packing)
{
	struct capture_input *input = create();

	input->packed = packed;
	input->packing = packing->name;
	input->fill = packing->support ? fill_from_archive : fill_from_gzip;
	if (!packing->support) {
		if (inflateInit2(&input->gzip, MAX_WBITS + GZIP_ONLY) != Z_OK)
			fail_to_unpack(input);
		return input;
	}
	input->archive = must_succeed(archive_read_new());
	archive_read_support_format_raw(input->archive);
	/* Anything but ARCHIVE_OK means that it would start another program. */
	if (packing->support(input->archive) != ARCHIVE_OK ||
	    archive_read_open(input->archive, packed, NULL, feed_archive, NULL) != ARCHIVE_OK)
		fail_to_unpack(input);
	else
		input->ended = !find_member(input);
	return input;
}

struct capture_input *capture_input_open(const char *path)
{
	int fd = strcmp(path, STANDARD_INPUT) == 0 ? dup(STDIN_FILENO)
						   : open(path, O_RDONLY | O_CLOEXEC);
	const struct packing *packing;
	struct capture_input *input;

	if (fd < 0)
		return NULL;
	input = create();
	input->fd = fd;
	input->fill = fill_from_file;
	if (isatty(fd)) {
		sentence_add(&input->error, "it is a terminal; name a file, or pipe a capture in");
		input->ended = true;
	}
	for (int i = 0; i < MOST_PACKINGS && (packing = packing_of(input)); i++)
		input = unpack(input, packing);
	return input;
}

void capture_input_close(struct capture_input *input)
{
	while (input) {
		struct capture_input *packed = input->packed;

		if (input->fill == fill_from_file)
			close(input->fd);
		else if (input->fill == fill_from_gzip)
			inflateEnd(&input->gzip);
		else
			archive_read_free(input->archive);
		free(input->buffer);
		free(input);
		input = packed;
	}
}

static void refill(struct capture_input *input, size_t count)
{
	memmove(input->buffer, input->buffer + input->start, input->end - input->start);
	input->end -= input->start;
	input->start = 0;
	if (count > input->capacity) {
		input->capacity = count;
		input->buffer = must_resize(input->buffer, count, 1);
	}
	while (input->end < count && !input->ended) {
		size_t added = input->fill(input, input->buffer + input->end,
					   input->capacity - input->end);

		input->end += added;
		input->ended |= !added;
	}
}

struct bytes capture_input_peek(struct capture_input *input, size_t count)
{
	if (UNLIKELY(input->end - input->start < count))
		refill(input, count);
	return (struct bytes){ input->buffer + input->start,
			       MIN_OF(count, input->end - input->start) };
}

void capture_input_take(struct capture_input *input, size_t count)
{
	input->start += count;
}

const char *capture_input_error(const struct capture_input *input)
{
	return input->error.text;
}

uint64_t capture_input_offset(const struct capture_input *input)
{
	while (input->packed)
		input = input->packed;
	return input->offset;
}
