#include "control/migrate/dumps/table.h"

#include "control/migrate/dumps/domain.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define REASON_SIZE 200
#define TOO_LONG "an entry with a value that is too long, or with too many values"

static struct line_span this_line(const struct table *table)
{
	return (struct line_span){ table->file, table->line, table->line };
}

static struct line_span entry_lines(const struct table *table)
{
	return table_has_entry(table) ? table->span : this_line(table);
}

void table_pass_over(struct table *table, const char *reason)
{
	table->sink->remark(table->sink->context, this_line(table), REMARK_NOISE, reason);
}

void table_remark(struct table *table, enum remark remark, const char *format, ...)
{
	char reason[REASON_SIZE];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(reason, sizeof(reason), format, arguments);
	va_end(arguments);
	table->sink->remark(table->sink->context, this_line(table), remark, reason);
}

void table_refuse(struct table *table, const char *reason)
{
	table->sink->remark(table->sink->context, entry_lines(table), REMARK_NOT_UNDERSTOOD,
			    reason);
}

static bool add_field(struct eagle_command *command, const struct field *field)
{
	const char *star = strchr(field->key, '*');
	char key[COLUMN_NAME_SIZE];

	if (!star)
		return eagle_command_add(command, field->key, field->value);
	stpcpy(stpcpy(mempcpy(key, field->key, star - field->key), domain_of(field)), star + 1);
	return eagle_command_add(command, key, field->value);
}

void table_emit(struct table *table, const char *verb, const char *noun,
		const struct fields *fields)
{
	struct eagle_command command;

	eagle_command_start(&command, entry_lines(table), verb, noun);
	command.is_from_dump = true;
	for (size_t i = 0; i < fields->count; i++) {
		if (!add_field(&command, &fields->items[i])) {
			table_refuse(table, TOO_LONG);
			return;
		}
	}
	table->sink->command(table->sink->context, &command);
}

void table_emit_option(struct table *table, const char *noun, const char *name, const char *value)
{
	struct eagle_command command;

	eagle_command_start(&command, this_line(table), "chg", noun);
	command.is_from_dump = true;
	if (is_empty_cell(value))
		table_pass_over(table, "an option that has no value");
	else if (eagle_command_add(&command, name, value))
		table->sink->command(table->sink->context, &command);
	else
		table_refuse(table, TOO_LONG);
}

void table_emit_unneeded(struct table *table, const char *noun)
{
	table_emit(table, "rtrv", noun, &table->entry);
}

bool table_has_entry(const struct table *table)
{
	return table->span.first != 0;
}

static void inherit(struct table *table)
{
	for (size_t i = 0; i < table->kept.count; i++) {
		const struct field *kept = &table->kept.items[i];
		struct field *field;

		if (fields_find(&table->entry, kept->key))
			continue;
		field = fields_set(&table->entry, kept->key, kept->domain, kept->value);
		if (field)
			field->is_inherited = true;
	}
}

void table_finish_entry(struct table *table)
{
	const struct layout *layout = table->layout;

	if (!table_has_entry(table))
		return;

	inherit(table);
	if (!apply_domain_column(&table->entry))
		table_refuse(table, "a DOMAIN that is not known");
	else if (layout->emit)
		layout->emit(table);
	else
		table_emit(table, layout->verb ?: "ent", layout->noun, &table->entry);
	table->span.first = 0;
}

void table_start_entry(struct table *table, const struct layout *layout)
{
	table_finish_entry(table);
	table->layout = layout;
	table->entry.count = 0;
	table->span = this_line(table);
	table->rows += layout == table->subject;
}

void table_keep(struct table *table, const struct heading_cell *cell, const char *value)
{
	const char *key = column_key(cell->column);

	fields_remove(&table->kept, key);
	if (!is_empty_cell(value) && !fields_set(&table->kept, key, cell->domain, value))
		table_remark(table, REMARK_NOT_UNDERSTOOD, TOO_LONG);
}

void table_set(struct table *table, const struct heading_cell *cell, const char *value)
{
	const struct column *column = cell->column;
	char list[2 * FIELD_SIZE];
	const char *key, *before;

	table->span.last = table->line;
	if (is_empty_cell(value))
		return;
	if (!column) {
		table_remark(table, REMARK_NOT_UNDERSTOOD, "the column %s of rtrv-%s is not known",
			     cell->name, table->layout->noun);
		return;
	}
	key = column_key(column);
	if (!*key || (column->usual && strcasecmp(value, column->usual) == 0))
		return;

	if (column->is_kept)
		table_keep(table, cell, value);
	if (column->is_list && (before = fields_value(&table->entry, key))) {
		snprintf(list, sizeof(list), "%s,%s", before, value);
		value = list;
	}
	if (!fields_set(&table->entry, key, cell->domain, value))
		table_remark(table, REMARK_NOT_UNDERSTOOD, TOO_LONG);
}

/* It is not known whether a set of several rows counts once, so either way is right. */
void table_check_count(struct table *table, size_t count, const char *source)
{
	table_finish_entry(table);
	if (count != table->rows && count != table->rows - table->continuations)
		table_remark(table, REMARK_CUT_SHORT, "%s counts %zu entries, but there are %zu",
			     source, count, table->rows);
	table->rows = table->continuations = 0;
}
