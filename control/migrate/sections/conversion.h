/* What the writers of the configuration's sections share. Each reads some of the model's tables. */
#pragma once

#include "control/migrate/model/model.h"
#include "control/migrate/output/made_files.h"

struct conversion {
	struct model *model;
	struct made_files *files;
	struct part *root;
};

/* Makes the files of a configuration. */
void convert_model(struct model *model, struct made_files *files);

typedef void section_writer(struct conversion *conversion);

section_writer write_node, write_linksets, write_routes, write_tt_maps, write_screening;
section_writer write_gtt_actions, write_loop_sets, write_gtt, write_mated_sets;
section_writer write_selectors, write_subsystems, write_service_states;
section_writer write_lists, write_home_entities, write_npp, write_options;

/* These do nothing, and give NULL, for a field that is NULL. */
struct part *put_field(struct part *parent, const char *key, const struct field *field);
/* Only if the node has point codes in another domain than the field's. */
void put_domain(const struct conversion *conversion, struct part *map, const struct field *field);

/* Puts those parameters that the row has. With parameter=key, under that key. */
void carry(struct part *map, const struct table_row *row, const char *parameters);

/* Adds a map for a row to a list of `map`. */
struct part *add_entry(struct part *map, const char *list, const struct table_row *row);

/* The option at a path such as "npp action_sets ca"; NULL if there is none. */
const struct setting *option_at(const char *path);
/* False if the option is a choice, and has none for some word of the value. */
bool option_takes(const struct setting *option, const char *value);

/* The number in a field, or `otherwise`. A field that holds none becomes unread, to be reported. */
long field_number(struct field *field, long otherwise);

bool is_own_point_code(const struct conversion *conversion, const struct field *code);

/* routes.c: a destination's aliases and the like, for its linkset or one of its routes. */
void put_destination(const struct conversion *conversion, struct part *entry,
		     const struct field *code);

/* mated_sets.c: where a translation or an action leads, as a point code or as a set. */
void put_target(const struct conversion *conversion, struct part *entry,
		const struct table_row *row);
/* The point codes of the group that a row of the MAP table names. */
void put_concerned(const struct conversion *conversion, struct part *entry,
		   const struct table_row *row);

/* actions.c */
/* For carry(). A translation has them itself, or names a modification that has. */
#define TITLE_CHANGES                                                                              \
	"ngti=gti ntt=tt nnp=np nnai=nai npdd=strip npds=prepend nsdd=strip_end nsds=append"
void put_modification(const struct conversion *conversion, struct part *entry, struct field *name,
		      const char *prefix);
void put_actions(const struct conversion *conversion, struct part *entry,
		 const struct table_row *translation);

/* translations.c */
void put_translations(const struct conversion *conversion, struct part *entry,
		      const struct table_row *set);

/* services.c: sigport's name for a service; NULL if it has no such service. */
const char *service_named(const char *name);
