/* The files of the configuration that is being made, and the way back from them to the input. */
#pragma once

#include "config/text/sources.h"
#include "config/yaml/option.h"
#include "control/migrate/output/part.h"

#define MAIN_FILE "node.yaml"

/* From this place of a file on, the text comes of this input line. */
struct source_mark {
	uint32_t line;
	uint32_t column;
	uint32_t input_line;
};

struct made_file {
	char *name;
	struct text text;
	uint32_t lines; /* that are complete */
	size_t line_start;
	LIST(struct source_mark) marks;
};

/* Starts as all zeros. */
struct made_files {
	struct made_file **items;
	size_t count;
};

/* A name is made safe for a file, and is numbered if it has been taken. */
struct made_file *made_file_add(struct made_files *files, const char *stem, const char *extension);
void made_file_put(struct made_file *file, const char *text);
void made_file_end_line(struct made_file *file);
void made_file_mark(struct made_file *file, uint32_t input_line);

/* Hands the texts over, as the files of a folder. */
void made_files_give(struct made_files *files, const char *folder, struct sources *sources);
/* The input line behind a place in one of those; 0 if there is none. */
uint32_t made_files_trace(const struct made_files *files, struct place place);
void made_files_free(struct made_files *files);

/* Adds MAIN_FILE. Empty maps and lists are left out. */
void made_files_add_yaml(struct made_files *files, const struct part *root);

/* A list of entries that goes into a CSV file if it is long. */
struct listing;

/* `columns` names those that stand first. With no list, the file is written however short. */
struct listing *listing_begin(struct made_files *files, struct part *list, const char *stem,
			      const char *columns);
/* Takes over a map that has no parent. */
void listing_add(struct listing *listing, struct part *entry);
void listing_end(struct listing *listing);
