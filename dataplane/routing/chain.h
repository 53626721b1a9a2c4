/* The search through a chain of sets. It only finds translations, and carries nothing out. */
#pragma once

#include "dataplane/message/context.h"

struct chain_step {
	const struct gtt_set *set;
	const struct translation *translation;
	struct digits key;
	bool decides; /* no later set has taken the decision from it */
};

/* The caller sets the first three. */
struct chain {
	unsigned component; /* of the TCAP message, for the sets that read one */
	bool routes;	    /* it is to end in a destination */
	bool log_only;

	enum reason problem;
	bool passed_unreadable; /* only because nothing would really be refused */
	unsigned count;
	unsigned before_tcap; /* so many steps were taken before a set read the component */
	const struct chain_step *destination; /* the last step that has one, or NULL */
	struct chain_step steps[2 * MAX_SEARCHES];
};

void chain_follow(const struct engine *engine, struct message *message, const struct gtt_set *first,
		  struct chain *chain);

/* The digits that a set is searched by. There are none for an opcode. */
enum tcap_result chain_key(struct message *message, const struct gtt_set *set, unsigned component,
			   struct digits *key);

/* The set that the first component leads to from this one, or NULL. It tells no trace. */
const struct gtt_set *chain_peek(const struct engine *engine, struct message *message,
				 const struct gtt_set *set);

/* Keeps in the message where the chain has led. */
void chain_note_way(struct message *message, const struct gtt_set *first,
		    const struct chain *chain);
