// Lists of past changes to the database, and the undoing of a level.

import { call, route } from "./api.js";
import { ask, button, notify } from "./controls.js";
import { fill, html, table } from "./dom.js";
import { changesOf, rowOf, timeOf } from "./words.js";

const PAGE = 20;

// What may become of rows that changed again later, with the parameter that asks for it.
const POLICIES = { "Undo only the other rows": "skip_changed", "Undo those rows too": "force" };

function laterRows({ changed_since: count, changed_since_examples: examples }) {
  return `${count} of its rows changed again later (${examples.map((row) => rowOf(row)).join(", ")}`
    + `${count > examples.length ? ", and more" : ""})`;
}

async function confirmAndUndo(level, policy) {
  const post = (isDryRun) =>
    call("POST", route(`db/undo/${encodeURIComponent(level)}`, { dry_run: isDryRun, ...policy && { [policy]: true } }));
  const preview = await post(true);
  if (!preview.added && !preview.changed && !preview.deleted) return notify(`Undoing level ${level} would change nothing.`);
  const later = preview.changed_since > 0 && html("p", `${laterRows(preview)}, and ${policy === "force" ? "lose" : "keep"} that change.`);
  if (!await ask(`Undo level ${level}?`, [html("p", `This makes a new level with ${changesOf(preview)}.`), later], "Undo")) return;
  // To force overwrites later changes, but only as many as the operator has agreed to.
  if (policy === "force" && (await post(true)).changed_since > preview.changed_since) return confirmAndUndo(level, policy);
  const done = await post(false);
  notify(`Level ${level} is undone: ${changesOf(done)}. The database is at level ${done.level}.`);
}

export async function undo(level) {
  try {
    await confirmAndUndo(level);
  } catch (error) {
    if (!error.answer?.changed_since) throw error;
    const chosen = await ask(`Level ${level} cannot simply be undone`, html("p", `${laterRows(error.answer)}.`), ...Object.keys(POLICIES));
    if (chosen) await confirmAndUndo(level, POLICIES[chosen.answer]);
  }
}

// Fills `place` with the entries at `path`, newest first, and a button for the older ones.
export async function showPast(place, list, shown = [], level = undefined) {
  const { path, headings, cellsOf, isWanted, afterUndo } = list;
  const { history } = await call("GET", route(path, { limit: PAGE, level }));
  if (!isWanted()) return;
  const entries = [...shown, ...history], oldest = history.at(-1)?.level ?? 0;
  // A page of levels is also short if they hold many changes.
  const hasMore = oldest > 1 && (history.length === PAGE || "changes" in history[0]);
  fill(place,
    table(["Level", "UTC", "Who", ...headings, ""], entries.map((entry) => [entry.level, timeOf(entry.time), entry.who, ...cellsOf(entry),
      button("Undo", () => undo(entry.level).then(afterUndo), { needs: "provision", about: `level ${entry.level}` })]), "No history"),
    hasMore && html("div.buttons", button("Older", () => showPast(place, list, entries, oldest - 1))));
}
