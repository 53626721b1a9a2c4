/* Writes the tree as a person would: what is short on one line, and the rest in blocks. */
#include "control/migrate/output/made_files.h"
#include "control/settings/values.h"

#define WIDTH 100
#define WIDTH_OF_ROW 160 /* the entries of a list are easier to compare if each has one line */

struct printer {
	struct made_file *file;
	FILE *out; /* adds to the file's text */
};

static bool is_empty(const struct part *part)
{
	PARTS_EACH(child, part) {
		if (!is_empty(child))
			return false;
	}
	return part->kind != PART_TEXT;
}

/* Near enough; and past any width if it holds a list of maps. */
static size_t width_of(const struct part *part)
{
	size_t width = strlen(part->text) + 2 + (part->key ? strlen(part->key) + 2 : 0);

	PARTS_EACH(child, part) {
		if (width > WIDTH_OF_ROW)
			break;
		if (!is_empty(child))
			width += part->kind == PART_LIST && child->kind == PART_MAP
					 ? WIDTH_OF_ROW
					 : width_of(child);
	}
	return width;
}

static void put_text(const struct printer *printer, const char *text)
{
	json_t *value = json_string(text);

	value_print(printer->out, value);
	fflush(printer->out);
	json_decref(value);
}

static void put_key(const struct printer *printer, const struct part *part, const char *colon)
{
	made_file_mark(printer->file, part->line);
	if (!part->key)
		return;
	put_text(printer, part->key);
	made_file_put(printer->file, colon);
}

static void put_on_line(const struct printer *printer, const struct part *part)
{
	const char *separator = "";

	put_key(printer, part, ": ");
	if (part->kind == PART_TEXT) {
		put_text(printer, part->text);
		return;
	}
	made_file_put(printer->file, part->kind == PART_LIST ? "[" : "{");
	PARTS_EACH(child, part) {
		if (is_empty(child))
			continue;
		made_file_put(printer->file, separator);
		put_on_line(printer, child);
		separator = ", ";
	}
	made_file_put(printer->file, part->kind == PART_LIST ? "]" : "}");
}

static void put_children(const struct printer *printer, const struct part *parent, size_t indent)
{
	struct made_file *file = printer->file;

	PARTS_EACH(part, parent) {
		if (is_empty(part))
			continue;
		if (!indent)
			made_file_end_line(file);
		while (file->text.len - file->line_start < indent)
			made_file_put(file, " ");
		made_file_put(file, part->key ? "" : "- ");
		if (part->kind == PART_TEXT ||
		    indent + width_of(part) <= (part->key ? WIDTH : WIDTH_OF_ROW)) {
			put_on_line(printer, part);
			made_file_end_line(file);
			continue;
		}
		put_key(printer, part, ":");
		if (part->key)
			made_file_end_line(file);
		put_children(printer, part, indent + 2);
	}
}

void made_files_add_yaml(struct made_files *files, const struct part *root)
{
	struct made_file *file = made_file_add(files, "node", "yaml");
	struct printer printer = { file, text_open(&file->text) };

	made_file_put(file, "# Written by sigport migrate from the tables of an EAGLE.");
	made_file_end_line(file);
	put_children(&printer, root, 0);
	fclose(printer.out);
}
