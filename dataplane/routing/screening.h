/* Gateway screening of the messages that a linkset brings in. */
#pragma once

#include "dataplane/message/context.h"

/*
 * Tries the rules of the message's linkset. If the screen has more to say once SCCP has the whole
 * message, this leaves it in `message->screen`.
 */
enum screen_action screen_message(struct engine *engine, struct message *message);

/* Tries them again for a message that was SCREEN_LATER, and is now as whole as it will get. */
enum screen_action screen_again(struct engine *engine, struct message *message,
				const struct screen *screen);
