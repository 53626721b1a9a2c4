// Draws the node and its neighbours: a box for each linkset, and a line for each of its links.

import { addressOf, hint, svg } from "./dom.js";
import { asKnown, node, toneOf } from "./node.js";

const MOST_NEIGHBOURS = 24;
const BOX_HEIGHT = 52, ROW = 68, BUNDLE = 30, LETTER = 7.6, NARROW = 560;

export const linkState = (link) => link.why ?? link.state;

export const activeLinks = (linkset) => linkset.links.filter((link) => linkState(link) === "active").length;

export function linksetState(linkset) {
  if (linkset.links.every((link) => link.state === "offline")) return "offline";
  return linkset.state === "up" && activeLinks(linkset) < linkset.links.length ? "degraded" : linkset.state;
}

// Each keeps its place on the map, unless there are too many: those that are well then give way.
function chosen(linksets) {
  const trouble = (linkset) => ({ up: 0, offline: 1, degraded: 2 })[linksetState(linkset)] ?? 3;
  const worst = new Set([...linksets].sort((a, b) => trouble(b) - trouble(a)).slice(0, MOST_NEIGHBOURS));
  return linksets.filter((linkset) => worst.has(linkset));
}

function box({ x, y, width }, title, subtitle) {
  const room = Math.floor((width - 20) / LETTER);
  const cut = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);
  return [
    svg("rect", { x, y: y - BOX_HEIGHT / 2, width, height: BOX_HEIGHT, rx: 8 }),
    svg("text.name", { x: x + width / 2, y: y - 4 }, cut(title, room)),
    svg("text", { x: x + width / 2, y: y + 15 }, cut(subtitle, Math.floor(room * 1.25)))];
}

// On a wide screen the neighbours stand on both sides of the node, and on a narrow one below it.
function layOut(count, width) {
  if (width < NARROW) {
    const left = Math.round(width * 0.3);
    return {
      height: (count + 1) * ROW,
      centre: { x: 1, y: ROW / 2, width: width - 2 },
      placeOf: (index) => ({ x: left, y: (index + 1.5) * ROW, width: width - left - 1 }),
      lineTo({ x, y }, index, shift) {
        const from = 12 + (left - 36) * (1 - (index + 0.5) / count) - shift / count;
        return `M${from},${(ROW + BOX_HEIGHT) / 2} V${y + shift - 10} q0,10 10,10 H${x}`;
      },
    };
  }
  const rows = Math.ceil(count / 2), height = Math.max(rows, 2) * ROW, side = Math.min(width * 0.29, 240);
  const centre = { x: width * 0.4, y: height / 2, width: width * 0.2 };
  return {
    height,
    centre,
    placeOf(index) {
      const isLeft = index < rows, [row, of] = isLeft ? [index, rows] : [index - rows, count - rows];
      return { x: isLeft ? 1 : width - side - 1, y: height / 2 + (row - (of - 1) / 2) * ROW, width: side };
    },
    lineTo({ x, y }, index, shift) {
      const [from, to] = index < rows ? [centre.x, x + side] : [centre.x + centre.width, x], middle = (from + to) / 2;
      const start = centre.y + (y - centre.y + shift) / height * (rows > 1 ? BOX_HEIGHT - 8 : height);
      return `M${from},${start} C${middle},${start} ${middle},${y + shift} ${to},${y + shift}`;
    },
  };
}

function neighbour(linkset, index, layout) {
  const { name, links } = linkset, place = layout.placeOf(index), word = linksetState(linkset);
  const gap = Math.min(BUNDLE / links.length, 8);
  const facts = `${asKnown(word)} · ${activeLinks(linkset)}/${links.length} · ${linkset.point_code}`;
  return svg("a", { href: addressOf("links", { linkset: name }), "data-key": name },
    svg("title", `${name}, point code ${linkset.point_code}: ${asKnown(word)}, ${activeLinks(linkset)} of ${links.length} links active`),
    links.map((link, at) => svg(`path.${toneOf(linkState(link))}`,
      { d: layout.lineTo(place, index, (at - (links.length - 1) / 2) * gap) })),
    svg(`g.${toneOf(word)}`, box(place, name, facts)));
}

export function drawMap(width) {
  const { status } = node, linksets = chosen(status.linksets), layout = layOut(linksets.length, width);
  return [
    svg("svg.map", { viewBox: `0 0 ${width} ${layout.height}`, role: "group", "aria-label": "The node and its neighbours" },
      linksets.map((linkset, index) => neighbour(linkset, index, layout)),
      svg(`g.centre.${toneOf(status.unready ?? "ready")}`,
        box(layout.centre, status.node, Object.values(status.point_codes).join(", ")))),
    linksets.length < status.linksets.length
      && hint(`The map has ${linksets.length} of ${status.linksets.length} linksets. Those in trouble are taken first.`)];
}
