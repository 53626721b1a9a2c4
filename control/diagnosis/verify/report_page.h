/* A verifier's report as one page of HTML, which has no script and loads nothing. */
#pragma once

#include <jansson.h>

/* `subject` says what was compared with what. */
void verify_print_page(FILE *out, json_t *report, const char *subject);
