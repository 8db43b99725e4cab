"use strict";
// Text from headers reaches the page only through textContent, or escaped within the program's own SVG.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

function add(parent, tag, text = "", attributes = {}) {
  const isSvg = tag === "svg" || parent instanceof SVGElement;
  const element = isSvg ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  element.textContent = text;
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return parent.appendChild(element);
}

function cleared(id) {
  byId(id).replaceChildren();
  return byId(id);
}

function addRow(table, cells, tag = "td") {
  const line = add(table, "tr");
  for (const text of cells) add(line, tag, text);
  return line;
}

function show(value) {
  if (value === undefined || value === null) return "–";
  return value === 0 || (Math.abs(value) >= 0.01 && Math.abs(value) < 999.5) ? value.toPrecision(3) : value.toExponential(2);
}

const withError = ([value, error]) => show(value) + (error === null || value === null ? "" : " ± " + show(error));
const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
const raised = (power) => String(power).replace(/./g, (sign) => (sign === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[sign]));
// What is shown stands in the address, so that Back and bookmarks show it again.
const addressOf = (run, more = {}) => "#" + new URLSearchParams({ region: run.number, run: run.label, ...more });
