#include "control/records/writer.h"

#include "control/records/line.h"
#include "control/support/spool.h"
#include "lookup/memory.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#define GZIP_WINDOW (MAX_WBITS + 16)
#define MEMORY_LEVEL 8

void record_writer_init(struct record_writer *writer)
{
	*writer = (struct record_writer){ .fd = -1 };
	must_succeed(deflateInit2(&writer->stream, Z_BEST_SPEED, Z_DEFLATED, GZIP_WINDOW,
				  MEMORY_LEVEL, Z_DEFAULT_STRATEGY) == Z_OK
			     ? writer
			     : NULL);
}

static void close_file(struct record_writer *writer)
{
	if (writer->fd < 0)
		return;
	if (!writer->file.size)
		unlink(record_file_path(writer->limits.folder, &writer->file).text);
	fdatasync(writer->fd);
	close(writer->fd);
	writer->fd = -1;
	writer->file = (struct record_file){ 0 };
}

void record_writer_free(struct record_writer *writer)
{
	close_file(writer);
	deflateEnd(&writer->stream);
	free(writer->packed.data);
}

void record_writer_limit(struct record_writer *writer, const struct record_limits *limits)
{
	if (strcmp(writer->limits.folder, limits->folder) != 0)
		close_file(writer);
	writer->limits = *limits;
}

static void pack(struct record_writer *writer, const char *data, size_t len)
{
	z_stream *stream = &writer->stream;
	size_t room;

	deflateReset(stream);
	room = deflateBound(stream, len);
	stream->next_in = (Bytef *)data;
	stream->avail_in = (uInt)len;
	stream->next_out = (Bytef *)text_make_room(&writer->packed, room);
	stream->avail_out = (uInt)room;
	deflate(stream, Z_FINISH);
	writer->packed.len += room - stream->avail_out;
}

static bool is_over(const struct record_writer *writer, time_t now)
{
	const struct record_file *file = &writer->file;

	return file->size >= writer->limits.file_bytes ||
	       labs(now - file->begun) >= writer->limits.file_seconds;
}

/* The operator may have deleted the file, or its folder. */
static bool is_gone(const struct record_writer *writer)
{
	return access(record_file_path(writer->limits.folder, &writer->file).text, F_OK) != 0;
}

static bool begin_file(struct record_writer *writer, uint64_t unix_usec, struct sentence *why)
{
	static const char header[] = RECORD_COLUMNS "\n";

	record_writer_tidy(writer, time(NULL), &(struct sentence){ "" });
	writer->fd = record_file_create(writer->limits.folder, unix_usec, &writer->file, why);
	pack(writer, header, strlen(header));
	return writer->fd >= 0;
}

bool record_writer_add(struct record_writer *writer, const struct text *lines, uint64_t unix_usec,
		       struct sentence *why)
{
	writer->packed.len = 0;
	if (writer->fd >= 0 &&
	    (is_over(writer, (time_t)(unix_usec / SECONDS(1))) || is_gone(writer)))
		close_file(writer);
	if (writer->fd < 0 && !begin_file(writer, unix_usec, why))
		return false;
	pack(writer, lines->data, lines->len);
	if (write_whole(writer->fd, writer->packed.data, writer->packed.len)) {
		writer->file.size += writer->packed.len;
		return true;
	}
	sentence_add(why, "%s: %s", writer->limits.folder, strerror(errno));
	if (ftruncate(writer->fd, (off_t)writer->file.size) != 0)
		sentence_add(why, ", and the end of %s is torn", writer->file.name);
	close_file(writer);
	return false;
}

bool record_writer_tidy(struct record_writer *writer, time_t now, struct sentence *why)
{
	const struct record_limits *limits = &writer->limits;

	if (writer->fd >= 0 && is_over(writer, now))
		close_file(writer);
	/* The file that is open, or comes next, gets its room in advance. */
	return !limits->keep_seconds ||
	       record_files_prune(limits->folder, now - limits->keep_seconds,
				  limits->keep_bytes - limits->file_bytes + writer->file.size,
				  writer->file.name, why);
}
