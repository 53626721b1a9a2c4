// Looks up a number, a block, an IMSI or a prefix.

import { choice, field, form, submitButton } from "./controls.js";
import { addressOf, card, html } from "./dom.js";
import { hasStore } from "./node.js";
import { offerQueries, queries } from "./queries.js";
import { RecordEditor } from "./record.js";

const SP = { name: "sp", title: "SP" };
const DATA = [{ name: "rn", title: "RN" }, SP, { name: "grn", title: "GRN" }, { name: "vms", title: "VMS" },
  { name: "pt", title: "Type", size: 3 }, { name: "asd", title: "ASD" }];
const BLACKLISTS = [{ name: "cgbl", title: "Caller blacklist", usual: false }, { name: "cdbl", title: "Called blacklist", usual: false }];

const KINDS = {
  numbers: {
    title: "Number", keys: ["dn"], fields: [...DATA, { name: "imsi", title: "IMSI", size: 16 }, ...BLACKLISTS],
    holderOf: (row) => row.end_dn && `block ${row.dn} to ${row.end_dn}`,
  },
  blocks: {
    title: "Block", keys: ["dn", "end_dn"], fields: [...DATA, ...BLACKLISTS, { name: "split", title: "May have sub-blocks", usual: true }],
  },
  imsis: { title: "IMSI", keys: ["imsi"], fields: [SP], holderOf: (row) => row.imsi_prefix && `prefix ${row.imsi_prefix}` },
  "imsi-prefixes": { title: "IMSI prefix", keys: ["imsi_prefix"], fields: [SP] },
  "dn-prefixes": { title: "Number prefix", keys: ["dn_prefix"], fields: [SP] },
};

const editor = new RecordEditor();
const kindChoice = choice("Kind", "kind", Object.fromEntries(Object.entries(KINDS).map(([name, { title }]) => [name, title])));
const lastField = field("Last number", "last", { required: true, inputmode: "tel" });
const lookup = form("lookup", lookUpTyped, html("span", { "data-needs": "store" }, kindChoice),
  field("Digits, in international form", "key", { required: true, inputmode: "tel" }), lastField, submitButton("Look up"));

function showKind() {
  lastField.hidden = lastField.control.disabled = kindChoice.control.value !== "blocks";
}

function lookUp({ kind, key, last }) {
  const { title, keys, ...rest } = KINDS[kind], values = [key, last].slice(0, keys.length);
  offerQueries(kind === "numbers" && key);
  return editor.open({
    ...rest,
    key: Object.fromEntries(keys.map((name, index) => [name, values[index]])),
    title: `${title} ${values.join(" to ")}`,
    path: `${hasStore() ? `db/${kind}` : "lookup"}/${values.map(encodeURIComponent).join("/")}`,
  });
}

// A number is often pasted from a ticket, with a plus sign and spaces.
function lookUpTyped(typed) {
  const query = { ...typed };
  for (const name of ["key", "last"].filter((each) => typed[each])) query[name] = typed[name].replace(/^\+|[\s()-]/g, "");
  history.replaceState(null, "", addressOf("numbers", query));
  return lookUp(query);
}

kindChoice.addEventListener("change", showKind);

export const numbersPage = {
  name: "numbers",
  title: "Numbers",
  content: [card("Look up", lookup), editor.element, queries],
  open({ kind, key = "", last = "" }) {
    const query = { kind: Object.hasOwn(KINDS, kind) && hasStore() ? kind : "numbers", key, last };
    for (const [name, value] of Object.entries(query)) lookup.elements[name].value = value;
    showKind();
    editor.close();
    offerQueries();
    if (key) lookup.requestSubmit();
    else lookup.elements.key.focus();
  },
};
