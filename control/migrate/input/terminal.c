#include "control/migrate/input/terminal.h"

#include "config/text/text_file.h"

#include <errno.h>

#define CHUNK (16 << 10)
#define ESCAPE 0x1b
#define DELETE 0x7f

/* ECMA-48 5.4 and 5.6 */
enum escape {
	IN_TEXT,
	AFTER_ESCAPE,
	IN_CONTROL_SEQUENCE,
	IN_CONTROL_STRING,
};

struct screen {
	screen_line_fn *take;
	void *context;
	bool has_line_feeds;
	bool after_return;
	enum escape escape;
	struct screen_line line;
	size_t len;
	char text[TERMINAL_MAX_LINE + 1];
};

static void replace_all(char *text, const char *old, const char *new)
{
	for (char *at = text; (at = strcasestr(at, old));) {
		memmove(at + strlen(new), at + strlen(old), strlen(at + strlen(old)) + 1);
		at = mempcpy(at, new, strlen(new));
	}
}

/* A word processor leaves hard spaces and curled quotes. */
static void make_ascii(char *text)
{
	replace_all(text, "\u00a0", " ");
	replace_all(text, "\u201c", "\"");
	replace_all(text, "\u201d", "\"");
	replace_all(text, "\ufeff", "");
	for (; *text; text++) {
		if ((uint8_t)*text >= DELETE)
			*text = '?';
	}
}

static void drop_pager(char *text)
{
	static const char *const prompts[] = { "--More--", "-- More --", "<--- More --->",
					       "Press any key to continue",
					       "Press <Enter> to continue" };

	for (size_t i = 0; i < ARRAY_SIZE(prompts); i++) {
		char *at = strcasestr(text, prompts[i]);
		const char *rest = at ? at + strlen(prompts[i]) : NULL;
		int percentage = 0;

		if (!at)
			continue;
		sscanf(rest, "(%*[0-9]%%)%n", &percentage);
		rest += percentage + strspn(rest + percentage, ".");
		memmove(at, rest, strlen(rest) + 1);
	}
}

static void show(struct screen *screen, bool ends_line)
{
	char *text = screen->text;
	size_t len;

	text[screen->len] = '\0';
	for (len = 0; len < screen->len && (uint8_t)text[len] < DELETE;)
		len++;
	if (len < screen->len)
		make_ascii(text);
	if (strchr(text, ' ') || strstr(text, "--"))
		drop_pager(text);
	for (len = strlen(text); len && text[len - 1] == ' ';)
		text[--len] = '\0';
	if (len || ends_line)
		screen->take(screen->context, &screen->line);
	screen->line.number += ends_line;
	screen->line.is_too_long = false;
	screen->len = 0;
}

static enum escape after_escaped(enum escape state, uint8_t byte)
{
	if (state == IN_CONTROL_STRING)
		return byte == '\a' ? IN_TEXT : state;
	if (state == IN_CONTROL_SEQUENCE)
		return byte >= '@' ? IN_TEXT : state;
	if (byte == '[' || byte == ']')
		return byte == '[' ? IN_CONTROL_SEQUENCE : IN_CONTROL_STRING;
	return byte < '0' ? state : IN_TEXT;
}

static void add(struct screen *screen, char letter)
{
	if (screen->len < TERMINAL_MAX_LINE)
		screen->text[screen->len++] = letter;
	else
		screen->line.is_too_long = true;
}

static void put(struct screen *screen, uint8_t byte)
{
	if (screen->after_return && byte && byte != '\r' && byte != '\n')
		show(screen, false);
	screen->after_return =
		screen->has_line_feeds && (byte == '\r' || (!byte && screen->after_return));
	if (byte == '\n' || byte == '\r') {
		screen->escape = IN_TEXT;
		if (!screen->after_return)
			show(screen, true);
	} else if (byte == ESCAPE) {
		screen->escape = AFTER_ESCAPE;
	} else if (screen->escape != IN_TEXT) {
		screen->escape = after_escaped(screen->escape, byte);
	} else if (byte == '\b' || byte == DELETE) {
		screen->len -= screen->len > 0;
	} else if (byte == '\t') {
		for (size_t spaces = 8 - screen->len % 8; spaces; spaces--)
			add(screen, ' ');
	} else if (byte >= ' ') {
		add(screen, (char)byte);
	}
}

bool terminal_read(const struct input_file *input, screen_line_fn *take, void *context,
		   struct sentence *why)
{
	struct text_file *file = text_file_open_member(input->path, input->member);
	struct screen screen = { take, context, .line = { screen.text, 1, false } };
	char chunk[CHUNK];
	ssize_t count;

	if (!file) {
		sentence_add(why, "%s", strerror(errno));
		return false;
	}
	while ((count = text_file_read(file, chunk, sizeof(chunk))) > 0) {
		screen.has_line_feeds |= memchr(chunk, '\n', (size_t)count) != NULL;
		for (ssize_t i = 0; i < count; i++)
			put(&screen, (uint8_t)chunk[i]);
	}
	if (count < 0)
		sentence_add(why, "%s", text_file_error(file));
	else if (screen.len)
		show(&screen, true);
	text_file_close(file);
	return count == 0;
}
