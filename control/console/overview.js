// The first page: the worst alarms, the figures that matter, and the map.

import { alarmList } from "./alarms.js";
import { hourChart } from "./charts.js";
import { card, hint, html, link, redraw, table } from "./dom.js";
import { activeLinks, drawMap } from "./map.js";
import { node, state } from "./node.js";
import { countOf, durationOf, rateOf, some } from "./words.js";

const MOST_ALARMS = 4;
const FAILURES = ["returned", "discarded"];

const alarms = html("div#alarms"), figures = html("div#figures.figures"), map = html("div#map");
const services = html("div#services"), nodes = html("div#nodes");
const cluster = card("Nodes of this database", nodes);

const sum = (counts) => counts.reduce((total, count) => total + count, 0);

// Messages a second since the last answer, of those that `isCounted(service, outcome)`.
function rate(isCounted) {
  const { status, earlier, failure } = node;
  const total = (of) => sum(Object.entries(of.services).flatMap(([service, { outcomes }]) =>
    Object.entries(outcomes).map(([outcome, count]) => (isCounted(service, outcome) ? count : 0))));
  if (failure || !earlier) return "–";
  return rateOf(Math.max(total(status) - total(earlier), 0) / (status.clock - earlier.clock));
}

const figure = (title, value, remark) =>
  html("div.card", html("span", title), html("strong", node.failure ? "–" : value), html("span", !node.failure && remark));

function showFigures({ linksets, routes, workers, database, started, version }) {
  const links = sum(linksets.map((linkset) => linkset.links.length));
  redraw(figures,
    figure("Messages a second", rate(() => true), `${rate((_, outcome) => FAILURES.includes(outcome))} not delivered`),
    figure("Links active", `${sum(linksets.map(activeLinks))} of ${links}`, `in ${some(linksets.length, "linkset")}`),
    figure("Routes available", `${routes.available} of ${routes.available + routes.restricted + routes.unavailable}`,
      `${routes.restricted} restricted`),
    figure("Busiest worker", `${Math.round(Math.max(...workers.map(({ load }) => load)) * 100)}%`,
      `of ${some(workers.length, "worker")}`),
    figure("Numbers", countOf(database?.numbers ?? 0),
      database && `${some(database.blocks, "block")}${"level" in database ? `, level ${database.level}` : ""}`),
    figure("Running for", durationOf(node.time - Date.parse(started)), `sigport ${version}`));
}

function showServices(status) {
  redraw(services, table(["Service", "State", "A second", "Since the start"], Object.entries(status.services).map(([name, service]) =>
    [name === "none" ? "routing only" : name, state(service.state), rate((each) => each === name),
      Object.entries(service.outcomes).map(([outcome, count]) => `${countOf(count)} ${outcome}`).join(", ")])));
}

function showCluster(upstream) {
  cluster.hidden = !upstream;
  if (!upstream) return;
  redraw(nodes, html("p", "This node: ", state(upstream.problem ?? upstream.state)),
    table(["Node", "Level", "Behind", "Lag", "Checksum", "Last heard"], (upstream.nodes ?? []).map((each) =>
      [each.name, each.level, each.behind, `${each.lag_seconds} s`, each.checksum, `${each.silent_seconds} s ago`]),
    "None has reported"));
}

export const overviewPage = {
  name: "overview",
  title: "Overview",
  content: [html("section.card", { "aria-label": "Alarms" }, alarms), card("Neighbours", map), figures,
    html("div.pair",
      hourChart.card,
      card("Services", services)),
    cluster],
  update() {
    const { status } = node, more = node.alarms.active.length - MOST_ALARMS;
    hourChart.update();
    redraw(alarms, alarmList(MOST_ALARMS), more > 0 && hint(link(`and ${some(more, "more alarm")}`, "alarms")));
    showFigures(status);
    redraw(map, drawMap(map.clientWidth));
    showServices(status);
    showCluster(status.database?.upstream);
  },
};
