/* The progress bar of a command. */
#pragma once

#include <stdint.h>

/* Draws the bar if standard error is a terminal. With no phase, wipes it out. */
void progress_draw(const char *phase, uint64_t done, uint64_t total);
