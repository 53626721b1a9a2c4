// What is known of the node. It is asked every second, and not believed for long.

import { call, request } from "./api.js";
import { html } from "./dom.js";

const POLL_MS = 1000, RIGHTS_MS = 5000;
const PATIENCE_SECONDS = 4; // a node with a stalled worker takes 2 s to say so

export const node = {
  status: undefined, // the last /v1/status, and the one before it
  earlier: undefined,
  alarms: undefined,
  session: undefined,
  time: 0, // by the node's clock, when it last answered
  heard: 0, // the same by the browser's
  failure: undefined, // why all of this is out of date
};

let onChange, rightsRead = 0, isPolling = false, timer;

export const may = (right) => Boolean(node.session?.may[right]);

export const hasStore = () => "level" in (node.status?.database ?? {});

const TONES = {
  good: ["ready", "up", "active", "standby", "available", "following", "online"],
  warn: ["connected", "recovering", "resetting", "restricted", "full", "catching up", "degraded", "inhibited"],
  off: ["offline"],
  minor: ["minor"],
  major: ["major"],
};

export const toneOf = (word) =>
  (node.failure ? "unknown" : Object.keys(TONES).find((tone) => TONES[tone].includes(word)) ?? "bad");

export const asKnown = (word) => (node.failure ? `was ${word}` : word);

export const state = (word) => html(`span.state.${toneOf(word)}`, asKnown(word));

// A role can change at any time. This route may wait behind sign-ins, so only the first answer is awaited.
async function readRights() {
  if (node.session && Date.now() - rightsRead < RIGHTS_MS) return;
  rightsRead = Date.now();
  const reading = call("GET", "session", undefined, { seconds: 30 }).then((session) => { node.session = session; });
  if (node.session) reading.catch(() => {});
  else await reading;
}

async function read() {
  const get = (path) => request("GET", path, undefined, { seconds: PATIENCE_SECONDS });
  const response = await get("status");
  const [status, alarms] = [await response.json(), await (await get("alarms")).json()];
  await readRights();
  Object.assign(node, {
    earlier: node.failure || node.status?.started !== status.started ? undefined : node.status,
    status, alarms, failure: undefined,
    time: Date.parse(response.headers.get("Date")) || Date.now(), heard: Date.now(),
  });
}

export async function poll() {
  if (isPolling) return;
  isPolling = true;
  clearTimeout(timer);
  await read().catch((error) => { node.failure = error; });
  isPolling = false;
  timer = setTimeout(poll, POLL_MS);
  onChange();
}

// A browser holds back the timers of a tab that is hidden, and of a phone that sleeps.
function doubt() {
  if (node.failure || !node.heard || Date.now() - node.heard < POLL_MS + PATIENCE_SECONDS * 1000) return;
  node.failure = new Error("it is being asked again");
  onChange();
}

export function watchNode(listener) {
  onChange = listener;
  document.addEventListener("visibilitychange", () => {
    if (document.hidden) return;
    doubt();
    poll();
  });
  poll();
}
