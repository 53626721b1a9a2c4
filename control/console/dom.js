// Builds the page. All text reaches it as text nodes and attribute values, never as markup.

export const byId = (id) => document.getElementById(id);

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

function build(create, selector, parts) {
  const [name, ...marks] = selector.split(/(?=[.#])/), made = create(name);
  for (const mark of marks) {
    if (mark[0] === "#") made.id = mark.slice(1);
    else made.classList.add(mark.slice(1));
  }
  const attributes = parts[0]?.constructor === Object ? parts.shift() : {};
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === "function") made.addEventListener(key, value);
    else if (value !== undefined && value !== false) made.setAttribute(key, value === true ? "" : value);
  }
  made.append(...present(parts));
  return made;
}

// html("p#id.class", { attribute: value, event: listener }, ...children). Children may be nested
// in lists, and those that are false or missing are left out.
export const html = (selector, ...parts) => build((name) => document.createElement(name), selector, parts);

export const svg = (selector, ...parts) =>
  build((name) => document.createElementNS("http://www.w3.org/2000/svg", name), selector, parts);

export const fill = (parent, ...children) => parent.replaceChildren(...present(children));

function mend(parent, wanted) {
  const old = [...parent.childNodes];
  if (old.length !== wanted.length) return parent.replaceChildren(...wanted);
  wanted.forEach((node, index) => {
    const kept = old[index];
    if (kept.isEqualNode(node)) return;
    if (node.firstChild && node.nodeName !== "BUTTON" && kept.cloneNode().isEqualNode(node.cloneNode())) {
      mend(kept, [...node.childNodes]);
    } else {
      kept.replaceWith(node);
    }
  });
}

// Like fill(), for what is drawn again every second. What has not changed is left alone, so that it
// stays selected; so two buttons that look the same must do the same. The focus follows `data-key`.
export function redraw(parent, ...children) {
  const focused = document.activeElement, key = focused?.dataset.key;
  mend(parent, [...html("div", children).childNodes]);
  if (key && !focused.isConnected) parent.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus();
}

export const card = (title, ...children) => html("section.card", html("h2", title), children);

export const hint = (...text) => html("p.hint", text);

// On a phone, each row of a table with many columns becomes a list of its cells.
export function table(headings, rows, whenEmpty) {
  if (!rows.length) return hint(whenEmpty);
  return html(headings.length > 4 ? "table.stacks" : "table",
    html("thead", html("tr", headings.map((heading) => html("th", { scope: "col" }, heading)))),
    html("tbody", rows.map((cells) =>
      html("tr", cells.map((cell, index) => html("td", { "data-label": headings[index] }, cell))))));
}

export const addressOf = (page, parameters) => `#${page}${parameters ? `?${new URLSearchParams(parameters)}` : ""}`;

export const link = (title, page, parameters) => html("a", { href: addressOf(page, parameters) }, title);
