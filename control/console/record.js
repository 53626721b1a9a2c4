// Shows one row of the database with its past, and edits it. An edit applies only to the row that was
// shown, so it cannot undo what another has done meanwhile.

import { call, request, turns } from "./api.js";
import { ask, button, checkbox, choice, field, form, submitButton } from "./controls.js";
import { card, fill, hint, html, table } from "./dom.js";
import { hasStore, may } from "./node.js";
import { showPast } from "./undo.js";
import { rowOf, valueOf } from "./words.js";

// A subject, which says what is edited, has:
//   key, title, path   the fields that name the row, its name in words, and its route
//   fields             { name, title } with `options` for a choice, or `usual` for a checkbox
//   holderOf(row)      if the row that was found is a wider one, such as a number's block: its name

async function fetchRow(path) {
  try {
    const response = await request("GET", path);
    return { row: await response.json(), etag: response.headers.get("ETag") };
  } catch (error) {
    if (error.status !== 404) throw error;
    return {};
  }
}

function controlFor({ name, title, options, usual, size = 10 }, row) {
  const label = usual !== undefined ? checkbox(title, name) : options ? choice(title, name, ["", ...options]) : field(title, name, { size });
  if (usual !== undefined) label.control.checked = row?.[name] ?? usual;
  else label.control.value = row?.[name] ?? "";
  return label;
}

function rowFrom(values, fields) {
  const row = { ...values };
  for (const { name, usual } of fields.filter((each) => each.usual !== undefined)) {
    row[name] = name in values === usual ? undefined : !usual;
  }
  return row;
}

function differences(subject, rows) {
  const kindOf = (row) => (row ? subject.holderOf?.(row) || "its own" : "none");
  const lines = subject.fields.map(({ name, title }) => [title, ...rows.map((row) => valueOf(row?.[name]))]);
  return html("div#differences", table(["", "When you looked", "Now", "Yours"],
    [["Record", ...rows.map(kindOf)], ...lines.filter(([, ...values]) => values.some(Boolean))]));
}

export class RecordEditor {
  element = html("div.stack");
  #nextTurn = turns();

  constructor(afterChange = () => {}) {
    this.afterChange = afterChange;
  }

  close() {
    this.#nextTurn();
    fill(this.element);
  }

  async open(subject, news = "") {
    const isWanted = this.#nextTurn(), hadFocus = this.element.contains(document.activeElement);
    fill(this.element);
    const seen = { ...await fetchRow(subject.path), isWanted }, past = html("div#past");
    if (!isWanted()) return;
    const standing = html("p#standing", { tabindex: -1 }, news, this.#standing(subject, seen.row));
    fill(this.element, card(subject.title, standing, this.#form(subject, seen)), hasStore() && card("Its history", past));
    if (hadFocus) standing.focus();
    if (!hasStore()) return;
    await showPast(past, {
      path: `${subject.path}/history`, headings: ["Before", "After"], isWanted,
      cellsOf: ({ before, after }) => [before, after].map((row) => rowOf(row, subject.holderOf?.(row ?? {}) ? [] : Object.keys(subject.key))),
      afterUndo: () => isWanted() && Promise.all([this.open(subject), this.afterChange()]),
    });
  }

  #standing(subject, row) {
    const holder = row && subject.holderOf?.(row);
    return [!row ? `${subject.title} is not in the database.` : `${subject.title} is in the ${holder || "database"}.`,
      holder && may("provision") && " Saving gives it a record of its own.",
      row?.numbers?.length > 0 && ` Its numbers are ${row.numbers.join(", ")}.`,
      !hasStore() && " This node reads its numbers from files."];
  }

  #form(subject, seen) {
    const { row } = seen, isEditable = hasStore() && may("provision");
    const remove = async () => {
      if (await ask(`Delete ${subject.title}?`, hint(rowOf(row)), "Delete")) await this.#change(subject, seen);
    };
    return (row || isEditable) && form("record", (values) => this.#change(subject, seen, rowFrom(values, subject.fields)),
      html("fieldset.fields", { disabled: !isEditable }, subject.fields.map((each) => controlFor(each, row))),
      isEditable && html("div.buttons", { "data-needs": "provision" },
        submitButton("Save"), row && !subject.holderOf?.(row) && button("Delete", remove)));
  }

  // `wanted` is the row to save, or nothing for a deletion.
  async #change(subject, seen, wanted) {
    let news = "";
    try {
      const { level } = await call(wanted ? "PUT" : "DELETE", subject.path, wanted,
        { headers: seen.row ? { "If-Match": seen.etag } : { "If-None-Match": "*" } });
      news = `Done, at level ${level}. `;
    } catch (error) {
      if (error.status !== 412 || !seen.isWanted()) throw error;
      const now = { ...seen, row: error.answer.current, etag: error.etag };
      const insist = wanted ? "Save mine over it" : now.row && !subject.holderOf?.(now.row) && "Delete it anyway";
      const chosen = await ask(`Nothing was ${wanted ? "saved" : "deleted"}`,
        [html("p", `${subject.title} has changed since you looked it up.`), differences(subject, [seen.row, now.row, wanted])],
        "Load the present record", ...insist ? [insist] : []);
      if (!chosen) return;
      if (chosen.answer === insist) return this.#change(subject, now, wanted);
    }
    if (seen.isWanted()) await Promise.all([this.open(subject, news), this.afterChange()]);
  }
}
