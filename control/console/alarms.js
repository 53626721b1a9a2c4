// The alarms that stand, those that have cleared, and the log.

import { call, route } from "./api.js";
import { ask, button, field } from "./controls.js";
import { card, hint, html, redraw, table } from "./dom.js";
import { node, poll, state, toneOf } from "./node.js";
import { durationOf, timeOf } from "./words.js";

const SEVERITIES = ["critical", "major", "minor"];
const CLEARED_BY_HAND = ["large_deletion", "upstream_went_back"];
const MOST_EVENTS = 200;

const textOf = ({ text, detail }) => (detail ? `${text}: ${detail}` : text);

// Of one severity, those that nobody has taken up come first, and then the newest.
const worstFirst = (a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity)
  || Boolean(a.acknowledged) - Boolean(b.acknowledged) || b.raised.localeCompare(a.raised);

export const alarmCounts = () => SEVERITIES.map((severity) => {
  const count = node.alarms.active.filter((alarm) => alarm.severity === severity).length;
  return count > 0 && html(`span.state.solid.${toneOf(severity)}`, `${count} ${severity}`);
});

async function acknowledge({ name, object }) {
  const agreed = await ask(`Acknowledge ${name} of ${object}`, [
    hint("This tells others that you have seen it. The alarm stands until its cause is gone."),
    field("Note, if any", "note")], "Acknowledge");
  if (agreed) await call("POST", "alarms/acknowledge", { name, object, note: agreed.note }).then(poll);
}

async function clear(alarm) {
  if (await ask(`Clear ${alarm.name}?`, hint(textOf(alarm)), "Clear")) {
    await call("POST", route("db/acknowledge", { alarm: alarm.name })).then(poll);
  }
}

function alarmItem(alarm) {
  const { name, object, acknowledged: seen } = alarm, about = `${name} of ${object}`;
  const takeBack = () => call("POST", "alarms/unacknowledge", { name, object }).then(poll);
  return html(`li.alarm.${toneOf(alarm.severity)}${seen ? ".seen" : ""}`,
    state(alarm.severity),
    html("div", html("strong", object), ": ", textOf(alarm),
      hint(html("code", name), " · ", timeOf(alarm.raised), ` · for ${durationOf(node.time - Date.parse(alarm.raised))}`),
      seen && hint(`Acknowledged by ${seen.by} at `, timeOf(seen.at), seen.note && `: ${seen.note}`)),
    html("div.buttons.live",
      CLEARED_BY_HAND.includes(name) && button("Clear", () => clear(alarm), { needs: "provision", about }),
      seen ? button("Unacknowledge", takeBack, { needs: "operate", about })
        : button("Acknowledge", () => acknowledge(alarm), { needs: "operate", about })));
}

export function alarmList(most = Infinity) {
  const alarms = [...node.alarms.active].sort(worstFirst);
  return [
    node.failure ? html("p.verdict.unknown", "Alarms are not known") : !alarms.length && html("p.verdict.good", "No alarms"),
    html("ul.alarms", alarms.slice(0, most).map(alarmItem))];
}

const active = html("div#alarms"), cleared = html("div#cleared.scroll", { tabindex: 0 });
const events = html("div#events.scroll", { tabindex: 0 });
const filter = field("Only lines with", "filter", { type: "search", input: showEvents });
let log = [], isReading = false;

function showEvents() {
  const wanted = filter.control.value.trim().toLowerCase();
  redraw(events, table(["UTC", "Event"], log.filter(({ message }) => message.toLowerCase().includes(wanted))
    .map(({ time, message }) => [timeOf(time), message]), "No events"));
}

// The header tells of a failure.
async function readEvents() {
  if (isReading || node.failure) return;
  isReading = true;
  await call("GET", route("events", { limit: MOST_EVENTS }), undefined, { seconds: 10 })
    .then((answer) => { log = answer.events.reverse(); }, () => {});
  isReading = false;
  showEvents();
}

export const alarmsPage = {
  name: "alarms",
  title: "Alarms",
  content: [card("Active", active), card("Events", filter, events), card("Cleared", cleared)],
  update() {
    redraw(active, alarmList());
    redraw(cleared, table(["Raised", "Cleared", "Severity", "Alarm", "Object"], [...node.alarms.cleared].reverse().map((alarm) =>
      [timeOf(alarm.raised), timeOf(alarm.cleared), alarm.severity, alarm.name, alarm.object]), "None since the node started"));
    readEvents();
  },
};
