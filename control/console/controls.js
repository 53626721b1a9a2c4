// Buttons, forms, and the two ways in which the console speaks up: a notice and a question.

import { byId, fill, html } from "./dom.js";
import { problemOf } from "./words.js";

export const problemList = (problems) =>
  problems?.length > 0 && html("ul.problems", problems.map((problem) => html("li", problemOf(problem))));

const failureOf = ({ message, answer }) => html("div.failure", message, problemList(answer?.problems),
  answer?.problems_left_out > 0 && `and ${answer.problems_left_out} more`);

// It stays until it is dismissed, or another page is opened.
export function notify(...content) {
  fill(byId("notice"), content.length > 0 && [html("div", content), button("Dismiss", () => notify())]);
}

export const notifyFailure = (error) => notify(failureOf(error));

// A second press does nothing while the first is at work. To disable the control would lose the focus.
function oneAtATime(act, onFailure) {
  let isBusy = false;
  return async (event) => {
    event.preventDefault();
    if (isBusy) return;
    isBusy = true;
    try {
      await act(event);
    } catch (error) {
      onFailure(error);
    }
    isBusy = false;
  };
}

// `needs` is the right without which it is not shown. `about` tells like buttons apart.
export function button(title, act, { needs, about, look = "quiet", key = about } = {}) {
  return html(`button.${look}`, {
    type: "button", "data-needs": needs, "data-key": key, "aria-label": about && `${title} ${about}`,
    click: oneAtATime(act, notifyFailure),
  }, title);
}

export const field = (title, name, attributes = {}) =>
  html("label", title, html("input", { name, autocomplete: "off", spellcheck: "false", ...attributes }));

export const checkbox = (title, name) => html("label.check", html("input", { name, type: "checkbox" }), title);

// `options` is a list of values, or has a title for each value.
export function choice(title, name, options) {
  const pairs = Array.isArray(options) ? options.map((value) => [value, value]) : Object.entries(options);
  return html("label", title, html("select", { name }, pairs.map(([value, text]) => html("option", { value }, text))));
}

export const submitButton = (title) => html("button.main", title);

export const moreFields = (...fields) => html("details", html("summary", "More options"), html("div.fields", fields));

const filledIn = (made) => Object.fromEntries([...new FormData(made)]
  .map(([name, value]) => [name, value.trim?.() ?? value]).filter(([, value]) => value));

// Gives `act` the fields that are filled in, and shows its failure below them.
export function form(id, act, ...fields) {
  const note = html(`div#${id}-note.note`, { role: "alert" });
  const made = html(`form#${id}.fields`, fields, note);
  made.addEventListener("submit", oneAtATime(() => {
    fill(note);
    return act(filledIn(made));
  }, (error) => fill(note, failureOf(error))));
  return made;
}

// Gives nothing if the question is cancelled; else the `answer` that was chosen, and any fields.
export function ask(title, content, ...answers) {
  const cancel = html("button.quiet", { type: "button", click: () => dialog.close() }, "Cancel");
  const made = html("form", { method: "dialog" }, html("h2#question-title", title), content,
    html("div.buttons", answers.map((answer) => html("button.main", { value: answer }, answer)), cancel));
  const dialog = html("dialog#question", { "aria-labelledby": "question-title" }, made);
  document.body.append(dialog);
  dialog.showModal();
  // An Enter too many must not agree to anything.
  (made.querySelector("input") ?? cancel).focus({ preventScroll: true });
  return new Promise((resolve) => dialog.addEventListener("close", () => {
    dialog.remove();
    resolve(dialog.returnValue ? { ...filledIn(made), answer: dialog.returnValue } : undefined);
  }));
}
