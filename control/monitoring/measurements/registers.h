/* The measurement registers of each period, as rows. */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

/* The books of what node_counters() gives, which is taken over. */
json_t *registers_books(json_t *counters);

/*
 * Adds a period's row: "start", the "seconds" that were measured, and the registers. With
 * `by_origin`, a row for each originating point code.
 */
void registers_add_rows(json_t *rows, const json_t *record, bool by_origin);

void registers_print_csv(FILE *out, json_t *rows, bool by_origin);
