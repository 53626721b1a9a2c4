// Asks what the node would do with a query now.

import { call } from "./api.js";
import { choice, field, form, moreFields, submitButton } from "./controls.js";
import { card, fill, hint, html } from "./dom.js";
import { drawFlow } from "./flow.js";

const QUERIES = {
  idp: "InitialDP", "idp-sms": "InitialDPSMS", inp: "InitialDP for INP", sri: "SRI", "sri-sm": "SRI-SM",
  ati: "ATI", "mo-sms": "MO SMS", "update-location": "UpdateLocation", locreq: "LOCREQ",
  smsreq: "SMSREQ", smdpp: "SMDPP", iar: "AnalyzedInformation", npreq: "NPREQ",
};

const way = html("div#way");

async function explain(question) {
  fill(way);
  const explanation = await call("POST", "explain", question);
  fill(way, card("Call flow", drawFlow(explanation, `${QUERIES[question.query]} for ${question.number}`)));
}

export const explainPage = {
  name: "explain",
  title: "Explain",
  content: [
    card("What would the node do with this query now?",
      form("explain", explain,
        choice("Query", "query", QUERIES), field("Number", "number", { required: true, inputmode: "tel" }),
        field("Calling number", "calling", { inputmode: "tel" }), submitButton("Explain"),
        moreFields(choice("Nature of address", "nai", ["", "sub", "unknown", "natl", "intl"]),
          field("Service key", "service_key", { size: 6 }), field("Event type", "event_type", { size: 6 }),
          field("Teleservice", "teleservice", { size: 6 }), field("From linkset", "from", { size: 12 }),
          field("Called GT", "called_gt"), field("Calling GT", "calling_gt"))),
      hint("Nothing is sent or counted.")),
    way],
};
