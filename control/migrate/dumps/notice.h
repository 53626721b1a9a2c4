/* The lines that EAGLE prints around its tables, and between their rows. */
#pragma once

#include "control/migrate/dumps/tokens.h"

enum notice_kind {
	NOT_A_NOTICE,
	NOTICE_BANNER,
	NOTICE_END,	 /* the closing `;` */
	NOTICE_ALARM,	 /* the first line of an unsolicited message */
	NOTICE_PROGRESS, /* such as "Command entered at terminal #4." */
	NOTICE_TITLE,	 /* or a rule, or a total that says nothing of the rows */
	NOTICE_EMPTY,	 /* no entries were found */
	NOTICE_FULLNESS, /* "table is (count of ...) full" */
	NOTICE_RETRIEVED,
	NOTICE_MORE,
	NOTICE_ABORTED,
	NOTICE_REJECTED,
};

struct notice {
	enum notice_kind kind;
	size_t count; /* of entries, for NOTICE_FULLNESS and NOTICE_RETRIEVED */
};

/* The line has at least one word. */
struct notice notice_read(const struct tokens *tokens, const char *line);
