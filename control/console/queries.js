// The queries that the node has served for a number, from its query records.

import { call, route } from "./api.js";
import { choice, form, submitButton } from "./controls.js";
import { card, fill, hint, html, table } from "./dom.js";
import { timeOf } from "./words.js";

const SPANS = { "2h": "2 hours", "1d": "day", "7d": "week" };

export const queries = html("div#queries", { "data-needs": "operate" });

// A search reads many files, so it is made only when it is asked for.
export function offerQueries(number) {
  const found = html("div");
  const search = async ({ since }) => {
    fill(found, hint("Searching"));
    const { records, is_cut: isCut, damaged } = await call("GET", route("records", { number, since })).finally(() => fill(found));
    fill(found,
      table(["UTC", "From", "Service", "Digits", "Routing number", "Result", "Reason"], records.reverse().map((record) =>
        [timeOf(record.time), record.origin, record.service, record.digits, record.routing_number, record.result, record.reason]),
      "No query was recorded"),
      isCut && hint(`These are the last ${records.length}.`),
      damaged.length > 0 && html("p.failure", `These files could not be read to their end: ${damaged.join(", ")}`));
  };
  fill(queries, number && card("Its recent queries",
    form("search", search, choice("In the last", "since", SPANS), submitButton("Search")), found));
}
