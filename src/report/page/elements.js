// Builds the page's elements. Strings become text nodes, so nothing that a user wrote is ever parsed as HTML.

const FIGURES = JSON.parse(document.getElementById("figures").textContent);
const MAIN = document.querySelector("main");

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const box = (className, ...children) => element("div", { className }, ...children);

/** A menu. `onChange` gets the index of the chosen option. */
function choice(label, options, chosen, onChange) {
  const select = element("select", { ariaLabel: label, onchange: () => onChange(select.selectedIndex) });
  for (const option of options) select.append(element("option", {}, option));
  select.selectedIndex = chosen;
  return element("label", {}, label, select);
}

function checkbox(label, onChange) {
  const input = element("input", { type: "checkbox", ariaLabel: label, onchange: () => onChange(input.checked) });
  return element("label", {}, input, label);
}

function tableSection({ id, title, columns, rows, note }) {
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const body = element("tbody");
  for (const cells of rows) body.append(row("td", cells));
  const table = element("table", {}, element("thead", {}, row("th", columns)), body);
  return element("section", { id }, element("h2", {}, title), element("p", {}, note), box("scrolling", table));
}

const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);
const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);
