// Draws an explanation as a call flow: the message comes, the node decides, and the message leaves.
// Every step is listed below the flow.

import { html } from "./dom.js";
import { node } from "./node.js";

const DECIDING_STAGES = ["database", "reason"];

export const hasFailed = ({ outcome }) => ["returned", "discarded"].includes(outcome);

const FIELDS = { itui: [3, 8, 3], itui_s: [3, 8, 3], itun16: [7, 4, 5], itun24: [8, 8, 8], ansi: [8, 8, 8] };

// As the node writes it.
function pointCodeOf(domain, value) {
  const widths = FIELDS[domain] ?? node.status?.npcfmti ?? [14];
  let below = widths.reduce((sum, width) => sum + width);
  return widths.map((width) => value >> (below -= width) & (1 << width) - 1).join("-");
}

function partyAt(domain, value) {
  const pointCode = pointCodeOf(domain, value);
  const linkset = node.status.linksets.find((each) => each.domain === domain && each.point_code === pointCode);
  return { name: linkset?.name, pointCode };
}

export const originOf = ({ received }) => partyAt(received.domain, received.opc);

export const destinationOf = ({ sent }) => sent && partyAt(sent.domain, sent.dpc);

const octetsOf = ({ data }) => `${data.length / 2} octets`;

const party = (place, { name, pointCode }) => html(`div.party.${place}`, html("strong", name ?? pointCode), name && pointCode);

function stages(steps) {
  const groups = [];
  for (const { stage, text } of steps) {
    if (stage !== groups.at(-1)?.stage) groups.push({ stage, texts: [] });
    groups.at(-1).texts.push(text);
  }
  return groups.map(({ stage, texts }) => html("li", html("b", stage), html("div", texts.map((text) => html("p", text)))));
}

export function drawFlow(explanation, title = "message") {
  const { received, sent, outcome, linkset } = explanation;
  const origin = originOf(explanation), destination = destinationOf(explanation);
  const goesBack = sent?.domain === received.domain && sent.dpc === received.opc, goesOn = sent && !goesBack;
  const tone = hasFailed(explanation) ? "bad" : "sent";
  const decisions = explanation.steps.filter(({ stage }) => DECIDING_STAGES.includes(stage));
  const flow = html(`div.flow${goesOn ? ".three" : ""}`,
    party("origin", origin),
    party("self", { name: node.status.node, pointCode: node.status.point_codes[received.domain] }),
    goesOn && party("destination", destination),
    html("div.arrow.in", html("strong", title), ` ${octetsOf(received)}`),
    decisions.length > 0 && html("div.decisions", decisions.map(({ text }) => html("p", text))),
    sent ? html(`div.arrow.${goesBack ? "back" : "on"}.${tone}`, html("strong", outcome), ` on ${linkset}, ${octetsOf(sent)}`)
      : html(`div.end.${tone}`, html("strong", outcome), " nothing is sent"));
  return [flow, html("ol.steps", { "aria-label": "Steps" }, stages(explanation.steps))];
}
