/* How likely it is that the captured node sent one message because of another. */
#pragma once

#include "control/diagnosis/verify/sighting.h"

/* 0 if they have nothing to do with each other; the more, the likelier. */
unsigned likeness(const struct exchange *exchange, const struct sighting *theirs);

/* Which of sigport's messages it stands for, where there are copies: the more, the likelier. */
unsigned likeness_to_ours(const struct sighting *ours, const struct sighting *theirs);

/* Whether it carries the data that came in, or the data that sigport sends. */
bool carries_the_same(const struct exchange *exchange, const struct sighting *theirs);
