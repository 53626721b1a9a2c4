#include "control/support/log.h"

#include "config/text/problems.h"
#include "control/support/json.h"
#include "control/support/outlet.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

#define LONGEST_LINE 4096

static struct {
	pthread_mutex_t lock;
	bool as_json;
	struct outlet *outlet; /* NULL while lines are written directly */
	uint64_t dropped;
	uint64_t dropped_unsaid;
	int64_t count;
	json_t *kept[LOG_KEPT];
	enum log_level levels[LOG_KEPT];
	log_follower *follower;
} book = { .lock = PTHREAD_MUTEX_INITIALIZER };

void log_as_json(bool json)
{
	__atomic_store_n(&book.as_json, json, __ATOMIC_RELAXED);
}

void log_in_background(void)
{
	book.outlet = outlet_open(STDERR_FILENO);
}

void log_flush(double seconds)
{
	if (book.outlet)
		outlet_flush(book.outlet, seconds);
}

uint64_t log_dropped(void)
{
	return __atomic_load_n(&book.dropped, __ATOMIC_RELAXED);
}

static json_t *entry_of(const struct sentence *text)
{
	struct timeval now;

	gettimeofday(&now, NULL);
	return json_pack("{so ss}", "time", json_fine_time(now), "message", text->text);
}

static bool put_entry(json_t *entry)
{
	char line[LONGEST_LINE];
	size_t len = __atomic_load_n(&book.as_json, __ATOMIC_RELAXED)
			     ? json_dumpb(entry, line, sizeof(line), 0)
			     : 0;

	if (!len || len >= sizeof(line))
		len = (size_t)snprintf(line, sizeof(line), "%s %s", member_text(entry, "time"),
				       member_text(entry, "message"));
	line[len++] = '\n';
	if (book.outlet)
		return outlet_put(book.outlet, line, len);
	fwrite(line, 1, len, stderr);
	return true;
}

/* With the lock held. True if the reader knows of every line that it has missed. */
static bool tell_of_drops(void)
{
	struct sentence text = { { 0 } };
	json_t *entry;

	if (!book.dropped_unsaid)
		return true;
	sentence_add(&text,
		     "%" PRIu64 " lines are missing here, since the log was not read in time",
		     book.dropped_unsaid);
	entry = entry_of(&text);
	if (put_entry(entry))
		book.dropped_unsaid = 0;
	json_decref(entry);
	return !book.dropped_unsaid;
}

static void write_entry(enum log_level level, json_t *fields, const char *format, va_list arguments)
{
	struct sentence text = { { 0 } };
	json_t *entry;

	sentence_add_list(&text, format, arguments);
	make_printable(text.text);
	entry = entry_of(&text);
	json_object_update_new(entry, fields);

	pthread_mutex_lock(&book.lock);
	if (!tell_of_drops() || !put_entry(entry)) {
		book.dropped_unsaid++;
		__atomic_add_fetch(&book.dropped, 1, __ATOMIC_RELAXED);
	}
	json_decref(book.kept[book.count % LOG_KEPT]);
	book.kept[book.count % LOG_KEPT] = entry;
	book.levels[book.count % LOG_KEPT] = level;
	set_number(entry, "id", ++book.count);
	if (book.follower)
		book.follower(level, entry);
	pthread_mutex_unlock(&book.lock);
}

void log_line(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	write_entry(LEVEL_INFO, NULL, format, arguments);
	va_end(arguments);
}

void log_at(enum log_level level, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	write_entry(level, NULL, format, arguments);
	va_end(arguments);
}

void log_with(json_t *fields, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	write_entry(LEVEL_NOTICE, fields, format, arguments);
	va_end(arguments);
}

void log_problems(const struct problems *problems)
{
	for (size_t i = 0; i < problems->count; i++)
		log_at(problems->items[i].severity == SEVERITY_ERROR ? LEVEL_ERROR : LEVEL_WARNING,
		       "%s%s", problem_heading(&problems->items[i]).text, problems->items[i].text);
}

json_t *log_history(int64_t after, size_t limit)
{
	json_t *entries = json_array();

	pthread_mutex_lock(&book.lock);
	for (int64_t at = MAX_OF(after, book.count - (int64_t)MIN_OF(limit, LOG_KEPT));
	     at < book.count; at++)
		json_array_append_new(entries, json_deep_copy(book.kept[at % LOG_KEPT]));
	pthread_mutex_unlock(&book.lock);
	return entries;
}

void log_follow(log_follower *follower)
{
	pthread_mutex_lock(&book.lock);
	book.follower = follower;
	for (int64_t at = MAX_OF(0, book.count - LOG_KEPT); follower && at < book.count; at++)
		follower(book.levels[at % LOG_KEPT], book.kept[at % LOG_KEPT]);
	pthread_mutex_unlock(&book.lock);
}

static ssize_t log_text(void *unused, const char *text, size_t len)
{
	(void)unused;
	log_line("%.*s", (int)(len - (len && text[len - 1] == '\n')), text);
	return (ssize_t)len;
}

FILE *log_stream(void)
{
	FILE *stream = fopencookie(NULL, "w", (cookie_io_functions_t){ .write = log_text });

	if (stream)
		setlinebuf(stream);
	return stream;
}
