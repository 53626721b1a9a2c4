// How times, counts and rows are written. Times are in UTC, as in the node's log.

import { html } from "./dom.js";

export const clockOf = (moment) => new Date(moment).toISOString().slice(11, 19);

export const timeOf = (stamp) => html("time", { datetime: stamp }, `${stamp.slice(0, 10)} ${stamp.slice(11, 19)}`);

export function durationOf(milliseconds) {
  const seconds = Math.max(milliseconds / 1000, 0);
  const [unit, size] = [["days", 86400], ["h", 3600], ["min", 60]].find(([, each]) => seconds >= 2 * each) ?? ["s", 1];
  return `${Math.floor(seconds / size)} ${unit}`;
}

export const countOf = (count) => count.toLocaleString("en");

export const some = (count, noun) => `${countOf(count)} ${noun}${count === 1 ? "" : "s"}`;

export const rateOf = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 }).format;

export const changesOf = ({ added, changed, deleted }) =>
  `${countOf(added)} added, ${countOf(changed)} changed, ${countOf(deleted)} deleted`;

export const valueOf = (value) => (value === true ? "yes" : value === false ? "no" : String(value ?? ""));

// A row as `sigport db get` prints it. History from an earlier release has no old values.
export function rowOf(row, without = []) {
  if (!row) return row === null ? "no record" : "not kept";
  return Object.entries(row).filter(([name]) => !without.includes(name))
    .map(([name, value]) => `${name}=${valueOf(value)}`).join(" ") || "no data";
}

export const problemOf = ({ file, line, message }) => `${[file, line].filter(Boolean).join(":")}: ${message}`;
