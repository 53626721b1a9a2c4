/* Follows the output of one rtrv- command in a terminal's log, and sees whether all of it came. */
#pragma once

#include "control/migrate/dumps/screen.h"

struct printout {
	struct screen screen;
	bool is_started;   /* EAGLE has begun to answer */
	bool is_in_output; /* between a banner or heading, and its `;` */
	bool is_in_alarm;
	bool follows_banner;
	bool has_content;
	bool lacks_end; /* no `;` has followed the last line of the table */
	bool has_failed;
	bool has_total;
	size_t total; /* of all sets */
	bool has_retrieved;
};

void printout_start(struct printout *printout, struct table *table,
		    const struct eagle_command *request);
void printout_read_line(struct printout *printout, const char *line);
void printout_finish(struct printout *printout);
