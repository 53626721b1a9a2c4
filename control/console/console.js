// The frame around the pages: the header, the menu, and which page is open.
//
// A page is { name, title, content } with, as it needs them:
//   needs        the rights, or "store", without which it is not offered
//   open(query)  called when its address, #name?query, is opened
//   update()     called every second while it is open, also when contact is lost

import { alarmCounts, alarmsPage } from "./alarms.js";
import { chartsPage } from "./charts.js";
import { configurationPage } from "./configuration.js";
import { notify, notifyFailure } from "./controls.js";
import { addressOf, byId, fill, hint, html, redraw } from "./dom.js";
import { entitiesPage } from "./entities.js";
import { explainPage } from "./explain.js";
import { historyPage } from "./history.js";
import { importPage } from "./import.js";
import { linksPage } from "./links.js";
import { node, toneOf, watchNode } from "./node.js";
import { numbersPage } from "./numbers.js";
import { overviewPage } from "./overview.js";
import { isSignedOut, showSession, startSession } from "./session.js";
import { tracesPage } from "./traces.js";
import { clockOf } from "./words.js";

const MENU = {
  Node: [
    overviewPage,
    alarmsPage,
    linksPage,
    chartsPage,
    configurationPage,
  ],
  Calls: [
    explainPage,
    tracesPage,
  ],
  Database: [
    numbersPage,
    entitiesPage,
    historyPage,
    importPage,
  ],
};
const PAGES = Object.values(MENU).flat();

let shown; // { page, isOffered }

const isOffered = ({ needs }) => !needs || needs.split(" ").every((need) => document.body.dataset.has.includes(need));

function openPage() {
  const [name, query] = location.hash.slice(1).split("?");
  const page = PAGES.find((each) => each.name === name) ?? overviewPage;
  if (page !== shown?.page || isOffered(page) !== shown.isOffered) {
    const heading = html("h1", { tabindex: -1 }, page.title);
    fill(byId("page"), heading, isOffered(page) ? page.content : hint("This page is not for your role, or not for this node."));
    if (shown) heading.focus({ preventScroll: true });
    scrollTo(0, 0);
    notify();
  }
  shown = { page, isOffered: isOffered(page) };
  for (const entry of byId("pages").querySelectorAll("a")) {
    entry.ariaCurrent = entry.hash === addressOf(page.name) ? "page" : null;
  }
  byId("pages").querySelector("[aria-current]").scrollIntoView({ block: "nearest", inline: "center" });
  if (!shown.isOffered) return;
  page.update?.();
  page.open?.(Object.fromEntries(new URLSearchParams(query)))?.catch(notifyFailure);
}

function showHeader() {
  const { status, alarms, failure } = node, isLost = failure && !isSignedOut();
  const standing = isLost ? "no contact" : failure ? "needs a valid token or password" : status.unready ?? "ready";
  const worst = isLost ? "NO CONTACT" : failure ? "Sign in" : alarms.active[0]?.severity.toUpperCase();
  document.title = [worst, status?.node, "sigport"].filter(Boolean).join(" - ");
  document.body.classList.toggle("lost", Boolean(failure));
  redraw(byId("state"), html(`span.state.${toneOf(standing)}`, standing));
  redraw(byId("lost"), isLost && [
    html("strong", status ? `No contact with the node since ${clockOf(node.time)} UTC` : "No contact with the node"),
    `: ${failure.message}.`, status && " The page shows how things were then."]);
  byId("alarm-counts").hidden = Boolean(failure) || !alarms.active.length;
  if (!status) return;
  redraw(byId("node"), status.node);
  redraw(byId("alarm-counts"), alarmCounts());
  redraw(byId("summary"), !failure && `${clockOf(node.time)} UTC`);
}

function update() {
  showSession();
  showHeader();
  byId("frame").hidden = !node.status || isSignedOut();
  if (byId("frame").hidden) return;
  if (!shown || isOffered(shown.page) !== shown.isOffered) openPage();
  else if (shown.isOffered) shown.page.update?.();
}

function onKey(event) {
  if (event.key === "Escape") notify();
  if (event.key !== "/" || event.ctrlKey || event.metaKey || !shown || byId("question")) return;
  if (event.target.matches("input, select")) return;
  event.preventDefault();
  if (shown.page === numbersPage) byId("lookup").elements.key.select();
  else location.hash = addressOf(numbersPage.name);
}

fill(byId("pages"), Object.entries(MENU).map(([group, pages]) => [html("span", group),
  pages.map((page) => html("a", { href: addressOf(page.name), "data-needs": page.needs }, page.title))]));
byId("skip").addEventListener("click", () => byId("page").querySelector("h1")?.focus());
addEventListener("hashchange", () => shown && openPage());
addEventListener("keydown", onKey);
startSession();
watchNode(update);
