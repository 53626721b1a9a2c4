#include "control/support/progress.h"

#include "codecs/bytes.h"

#include <stdio.h>
#include <unistd.h>

#define BAR_WIDTH 30

void progress_draw(const char *phase, uint64_t done, uint64_t total)
{
	static const char full[BAR_WIDTH + 1] = "##############################";
	double share = total ? MIN_OF((double)done / (double)total, 1) : 1;

	if (!isatty(STDERR_FILENO))
		return;
	if (phase)
		fprintf(stderr, "\r%-10s [%-*.*s] %3.0f%%", phase, BAR_WIDTH,
			(int)(share * BAR_WIDTH), full, share * 100);
	else
		fputs("\r\033[K", stderr);
}
