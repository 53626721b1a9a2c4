// The versions of the configuration: what each changed, and the way back.

import { call, route, turns } from "./api.js";
import { ask, button, choice, notify, problemList } from "./controls.js";
import { card, fill, hint, html, redraw, table } from "./dom.js";
import { asKnown, node, poll } from "./node.js";
import { clockOf, durationOf, timeOf } from "./words.js";

const PAGE = 20;
const DEADLINES = { "": "Keep it", "5m": "Roll it back unless I confirm in 5 minutes", "30m": "Roll it back unless I confirm in 30 minutes" };

const standing = html("div#in-force"), versions = html("div#versions"), shown = html("div#difference", { tabindex: -1, "data-needs": "operate" });
const nextTurn = turns();
let listedAt; // the version that was in force when the list was read

function differenceOf({ difference, is_cut: isCut, added, removed }) {
  const lineOf = (line) => html({ "+": "ins", "-": "del" }[/^(\+\+\+|---) /.test(line) ? "" : line[0]] ?? "span", `${line}\n`);
  if (!difference) return hint("There is no difference.");
  return [html("pre.difference", { tabindex: 0 }, difference.trimEnd().split("\n").map(lineOf)),
    isCut && hint(`And more: in all, ${added} lines are added and ${removed} removed.`)];
}

async function putInForce(title, verb, preview, path, parameters) {
  const agreed = await ask(title, [differenceOf(preview), problemList(preview.problems), choice("Afterwards", "confirm", DEADLINES)], verb);
  if (!agreed) return;
  const { problems } = await call("POST", route(path, { ...parameters, confirm: agreed.confirm }));
  notify("The configuration is in force.", problemList(problems));
  await poll();
}

const reload = async () => putInForce("Put the files in force?", "Reload", await call("GET", "configurations/difference"), "reload");

const rollBack = async (to) => putInForce(`Roll back to version ${to}?`, "Roll back",
  await call("GET", route("configurations/difference", { to })), "configurations/rollback", { to });

async function showVersion(version) {
  const answer = await call("GET", `configurations/${version}`);
  fill(shown, card(`What version ${version} changed`, differenceOf(answer)));
  shown.focus();
}

async function showVersions(earlier = [], from = undefined) {
  const isWanted = nextTurn(), answer = await call("GET", route("configurations", { limit: PAGE, from }));
  if (!isWanted()) return;
  const all = [...earlier, ...answer.versions], oldest = all.at(-1)?.version;
  const rowOf = ({ version, time, who, what, added, removed }) => [
    version === listedAt ? html("strong", `${version}, in force`) : version, timeOf(time), who, what,
    added !== undefined && `+${added} −${removed}`,
    html("div.buttons", { "data-needs": "operate" }, button("Show", () => showVersion(version), { about: `version ${version}` }),
      version !== listedAt && button("Roll back", () => rollBack(version), { about: `to version ${version}` }))];
  fill(versions, table(["Version", "UTC", "Who", "What", "Lines", ""], all.map(rowOf), "No version has been kept"),
    answer.versions.length === PAGE && oldest > 1 && html("div.buttons", button("Older", () => showVersions(all, oldest - 1))));
}

function showStanding({ version, file_is_newer: isNewer, confirm_by: deadline }) {
  const keep = () => call("POST", "configurations/confirm").then(poll);
  redraw(standing,
    html("div.heading", html("p", node.failure ? `Version ${version} ${asKnown("in force")}.` : `Version ${version} is in force.`,
      isNewer && html("strong.warn", " The files have been edited since.")),
    html("div.buttons.live", button("Reload the files", reload, { needs: "operate" }))),
    deadline && html("div.heading",
      html("p.warn", `It is rolled back at ${clockOf(deadline)} UTC, in ${durationOf(Date.parse(deadline) - node.time)}, unless it is confirmed.`),
      html("div.buttons.live", button("Confirm", keep, { needs: "operate", look: "main" }))));
}

export const configurationPage = {
  name: "configuration",
  title: "Configuration",
  content: [html("section.card", standing), shown, card("Versions", versions)],
  update() {
    const { configuration } = node.status;
    showStanding(configuration);
    if (node.failure || listedAt === configuration.version) return;
    listedAt = configuration.version;
    showVersions().catch((error) => {
      listedAt = undefined;
      fill(versions, html("p.failure", error.message));
    });
  },
};
