// Imports a file of numbers. Nothing is changed before its dry run has been shown.

import { call, route, turns } from "./api.js";
import { button, checkbox, field, form, moreFields, problemList, submitButton } from "./controls.js";
import { card, fill, hint, html, link, redraw, table } from "./dom.js";
import { node } from "./node.js";
import { changesOf, countOf, rowOf, some } from "./words.js";

const PIECE_BYTES = 4 << 20;

const result = html("div#import-result", { tabindex: -1 }), progress = html("div#import-progress", { role: "status" });
const nextTurn = turns();
let sending; // { phase, done, total } while a file is on its way
let isAtWork = false;

function showProgress() {
  const { phase, done, total } = sending ?? (isAtWork && !node.failure && node.status.database.import || {});
  redraw(progress, phase && html("label", phase, html("progress", total ? { value: done, max: total } : {})));
}

// Sends the file, and gives `use` a function that imports it. The node has room for few uploads, so
// none is kept while the operator thinks.
async function withUpload(file, options, use) {
  if (!file.size) throw new Error(`${file.name} is empty`);
  const { upload } = await call("POST", route("db/uploads", { bytes: file.size }));
  const run = (isDryRun) => call("POST", route("db/import-files", { ...options, dry_run: isDryRun }), { files: [{ upload, name: file.name }] });
  try {
    for (let offset = 0; offset < file.size; offset += PIECE_BYTES) {
      sending = { phase: "sending", done: offset, total: file.size };
      showProgress();
      const piece = await file.slice(offset, offset + PIECE_BYTES).arrayBuffer().catch(() => {
        throw new Error(`${file.name} has changed or cannot be read; choose it again`);
      });
      await call("PUT", route(`db/uploads/${upload}`, { offset }), new Blob([piece]));
    }
    [sending, isAtWork] = [undefined, true];
    return await use(run);
  } finally {
    [sending, isAtWork] = [undefined, false];
    showProgress();
    await call("DELETE", `db/uploads/${upload}`).catch(() => {});
  }
}

const countsOf = (outcome) => changesOf(outcome)
  + ["scheduled", "cancelled", "skipped"].filter((name) => outcome[name]).map((name) => `, ${countOf(outcome[name])} ${name}`).join("");

function show(...content) {
  fill(result, card(...content));
  result.focus();
}

// The database may have changed since the dry run. If the counts have too, they need a new consent.
async function carryOut(file, options, agreed) {
  const outcome = await withUpload(file, options, async (run) => {
    const again = await run(true);
    return countsOf(again) === countsOf(agreed) ? run(false) : again;
  });
  if (outcome.dry_run) return showDryRun(file, options, outcome, "The database has changed since the last dry run, so nothing was imported.");
  show("Imported", html("p", `${file.name}: ${countsOf(outcome)}. The database is at level ${outcome.level}.`),
    problemList(outcome.problems), hint("You can undo it in the ", link("history", "history"), "."));
}

function showDryRun(file, options, outcome, warning) {
  const { by_rn: byRn = [], examples = [] } = outcome;
  const isIdle = !outcome.added && !outcome.changed && !outcome.deleted && !outcome.scheduled && !outcome.cancelled;
  show("Dry run", warning && html("p.failure", warning),
    html("p", `${file.name} would give `, html("strong", countsOf(outcome)), ". Nothing has been changed yet."),
    problemList(outcome.problems),
    html("div.pair",
      byRn.length > 0 && html("div", table(["RN", "Gains", "Loses"], byRn.map(({ rn, gained, lost }) => [rn ?? "none", countOf(gained), countOf(lost)])),
        outcome.rns_left_out > 0 && hint(`and ${some(outcome.rns_left_out, "more RN")}`)),
      examples.length > 0 && html("div", table(["For example, before", "After"], examples.map(({ before, after }) => [rowOf(before), rowOf(after)])))),
    !isIdle && html("div.buttons", button("Import", () => carryOut(file, options, outcome), { look: "main" })));
}

async function dryRun({ file, ...given }) {
  const isWanted = nextTurn(), options = { ...given };
  for (const { name, checked } of importForm.querySelectorAll("[type=checkbox]")) options[name] = checked;
  fill(result);
  const outcome = await withUpload(file, options, (run) => run(true));
  if (isWanted()) showDryRun(file, options, outcome);
}

const importForm = form("import", dryRun,
  field("File: CSV or PDBI, plain, gzipped or zipped", "file", { type: "file", required: true }),
  field("Layout, if any", "layout", { size: 14 }), checkbox("Delete what the file does not have", "replace"), submitButton("Dry run"),
  moreFields(field("Columns", "columns", { placeholder: "dn=Number,rn=Operator" }), field("Map to RNs", "map", { placeholder: "Alfa=D101" }),
    field("Prefix", "prefix", { size: 6 }), field("Encoding", "encoding", { size: 12 }),
    field("Take effect at", "at", { placeholder: "2027-01-11T01:00:00Z" }), checkbox("The last row of a number counts", "last_wins"),
    checkbox("Skip bad PDBI lines", "keep_going"), checkbox("Go past the guards against deleting", "force")));

// A dry run holds only for the file and the options that it was made with.
importForm.addEventListener("input", () => {
  nextTurn();
  fill(result);
});

export const importPage = {
  name: "import",
  title: "Import",
  needs: "store provision",
  content: [card("A file of numbers or entities", importForm, progress), result],
  update: showProgress,
};
