/*
 * A command of EAGLE's, and how the readers of scripts and of table dumps hand over what they find.
 */
#pragma once

#include "config/text/problems.h"

#define COMMAND_MAX_PARAMETERS 64
#define COMMAND_MAX_TEXT 8192

/* The lines of an input file from `first` to `last`. The name outlives the migration. */
struct line_span {
	const char *file;
	size_t first;
	size_t last;
};

struct parameter {
	const char *key;
	const char *value;
};

/* ent-scr-opc:sr=a has the verb "ent" and the noun "scr-opc". All of it is in lower case. */
struct eagle_command {
	struct line_span origin;
	/* A row of a dump says what is, so an ent- of what exists already changes it. */
	bool is_from_dump;
	const char *verb;
	const char *noun;
	struct parameter parameters[COMMAND_MAX_PARAMETERS];
	size_t count;
	size_t used;
	char texts[COMMAND_MAX_TEXT];
};

/* These copy what they are given, in lower case. False if the command has no room for it. */
void eagle_command_start(struct eagle_command *command, struct line_span origin, const char *verb,
			 const char *noun);
bool eagle_command_add(struct eagle_command *command, const char *key, const char *value);

/* Reads verb-noun:key=value:key=value. The result is NULL, or what is wrong with the text. */
const char *eagle_command_parse(struct eagle_command *command, struct line_span origin,
				const char *text);

/* NULL if the command has no such parameter. */
const char *eagle_command_value(const struct eagle_command *command, const char *key);

/* What a reader says of lines that gave no command. */
enum remark {
	REMARK_NOISE,	       /* a heading, prompt, echo, or a table that has no use here */
	REMARK_REJECTED,       /* a command that the EAGLE refused */
	REMARK_NOT_UNDERSTOOD, /* it may hold routing data, so the migration fails */
	REMARK_CUT_SHORT,      /* rows are missing here, so the migration fails */
};

/*
 * A reader covers each of its lines with a command or a remark, in any order. A line may be covered
 * more than once, as when a row gives two commands. Neither call keeps what it is given.
 */
struct command_sink {
	void (*command)(void *context, const struct eagle_command *command);
	/* The reason is a phrase such as "a heading". Lines are grouped by it in the report. */
	void (*remark)(void *context, struct line_span origin, enum remark remark,
		       const char *reason);
	void *context;
};

/*
 * control/migrate/dumps/dumps.h gives one of these as `dump_reader`.
 *
 * It reads one stretch of a file that holds a table. The reader of scripts begins a stretch
 *  - after an rtrv- command, which is the `request`;
 *  - at the line CLLI,SWREL,... of a CSV export, which is its first line, with no request;
 *  - at the banner of terminal output that follows no command, likewise.
 * The stretch ends before the next command or the next CSV export, or with the file. It has the
 * banners and the closing `;`, and blank lines too. Prompts, echoes, the pager's marks and escape
 * sequences are gone; the spaces that align the columns are not. Line numbers may skip.
 */
struct dump_reader {
	/* The request is valid until end(). */
	void *(*begin)(const struct command_sink *sink, const char *file,
		       const struct eagle_command *request);
	void (*line)(void *dump, const char *text, size_t number);
	/* Hands over what is left, says if the table was cut short, and frees the dump. */
	void (*end)(void *dump);
};
