/* The sections about running a node: its database and the ways to manage it. */
#pragma once

#include "config/network/sections.h"

extern const struct section database_section;
extern const struct section layout_section;
extern const struct section upstream_section;
extern const struct section management_section;
extern const struct section records_section;
extern const struct section snmp_section;
extern const struct section syslog_section;

extern const char *const access_names[];
extern const struct value_type client_type;

/* The steps after binding, in their order. Each checks and compiles one part. */
void compile_database(struct loader *loader);
void compile_management(struct loader *loader);
void compile_records(struct loader *loader);

/* Half of the machine's memory stands in for 0. */
uint32_t megabytes_or_half(uint32_t given);

/* A part of compile_database(). */
void compile_upstream(struct loader *loader, struct upstream_config *upstream);

/* Parts of compile_management(). */
void compile_snmp(struct loader *loader, struct snmp_config *snmp);
void compile_syslog(struct loader *loader, struct syslog_config *server);

/* Only `database.layouts` of a file, or of `text` if that is given. */
struct layout_list layouts_read(const char *path, const char *text, struct arena *arena,
				struct problems *problems);
