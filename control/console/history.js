// The database's levels, and the changes that wait for their time.

import { call, turns } from "./api.js";
import { button, field, form, submitButton } from "./controls.js";
import { card, fill, hint, html, table } from "./dom.js";
import { showPast, undo } from "./undo.js";
import { changesOf, countOf, rowOf, timeOf } from "./words.js";

const MOST_CHANGES = 3;

const levels = html("div#levels"), scheduled = html("div#scheduled"), nextTurn = turns();

const cellsOf = (entry) => [[changesOf(entry), entry.changes.slice(0, MOST_CHANGES).map((change) => hint(html("code", change))),
  entry.changes.length > MOST_CHANGES && hint("and more")]];

async function showScheduled() {
  const { total, scheduled: changes } = await call("GET", "db/scheduled");
  fill(scheduled, table(["Due (UTC)", "Level", "Who", "Change", "Failure"], changes.map((change) =>
    [timeOf(change.at), change.level, change.who, change.set ? `set ${rowOf(change.set)}` : `delete ${rowOf(change.delete)}`, change.failure]),
  "No change waits for its time"), total > changes.length && hint(`These are the first ${changes.length} of ${countOf(total)}.`));
}

// A level can hold 100,000 changes, so the list is fetched only when it is asked for.
const refresh = () => Promise.all([showScheduled(),
  showPast(levels, { path: "db/history", headings: ["Changes"], cellsOf, isWanted: nextTurn(), afterUndo: refresh })]);

export const historyPage = {
  name: "history",
  title: "History",
  needs: "store",
  content: [
    card(["Changes to the database", button("Refresh", refresh)], levels),
    html("div", { "data-needs": "provision" }, card("Undo an older level", form("undo", ({ level }) => undo(level).then(refresh),
      field("Level", "level", { size: 8, required: true, inputmode: "numeric" }), submitButton("Preview its undo")))),
    card("Scheduled changes", scheduled)],
  open: refresh,
};
