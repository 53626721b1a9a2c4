#include "control/migrate/model/ledger.h"

#include "lookup/memory.h"

#include <search.h>
#include <stdlib.h>

struct line_entry {
	uint32_t account : 31; /* its number, or 0 */
	bool continues : 1;    /* the command of the line above */
};

static int compare_accounts(const void *left, const void *right)
{
	const struct account *a = left;
	const struct account *b = right;

	return (int)b->fate - (int)a->fate ?: strcmp(a->command, b->command) ?:
		strcmp(a->parameter, b->parameter) ?: strcmp(a->reason, b->reason);
}

static const char *keep(struct line_ledger *ledger, const char *text)
{
	return arena_text(&ledger->arena, text, strlen(text));
}

static struct account *account_for(struct line_ledger *ledger, enum fate fate, const char *command,
				   const char *parameter, const char *reason)
{
	struct account wanted = { fate, command, parameter, .reason = reason };
	struct account **found = tfind(&wanted, &ledger->index, compare_accounts);
	struct account *account;

	if (found)
		return *found;
	account = arena_allocate(&ledger->arena, 1, sizeof(*account));
	*account = (struct account){ fate, keep(ledger, command), keep(ledger, parameter),
				     keep(ledger, reason),
				     .number = (uint32_t)ledger->accounts.count + 1 };
	ARRAY_APPEND(ledger->accounts.items, ledger->accounts.count, account);
	tree_add(account, &ledger->index, compare_accounts);
	return account;
}

static struct account *account_of(const struct line_ledger *ledger, uint32_t line)
{
	uint32_t number = line ? ledger->lines.items[line - 1].account : 0;

	return number ? ledger->accounts.items[number - 1] : NULL;
}

void line_ledger_begin_file(struct line_ledger *ledger, const char *name)
{
	struct ledger_file file = { keep(ledger, name), (uint32_t)ledger->lines.count };

	ARRAY_APPEND(ledger->files.items, ledger->files.count, file);
}

void line_ledger_reach(struct line_ledger *ledger, size_t lines)
{
	size_t last = ledger->files.items[ledger->files.count - 1].lines_before + lines;

	while (ledger->lines.count < MIN_OF(last, MAX_INPUT_LINES))
		ARRAY_APPEND(ledger->lines.items, ledger->lines.count, (struct line_entry){ 0 });
}

uint32_t line_ledger_cover(struct line_ledger *ledger, struct line_span span, enum fate fate,
			   const char *command, const char *reason)
{
	size_t before = ledger->files.items[ledger->files.count - 1].lines_before;
	const struct account *account = account_for(ledger, fate, command, "", reason);
	uint32_t first = (uint32_t)MIN_OF(before + MAX_OF(span.first, 1), MAX_INPUT_LINES);
	uint32_t last = (uint32_t)MIN_OF(MAX_OF(before + span.last, first), MAX_INPUT_LINES);

	line_ledger_reach(ledger, last - before);
	for (uint32_t line = first; line <= last; line++) {
		const struct account *old = account_of(ledger, line);

		if (!old || old->fate < fate)
			ledger->lines.items[line - 1] =
				(struct line_entry){ account->number, line > first };
	}
	return first;
}

void line_ledger_revise(struct line_ledger *ledger, uint32_t line, enum fate fate,
			const char *reason)
{
	const struct account *old = account_of(ledger, line);
	uint32_t number;

	if (!old || (old->fate > FATE_CARRIED && old->fate >= fate))
		return;
	number = account_for(ledger, fate, old->command, "", reason)->number;
	do
		ledger->lines.items[line++ - 1].account = number;
	while (line <= ledger->lines.count && ledger->lines.items[line - 1].continues &&
	       account_of(ledger, line) == old);
}

static void add_line(struct account *account, uint32_t line)
{
	struct line_run *last =
		account->lines.count ? &account->lines.items[account->lines.count - 1] : NULL;

	if (last && line >= last->first && line <= last->last + 1)
		last->last = MAX_OF(last->last, line);
	else
		ARRAY_APPEND(account->lines.items, account->lines.count,
			     (struct line_run){ line, line });
}

void line_ledger_note(struct line_ledger *ledger, uint32_t line, enum fate fate,
		      const char *parameter, const char *reason)
{
	const struct account *whole = account_of(ledger, line);

	if (whole)
		add_line(account_for(ledger, fate, whole->command, parameter, reason), line);
}

static int compare_runs(const void *left, const void *right)
{
	const struct line_run *a = left;
	const struct line_run *b = right;

	return (a->first > b->first) - (a->first < b->first);
}

static void join_runs(struct account *account)
{
	struct line_run *runs = account->lines.items;
	size_t kept = 0;

	if (!runs)
		return;
	qsort(runs, account->lines.count, sizeof(*runs), compare_runs);
	for (size_t i = 1; i < account->lines.count; i++) {
		if (runs[i].first <= runs[kept].last + 1)
			runs[kept].last = MAX_OF(runs[kept].last, runs[i].last);
		else
			runs[++kept] = runs[i];
	}
	account->lines.count = kept + 1;
}

static int compare_places(const void *left, const void *right)
{
	return compare_accounts(*(struct account *const *)left, *(struct account *const *)right);
}

void line_ledger_close(struct line_ledger *ledger)
{
	struct account *unread =
		account_for(ledger, FATE_LOST, "", "", "the line was not understood");

	for (uint32_t line = 1; line <= ledger->lines.count; line++)
		add_line(account_of(ledger, line) ?: unread, line);
	LIST_EACH(account, ledger->accounts)
		join_runs(*account);
	qsort(ledger->accounts.items, ledger->accounts.count, sizeof(void *), compare_places);
}

struct place line_ledger_place(const struct line_ledger *ledger, uint32_t line)
{
	const struct ledger_file *file = &ledger->files.items[ledger->files.count - 1];

	while (file > ledger->files.items && file->lines_before >= line)
		file--;
	return (struct place){ file->name, line - file->lines_before, 0 };
}

static void leave(void *account)
{
	free(((struct account *)account)->lines.items);
}

void line_ledger_free(struct line_ledger *ledger)
{
	tdestroy(ledger->index, leave);
	free(ledger->files.items);
	free(ledger->lines.items);
	free(ledger->accounts.items);
	arena_free(&ledger->arena);
}
