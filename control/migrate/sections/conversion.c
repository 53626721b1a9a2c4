#include "control/migrate/sections/conversion.h"

#include "config/load.h"
#include "config/yaml/spelling.h"
#include "config/yaml/words.h"

struct part *put_field(struct part *parent, const char *key, const struct field *field)
{
	return field ? part_text(parent, key, field->value, field->line) : NULL;
}

void put_domain(const struct conversion *conversion, struct part *map, const struct field *field)
{
	if (!field)
		return;
	ROWS_EACH(own, model_rows(conversion->model, EAGLE_TRUE_CODES)) {
		if (row_peek(own, "pc")->domain != field->domain) {
			part_text(map, "domain", domain_names[field->domain], field->line);
			return;
		}
	}
}

void carry(struct part *map, const struct table_row *row, const char *parameters)
{
	WORD_LIST_EACH(pair, row ? parameters : NULL) {
		char *key = pair.text;
		const char *parameter = strsep(&key, "=");

		put_field(map, key ?: parameter, row_given(row, parameter));
	}
}

struct part *add_entry(struct part *map, const char *list, const struct table_row *row)
{
	return part_add(part_list(map, list), PART_MAP, NULL, row->line);
}

const struct setting *option_at(const char *path)
{
	const struct section *section = &config_section;
	const struct setting *option = NULL;

	WORD_LIST_EACH(key, path) {
		option = section ? section_option(section, key.text) : NULL;
		section = option ? option->section : NULL;
	}
	return option;
}

bool option_takes(const struct setting *option, const char *value)
{
	struct sentence why = { "" };
	int64_t index;

	if (option->type != OPTION_CHOICE && option->type != OPTION_FORMAT)
		return true;
	WORD_LIST_EACH(word, value) {
		const char *own = option_own_word(option, word.text);

		if (own && !word_choice(own, option->choices, &index, &why))
			return false;
	}
	return true;
}

long field_number(struct field *field, long otherwise)
{
	int64_t number;

	if (!field)
		return otherwise;
	field->is_read =
		word_integer(field->value, 0, INT32_MAX, &number, &(struct sentence){ "" });
	return field->is_read ? number : otherwise;
}

bool is_own_point_code(const struct conversion *conversion, const struct field *code)
{
	return code && fields_equal(code, row_peek(MODEL_FIND(conversion->model, EAGLE_TRUE_CODES,
							      PLAIN(domain_names[code->domain])),
						   "pc"));
}

void convert_model(struct model *model, struct made_files *files)
{
	static section_writer *const writers[] = {
		write_node,	      write_options,   write_linksets,
		write_routes,	      write_tt_maps,   write_screening,
		write_gtt_actions,    write_loop_sets, write_gtt,
		write_mated_sets,     write_selectors, write_subsystems,
		write_service_states, write_lists,     write_npp,
		write_home_entities,
	};
	struct conversion conversion = { model, files, part_add(NULL, PART_MAP, NULL, 0) };

	part_text(conversion.root, "version", "1", 0);
	/* The sections stand in the order of the reference, whichever is written first. */
	for (const struct setting *option = config_section.options; option->name; option++) {
		if (option->type == OPTION_SECTION)
			part_add(conversion.root,
				 (option->flags & (OPTION_LIST | OPTION_NAMED)) == OPTION_LIST
					 ? PART_LIST
					 : PART_MAP,
				 option->name, 0);
	}
	for (size_t i = 0; i < ARRAY_SIZE(writers); i++)
		writers[i](&conversion);
	made_files_add_yaml(files, conversion.root);
	part_free(conversion.root);
}
