/* Finds the domain of a point code whose heading does not say it. */
#pragma once

#include "control/migrate/dumps/fields.h"

/* Gives the DOMAIN column's value to the fields that have none, and removes it. False if unknown.
 */
bool apply_domain_column(struct fields *fields);

/* The suffix that the field's parameter takes. The last resort is the shape of the value. */
const char *domain_of(const struct field *field);
