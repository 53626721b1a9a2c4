// The traffic of the last hour, day and week. The node keeps it, so it is there when the page opens.

import { call, route, turns } from "./api.js";
import { addressOf, card, fill, html, link } from "./dom.js";
import { Graph } from "./graph.js";
import { node } from "./node.js";

const SPANS = { hour: 3600e3, day: 86400e3, week: 7 * 86400e3 };
const REFRESH_MS = 10e3;
const MOST_SERIES = 7;
const OUTCOME_COLOURS = { relayed: 0, replied: 1, translated: 2, routed: 3, handled: 4, returned: 5, discarded: 6 };

const sum = (counts) => counts.reduce((total, count) => total + count, 0);

// Of a linkset's messages, those that went any of the `ways`.
const linksetCounts = (...ways) => ({ linksets }) =>
  Object.entries(linksets).map(([name, counts]) => [name, sum(ways.map((way) => counts[way] ?? 0))]);

// A series for each name that `countsOf(point)` has. Those that weigh least are put together.
function seriesOf(points, { countsOf, weightsOf = countsOf, colours }) {
  const counts = points.map((point) => new Map(countsOf(point))), totals = new Map();
  for (const [name, weight] of points.flatMap(weightsOf)) totals.set(name, (totals.get(name) ?? 0) + weight);
  const ranked = [...totals.keys()].filter((name) => totals.get(name)).sort((a, b) => totals.get(b) - totals.get(a));
  const line = (name, colour, members) => ({
    name, colour: `series-${colour}`,
    rates: points.map(({ seconds }, index) => sum(members.map((member) => counts[index].get(member) ?? 0)) / seconds),
  });
  const others = ranked.slice(MOST_SERIES);
  return [...ranked.slice(0, MOST_SERIES).sort().map((name, index) => line(name, colours?.[name] ?? index, [name])),
    ...others.length ? [line(`${others.length} others`, MOST_SERIES, others)] : []];
}

function chart(id, title, recipe) {
  const graph = new Graph(id, title), note = html("div.failure");
  return { graph, note, recipe, card: card(title, note, graph.element) };
}

// Gives a function that brings the charts up to date with a span, if they are not.
function feeder(charts) {
  const nextTurn = turns();
  let last = {};
  return async (span) => {
    if (node.failure || (span === last.span && Date.now() - last.time < REFRESH_MS)) return;
    last = { span, time: Date.now() };
    const isWanted = nextTurn();
    const answer = await call("GET", route("charts", { span })).catch((error) => ({ failure: error.message, points: [] }));
    if (!isWanted()) return;
    const points = answer.points.filter(({ seconds }) => seconds > 0), times = points.map(({ start }) => Date.parse(start));
    for (const { graph, note, recipe } of charts) {
      fill(note, answer.failure);
      if (answer.failure) continue;
      graph.show({ from: node.time - SPANS[span], to: node.time, step: answer.step * 1000, times, series: seriesOf(points, recipe) });
    }
  };
}

const outcomeChart = (id, title) => chart(id, title, { countsOf: ({ outcomes }) => Object.entries(outcomes), colours: OUTCOME_COLOURS });

// Both ways count for a linkset's weight, so that it has the same colour in both charts.
const linksetChart = (way, title) => chart(way, title, { countsOf: linksetCounts(way), weightsOf: linksetCounts("received", "sent") });

const lastHour = outcomeChart("last-hour", "Messages a second, in the last hour"), feedLastHour = feeder([lastHour]);

export const hourChart = { card: lastHour.card, update: () => feedLastHour("hour") };

const charts = [
  chart("traffic", "Messages a second", { countsOf: ({ received, sent }) => Object.entries({ received, sent }) }),
  outcomeChart("by-outcome", "By outcome"),
  linksetChart("received", "Received, by linkset"),
  linksetChart("sent", "Sent, by linkset")];
const feed = feeder(charts);
const tabs = html("nav#spans.tabs", { "aria-label": "Span" }, Object.keys(SPANS).map((span) => link(`Last ${span}`, "charts", { span })));
let shownSpan = "hour";

export const chartsPage = {
  name: "charts",
  title: "Charts",
  content: [tabs, html("div.pair", charts.map((each) => each.card))],
  open({ span }) {
    shownSpan = Object.hasOwn(SPANS, span) ? span : "hour";
    for (const tab of tabs.children) tab.ariaCurrent = tab.hash === addressOf("charts", { span: shownSpan }) ? "true" : null;
    return feed(shownSpan);
  },
  update: () => feed(shownSpan),
};
