// Real messages, each as a call flow: those of a live trace, or the last that failed.

import { call, download, route, turns } from "./api.js";
import { button, choice, field, form, moreFields, submitButton } from "./controls.js";
import { addressOf, card, fill, hint, html, redraw } from "./dom.js";
import { destinationOf, drawFlow, hasFailed, originOf } from "./flow.js";
import { node } from "./node.js";
import { some } from "./words.js";

const OUTCOMES = ["routed", "translated", "relayed", "returned", "replied", "handled", "discarded"];

const standing = html("div#trace-standing.heading"), list = html("div#messages.messages"), flow = html("div#way");
const results = html("section.card", { hidden: true }, standing, html("div.traced", list, flow));
const nextTurn = turns();
let trace; // { id, count, running, missed, failure, isWanted, isReading } of the one that is shown

function entryFor(message) {
  const nameOf = (party) => party?.name ?? party?.pointCode;
  const entry = html("button.message", { type: "button", "aria-pressed": "false" },
    html("time", message.time?.slice(11, 23)),
    html("span", [originOf(message), destinationOf(message)].map(nameOf).filter(Boolean).join(" → ")),
    html(hasFailed(message) ? "b.bad" : "b", message.outcome),
    html("small", [message.service, message.reason].filter(Boolean).join(" · ")));
  entry.addEventListener("click", () => {
    list.querySelector("[aria-pressed=true]")?.setAttribute("aria-pressed", "false");
    entry.ariaPressed = "true";
    fill(flow, drawFlow(message));
  });
  return entry;
}

function addMessages(messages) {
  list.append(...messages.map(entryFor));
  if (!flow.firstChild) list.firstChild?.click();
}

function begin() {
  trace = undefined;
  results.hidden = false;
  [standing, list, flow].forEach((part) => fill(part));
  return nextTurn();
}

function showStanding() {
  const { id, count, running, missed, failure } = trace;
  const verb = !running ? "has ended" : node.failure ? "was running" : "is running";
  redraw(standing, html("h2", `Trace ${id} ${verb}`), hint(some(count, "message"), missed > 0 && `, ${missed} missed`, failure && `; ${failure}`),
    html("div.buttons.live",
      running && button("Stop", () => call("DELETE", `traces/${id}`).then(follow), { needs: "operate", about: `trace ${id}` }),
      !failure && button("Download", () => download(`traces/${id}?format=pcapng`, `trace-${id}.pcapng`), { about: `trace ${id}` })));
}

async function follow() {
  const followed = trace;
  if (!followed?.running || followed.isReading) return;
  followed.isReading = true;
  try {
    const { messages, running, missed } = await call("GET", route(`traces/${followed.id}`, { after: followed.count }), undefined, { seconds: 30 });
    Object.assign(followed, { running, missed, count: followed.count + messages.length });
    if (followed.isWanted()) addMessages(messages);
  } catch (error) {
    // The header tells of other failures, and the next second brings another try.
    if (error.status === 404) Object.assign(followed, { running: false, failure: error.message });
  }
  followed.isReading = false;
  if (followed.isWanted()) showStanding();
}

// The address has the trace, so that it outlasts a reload and a colleague can watch it.
function watch(id) {
  const isWanted = begin();
  trace = { id, count: 0, running: true, isWanted };
  history.replaceState(null, "", addressOf("traces", { id }));
  return follow();
}

async function showFailed() {
  const isWanted = begin();
  history.replaceState(null, "", addressOf("traces"));
  const { messages } = await call("GET", "failed");
  if (!isWanted()) return;
  fill(standing, html("h2", "Failed messages"), hint(`${some(messages.length, "message")}, newest first`),
    html("div.buttons", button("Download", () => download("failed?format=pcapng", "failed.pcapng"))));
  addMessages(messages.reverse());
}

export const tracesPage = {
  name: "traces",
  title: "Traces",
  content: [
    html("div", { "data-needs": "operate" }, card("Trace the next messages that match",
      form("trace", async (filters) => watch((await call("POST", "traces", filters)).id),
        field("Number", "number", { inputmode: "tel" }), field("Point code", "point_code", { size: 10 }),
        choice("Outcome", "outcome", ["", ...OUTCOMES]), field("Messages", "count", { size: 5, value: 100 }),
        field("Seconds", "seconds", { size: 5, value: 60 }), submitButton("Start"),
        moreFields(field("Service", "service", { size: 8 }), field("Reason", "reason"), field("Pattern", "pattern"))),
      hint("A trace slows the workers while it runs."))),
    html("div#failed.buttons", button("Show the last messages that failed", showFailed)),
    results],
  open: ({ id }) => (/^\d+$/.test(id) && Number(id) !== trace?.id ? watch(Number(id)) : undefined),
  update() {
    if (trace) showStanding();
    follow();
  },
};
