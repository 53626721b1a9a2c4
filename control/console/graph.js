// A graph of rates over time. The pointer and the arrow keys choose the moment that the legend reads.

import { hint, html, redraw, svg } from "./dom.js";
import { rateOf } from "./words.js";

const HEIGHT = 190, LEFT = 46, RIGHT = 8, TOP = 10, BOTTOM = 22, LABEL_WIDTH = 70;
const MINUTE = 60e3, HOUR = 60 * MINUTE, DAY = 24 * HOUR;
const TICKS = [5 * MINUTE, 10 * MINUTE, 20 * MINUTE, 2 * HOUR, 4 * HOUR, 8 * HOUR, DAY, 2 * DAY];

function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return [1, 2, 4, 6, 8, 10].map((step) => step * power).find((top) => top >= value);
}

const dayOf = (moment) => new Date(moment).toISOString().slice(5, 10);
const minuteOf = (moment) => new Date(moment).toISOString().slice(11, 16);

export class Graph {
  #data; // { from, to, step, times, series: [{ name, colour, rates }] }, with times in ms
  #chosen; // an index of `times`

  constructor(id, title) {
    this.element = html(`div#${id}.graph`, {
      tabindex: 0, role: "group", "aria-label": `${title}. The arrow keys move through time.`,
      pointermove: (event) => this.#point(event), pointerdown: (event) => this.#point(event),
      pointerleave: (event) => event.pointerType === "mouse" && this.#choose(), blur: () => this.#choose(),
      keydown: (event) => this.#step(event),
    });
    new ResizeObserver(() => requestAnimationFrame(() => this.#draw())).observe(this.element);
  }

  show(data) {
    this.#data = data;
    this.#draw();
  }

  #x(moment) {
    const { from, to } = this.#data;
    return LEFT + Math.min(Math.max((moment - from) / (to - from), 0), 1) * (this.element.clientWidth - LEFT - RIGHT);
  }

  #choose(index) {
    this.#chosen = index;
    this.#draw();
  }

  #point({ clientX }) {
    const at = clientX - this.element.getBoundingClientRect().left;
    const distances = this.#data?.times.map((time) => Math.abs(this.#x(time) - at)) ?? [];
    if (distances.length) this.#choose(distances.indexOf(Math.min(...distances)));
  }

  #step(event) {
    const last = (this.#data?.times.length ?? 0) - 1, now = this.#chosen ?? last;
    const next = { ArrowLeft: now - 1, ArrowRight: now + 1, Home: 0, End: last }[event.key];
    if (next === undefined || last < 0) return;
    event.preventDefault();
    this.#choose(Math.min(Math.max(next, 0), last));
  }

  #timeAxis(width) {
    const { from, to } = this.#data, marks = [];
    const tick = TICKS.find((each) => (to - from) / each * LABEL_WIDTH < width) ?? TICKS.at(-1);
    for (let moment = Math.ceil(from / tick) * tick; this.#x(moment) < width - RIGHT - 14; moment += tick) {
      marks.push(svg("text", { x: this.#x(moment), y: HEIGHT - 5, "text-anchor": "middle" }, moment % DAY ? minuteOf(moment) : dayOf(moment)));
    }
    return marks;
  }

  // The line breaks where the node was not running. A lone point is a dot.
  #line({ colour, rates }, y) {
    const { times, step } = this.#data;
    return svg(`path.${colour}`, { d: times.map((time, index) => {
      const place = `${this.#x(time).toFixed(1)},${y(rates[index]).toFixed(1)}`;
      return time - times[index - 1] <= step ? `L${place}` : `M${place}h0`;
    }).join("") });
  }

  #draw() {
    const width = this.element.clientWidth;
    if (!this.#data || !width) return;
    const { times, series } = this.#data, index = Math.min(this.#chosen ?? Infinity, times.length - 1);
    const top = roundUp(Math.max(1, ...series.map(({ rates }) => Math.max(...rates))) * 1.05);
    const y = (rate) => TOP + (1 - rate / top) * (HEIGHT - TOP - BOTTOM);
    redraw(this.element,
      svg("svg", { width, height: HEIGHT, "aria-hidden": "true" },
        [0, top / 2, top].map((rate) => [svg("line", { x1: LEFT, x2: width - RIGHT, y1: y(rate), y2: y(rate) }),
          svg("text", { x: LEFT - 8, y: y(rate) + 4, "text-anchor": "end" }, rateOf(rate))]),
        this.#timeAxis(width), series.map((each) => this.#line(each, y)),
        this.#chosen !== undefined && index >= 0
          && svg("line.cursor", { x1: this.#x(times[index]), x2: this.#x(times[index]), y1: TOP, y2: y(0) })),
      index < 0 ? hint("Nothing has been measured yet.") : html("div.legend",
        html("time", `${dayOf(times[index])} ${minuteOf(times[index])} UTC`),
        series.map(({ name, colour, rates }) => html("span", html(`i.${colour}`), `${name} `, html("b", rateOf(rates[index]))))));
  }
}
