#include "control/migrate/output/made_files.h"

#include "lookup/memory.h"

#include <ctype.h>
#include <stdlib.h>

static struct made_file *file_named(const struct made_files *files, const char *name)
{
	LIST_EACH(file, *files) {
		if (strcmp((*file)->name, name) == 0)
			return *file;
	}
	return NULL;
}

struct made_file *made_file_add(struct made_files *files, const char *stem, const char *extension)
{
	struct made_file *file = must_allocate(1, sizeof(*file));
	struct sentence name = { "" };
	char safe[64];

	snprintf(safe, sizeof(safe), "%s", stem);
	for (char *at = safe; *at; at++)
		*at = isalnum((uint8_t)*at) ? *at : '-';
	sentence_add(&name, "%s.%s", safe, extension);
	for (int number = 2; file_named(files, name.text); number++)
		snprintf(name.text, sizeof(name.text), "%s-%d.%s", safe, number, extension);
	file->name = must_copy_text(name.text);
	ARRAY_APPEND(files->items, files->count, file);
	return file;
}

void made_file_put(struct made_file *file, const char *text)
{
	text_add(&file->text, text, strlen(text));
}

void made_file_end_line(struct made_file *file)
{
	made_file_put(file, "\n");
	file->lines++;
	file->line_start = file->text.len;
}

void made_file_mark(struct made_file *file, uint32_t input_line)
{
	struct source_mark mark = { file->lines + 1,
				    (uint32_t)(file->text.len - file->line_start + 1), input_line };

	ARRAY_APPEND(file->marks.items, file->marks.count, mark);
}

void made_files_give(struct made_files *files, const char *folder, struct sources *sources)
{
	LIST_EACH(file, *files) {
		struct text path = text_of(folder);

		text_add(&path, "/", 1);
		text_add(&path, (*file)->name, strlen((*file)->name));
		sources_put(sources, path.data, (*file)->text)->is_used = true;
		(*file)->text = (struct text){ 0 };
		free(path.data);
	}
}

uint32_t made_files_trace(const struct made_files *files, struct place place)
{
	const struct made_file *file = place.file ? file_named(files, basename(place.file)) : NULL;
	uint32_t found = 0;

	if (!file)
		return 0;
	LIST_EACH(mark, file->marks) {
		if (mark->line > place.line)
			break;
		if (mark->line == place.line && (!found || mark->column <= place.column))
			found = mark->input_line;
	}
	return found;
}

void made_files_free(struct made_files *files)
{
	LIST_EACH(file, *files) {
		free((*file)->name);
		free((*file)->text.data);
		free((*file)->marks.items);
		free(*file);
	}
	free(files->items);
}
