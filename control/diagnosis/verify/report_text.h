/* A verifier's report for a terminal. */
#pragma once

#include <jansson.h>

void verify_print_text(FILE *out, json_t *report);
