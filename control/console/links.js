// Links, ports, routes and services, and taking them out of use.

import { call, route } from "./api.js";
import { ask, button, field, notify, problemList } from "./controls.js";
import { card, hint, html, redraw, table } from "./dom.js";
import { activeLinks, linkState, linksetState } from "./map.js";
import { node, poll, state } from "./node.js";

const links = html("div#links"), ports = html("div#ports"), routes = html("div#routes"), services = html("div#services");
const portsCard = card("Ports", ports);
const filter = field("Only linksets with", "filter", { type: "search", input: showLinks });

// `harm` gives what disabling it would do, as things are when the button is pressed.
function switchFor(what, path, isOffline, harm) {
  const verb = isOffline ? "Enable" : "Disable";
  return html("span.live", button(verb, async () => {
    const effects = [!isOffline && harm(), node.status.configuration.file_is_newer
      && "The configuration's files have edits that are not in force yet. This puts them in force too."].filter(Boolean);
    if (effects.length && !await ask(`${verb} ${what}?`, effects.map((effect) => html("p", effect)), verb)) return;
    const { problems } = await call("PUT", path, isOffline ? "online" : "offline");
    notify(`The ${what} is ${verb.toLowerCase()}d.`, problemList(problems));
    await poll();
  }, { needs: "operate", about: what }));
}

function harmOfLinkset(name) {
  const cutOff = node.status.routes.listed.filter(({ via }) => via.length === 1 && via[0] === name);
  return `No traffic will pass on ${name}.${cutOff.length
    ? ` It is the only linkset now in use to ${cutOff.map((each) => each.point_code).join(", ")}.` : ""}`;
}

function harmOfLink(name, index) {
  const linkset = node.status.linksets.find((each) => each.name === name);
  if (linkState(linkset.links[index]) !== "active") return "The link carries no traffic now.";
  return activeLinks(linkset) === 1 ? `This is the last active link. ${harmOfLinkset(name)}`
    : `${name} will have ${activeLinks(linkset) - 1} of ${linkset.links.length} links active.`;
}

function harmOfPort(name) {
  const others = node.status.ports.filter((port) => port.name !== name && port.state === "up").map((port) => port.name);
  return others.length ? `Links with no path on another port will be closed. These ports are up: ${others.join(", ")}.`
    : "No other port is up, so no traffic will pass on any DPDK link.";
}

function linksetPart(linkset) {
  const { name, disabled, links_of: carrier } = linkset, path = `linksets/${encodeURIComponent(name)}/state`;
  return html("div.linkset",
    html("div.heading", html("h3", name), state(linksetState(linkset)),
      hint(`${linkset.domain} ${linkset.point_code} · worker ${linkset.worker}`, carrier && ` · on the links of ${carrier}`),
      switchFor(`linkset ${name}`, path, disabled, () => harmOfLinkset(name))),
    table(["Link", "Peer", "State", ""], linkset.links.map((link, index) => [
      `${index} (${link.transport})`, link.peer, state(linkState(link)),
      !disabled && !carrier && switchFor(`link ${index} of ${name}`, route(path, { link: index }),
        link.state === "offline", () => harmOfLink(name, index))])));
}

function showLinks() {
  const wanted = filter.control.value.trim().toLowerCase();
  const linksets = node.status.linksets.filter((linkset) =>
    `${linkset.name} ${linkset.point_code} ${linksetState(linkset)}`.toLowerCase().includes(wanted));
  redraw(links, linksets.length ? linksets.map(linksetPart) : hint("No linksets"));
}

function showPorts(all) {
  const cells = (name, nic) => [name, nic.device, nic.driver, state(nic.state),
    nic.speed_mbps > 0 && `${nic.speed_mbps} Mb/s`, nic.queues, nic.numa_node,
    Object.entries(nic.drops).filter(([, count]) => count).map(([cause, count]) => `${cause} ${count}`).join(", ") || "0",
    nic.resets, nic.refused?.join("; ")];
  const portRow = (port) => [...cells(port.name, port), switchFor(`port ${port.name}`,
    `ports/${encodeURIComponent(port.name)}/state`, port.state === "offline", () => harmOfPort(port.name))];
  portsCard.hidden = !all.length;
  redraw(ports, table(["Port", "Device", "Driver", "State", "Speed", "Queues", "NUMA node", "Dropped", "Resets", "Refused", ""],
    all.flatMap((port) => [portRow(port), ...(port.members ?? []).map((member) => [...cells("member", member), ""])])));
}

function showRoutes({ listed, available, restricted, unavailable }) {
  const count = available + restricted + unavailable;
  redraw(routes, table(["Destination", "By", "State"], listed.map((each) =>
    [`${each.domain} ${each.point_code}`, each.via.join(", "), state(each.state)]), "No routes"),
  count > listed.length && hint(`These are ${listed.length} of ${count}. Those that are not available come first.`));
}

function showServices(status) {
  const row = (what, path, word) => [what, state(word), path
    && switchFor(what, path, word === "offline", () => `The node will stop serving the messages for the ${what}.`)];
  redraw(services, table(["Name", "State", ""], [
    ...Object.entries(status.services).filter(([name]) => name !== "none")
      .map(([name, service]) => row(`service ${name}`, `services/${name}/state`, service.state)),
    ...status.subsystems.map(({ service, ssn, point_code: pointCode, state: word }) => (service
      ? row(`subsystem ${ssn} (${service})`, `subsystems/${ssn || service}/state`, word)
      : row(`subsystem ${ssn} at ${pointCode}`, undefined, word)))], "No services"));
}

export const linksPage = {
  name: "links",
  title: "Links and ports",
  content: [card("Linksets", filter, links), portsCard,
    html("div.pair", card("Routes", routes), card("Services and subsystems", services))],
  open({ linkset = "" }) {
    filter.control.value = linkset;
    showLinks();
  },
  update() {
    showLinks();
    showPorts(node.status.ports);
    showRoutes(node.status.routes);
    showServices(node.status);
  },
};
