/* What the node reads from files: captures, CSV and its configuration. */
#include "config/load.h"
#include "config/text/utf8.h"
#include "control/diagnosis/capture/dissection.h"
#include "control/node/tables.h"
#include "control/numbers/rows/data_file.h"
#include "control/numbers/rows/layout.h"
#include "control/numbers/store/facts.h"
#include "control/settings/document.h"
#include "control/settings/values.h"
#include "tests/fuzz/fuzz.h"

static void take_captured(void *context, const struct captured *captured)
{
	struct captured copy = *captured;
	struct msu msu;

	copy.bytes = exact_bytes(captured->bytes);
	for (enum domain domain = 0; domain < DOMAIN_COUNT; domain++)
		REQUIRE(!captured_parse(&copy, domain, &msu) || msu.data.len <= MSU_MAX_DATA);
	free((void *)copy.bytes.data);
	(void)context;
}

/* Each frame has memory of its own here, so that reading past its end is noticed. */
static void dissect_exact_frames(const char *path)
{
	struct capture_totals totals = { 0 };
	struct dissection *dissection = dissection_create(take_captured, NULL, &totals);
	struct frame_file file;

	for (bool is_open = frame_file_open(&file, path); is_open && frame_file_next(&file);) {
		struct frame frame = file.frame;

		frame.bytes = exact_bytes(frame.bytes);
		dissection_add(dissection, &frame, path);
		free((void *)frame.bytes.data);
	}
	frame_file_close(&file);
	dissection_finish(dissection);
	REQUIRE(utf8_is_valid(other_traffic_list(&totals.others).text) &&
		other_traffic_advice(&totals.others));
}

/* The file by itself, and then merged with itself, as if a mirror had copied each frame. */
void fuzz_capture(struct bytes in)
{
	const char *path = as_file(in);
	struct capture_paths paths = { (const char *[]){ path, path }, 2 };
	struct capture_totals totals = { 0 };
	struct sentence why = { { 0 } };

	dissect_exact_frames(path);
	REQUIRE(capture_read(paths, take_captured, NULL, &totals, &why) == CAPTURE_READ ||
		why.text[0]);
	REQUIRE(totals.frames % 2 == 0 && totals.bytes_read <= totals.bytes_total);
}

/* A row that is taken must survive the form in which nodes pass it to each other. */
static bool take_row(void *context, const struct row *row, struct place place)
{
	struct fact fact = { *row, .exists = true };
	struct sentence why = { { 0 } };
	char lines[2][FACT_MAX];
	size_t len = fact_print(&fact, lines[0]);

	(void)context;
	(void)place;
	REQUIRE(fact_parse(&fact, (struct bytes){ (uint8_t *)lines[0], len - 1 }, &why));
	REQUIRE(fact_print(&fact, lines[1]) == len && memcmp(lines[0], lines[1], len) == 0);
	return true;
}

static void check_and_free(struct problems *problems)
{
	LIST_EACH(problem, *problems)
		REQUIRE(!strchr(problem->text, '\033') && !strchr(problem->text, '\n') &&
			utf8_is_valid(problem->text));
	problems_free(problems);
}

void fuzz_csv(struct bytes in)
{
	struct problems problems = { 0 };
	struct input_file file = { .path = as_file(in), .name = "input" };
	struct input_files members = { 0 };
	struct arena arena = { 0 };
	struct layout_list shipped = layouts_shipped(&arena);
	struct layout_request request = { .name = shipped.items[in.len % shipped.count].name };
	struct layout *layout =
		layout_open(&(struct layout_list){ 0 }, &request, &(struct sentence){ { 0 } });

	REQUIRE(layout);
	input_files_add(&members, &file, NULL, &problems);
	file.layout = layout;
	input_files_add(&members, &file, NULL, &problems);
	LIST_EACH(member, members)
		data_file_read(member, take_row, NULL, &problems);
	input_files_free(&members);
	layout_close(layout);
	arena_free(&arena);
	check_and_free(&problems);
}

/* A path, and after a space a value if it is to be set or added. */
static void edit(struct bytes file, struct bytes command)
{
	enum edit kind = take_number(&command, 1) % (EDIT_DELETE + 1);
	char *path = exact_text(command);
	char *space = strchrnul(path, ' ');
	struct sentence why = { { 0 } };
	json_t *value = *space ? value_parse(space + 1, &why) : NULL;
	json_t *found = NULL;
	struct document document;

	*space = '\0';
	if (document_open(&document, as_file(file)) == DOCUMENT_OK) {
		document_get(&document, path, &found);
		if (kind == EDIT_DELETE || value)
			document_edit(&document, kind, path, kind == EDIT_DELETE ? NULL : value);
	}
	document_close(&document);
	json_decref(found);
	json_decref(value);
	free(path);
}

/* The file, and after a byte of 1 an edit to it. */
void fuzz_config(struct bytes in)
{
	const uint8_t *mark = memchr(in.data, 1, in.len);
	struct bytes file = take_bytes(&in, mark ? (size_t)(mark - in.data) : in.len);
	struct problems problems = { 0 };

	if (mark)
		edit(file, bytes_skip(in, 1));
	else
		config_free(config_load(as_file(file), &problems));
	check_and_free(&problems);
}
