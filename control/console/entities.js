// The entities that numbers point at: routing numbers, signalling points and the like.

import { call } from "./api.js";
import { choice, field, form, submitButton } from "./controls.js";
import { addressOf, card, fill, hint, html, link, table } from "./dom.js";
import { RecordEditor } from "./record.js";
import { countOf, rowOf } from "./words.js";

const MOST_LISTED = 200;
const TYPES = ["rn", "sp", "grn", "vms", "home_rn", "home_smsc"];
const FIELDS = [
  { name: "domain", title: "Domain", options: ["itui", "itun", "itun24", "itun16", "ansi", "itui_s", "itun_s"] },
  { name: "point_code", title: "Point code" },
  { name: "ri", title: "Route on", options: ["gt", "ssn"] },
  ...["ssn", "tt", "np", "nai"].map((name) => ({ name, title: name.toUpperCase(), size: 4 })),
  { name: "digit_action", title: "Digit action", options: ["none", "replace", "prefix", "insert", "delcc", "delccprefix", "spare1", "spare2"] },
  { name: "srfimsi", title: "SRF IMSI", size: 16 },
  { name: "ccgt", title: "Cancel the called GT", usual: false },
];

const list = html("div#entities"), editor = new RecordEditor(refresh);
const filter = field("Only entities with", "filter", { type: "search", input: showList });
let entities = [];

function showList() {
  const wanted = filter.control.value.trim().toLowerCase();
  const found = entities.filter((entity) => rowOf(entity).toLowerCase().includes(wanted));
  fill(list, table(["Type", "Id", "Data"], found.slice(0, MOST_LISTED).map(({ type, id, ...data }) =>
    [type, link(id, "entities", { type, id }), rowOf(data)]), "No entities"),
  found.length > MOST_LISTED && hint(`These are the first ${MOST_LISTED} of ${countOf(found.length)}.`));
}

async function refresh() {
  ({ entities } = await call("GET", "db/entities"));
  showList();
}

function edit({ type, id }) {
  history.replaceState(null, "", addressOf("entities", { type, id }));
  return editor.open({
    key: { type, id }, title: `Entity ${type} ${id}`, path: `db/entities/${encodeURIComponent(type)}/${encodeURIComponent(id)}`,
    fields: type.startsWith("home_") ? [] : FIELDS,
  });
}

export const entitiesPage = {
  name: "entities",
  title: "Entities",
  needs: "store",
  content: [
    html("div", { "data-needs": "provision" }, card("Add or change",
      form("entity", edit, choice("Type", "type", TYPES), field("Id", "id", { required: true }), submitButton("Open")))),
    editor.element, card("All entities", filter, list)],
  open({ type, id }) {
    editor.close();
    scrollTo(0, 0);
    return Promise.all([refresh(), type && id && edit({ type, id })]);
  },
};
