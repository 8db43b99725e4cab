"use strict";
// Text from headers reaches the page only through textContent, or escaped within the program's own SVG.
const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const RATES = ["Open helicity, Mx²", "Free energy, erg", "Energy, erg", "Boxed helicity, Mx²"];
const CHECKS = {
  faraday_r: "Faraday residual over its peak, radial",
  faraday_lon: "Faraday residual over its peak, in longitude",
  faraday_lat: "Faraday residual over its peak, in latitude",
  angle_median_off: "Degrees by which E and B miss a right angle, median",
  angle_ninetieth_off: "The same, 90th percentile",
};
let region;

function add(parent, tag, text = "", attributes = {}) {
  const element = parent instanceof SVGElement ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  element.textContent = text;
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return parent.appendChild(element);
}

function cleared(id) {
  byId(id).replaceChildren();
  return byId(id);
}

const show = (value) => (value === undefined || value === null ? "–" : Math.abs(value) >= 0.01 && Math.abs(value) < 1000 ? value.toPrecision(3) : value.toExponential(2));
const withError = ([value, error]) => show(value) + (error === null ? "" : " ± " + show(error));
const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
const xOf = (seconds, { start, end }) => data.axis[0] + ((data.axis[1] - data.axis[0]) * (seconds - start)) / (end - start);

function addRow(table, cells, tag = "td") {
  const line = add(table, "tr");
  for (const text of cells) add(line, tag, text);
  return line;
}

function showFigures(id, figures) {
  const parent = cleared(id);
  for (const figure of figures) {
    const holder = add(parent, "figure", "", { role: "img", "aria-label": figure.title });
    holder.innerHTML = figure.svg;
    const svg = holder.firstElementChild;
    const { width, height } = svg.viewBox.baseVal;
    add(svg, "line", "", { class: "cursor", y1: height - 68, y2: height - 38 }).figure = figure;
    svg.addEventListener("click", (event) => {
      const box = svg.getBoundingClientRect();
      const distance = (row) => Math.abs(xOf(row.middle, figure) - ((event.clientX - box.left) / box.width) * width);
      showRecord(region.rows.reduce((best, row, k) => (distance(row) < distance(region.rows[best]) ? k : best), 0));
    });
  }
}

function showRecord(index) {
  const row = region.rows[index];
  byId("slider").value = index;
  byId("time").textContent = `${row.time} (${index + 1} of ${region.rows.length}), terms ${row.terms}: ${withError(row.energyRate)} erg/s`;
  for (const image of byId("maps").children) image.src = `${row.pictures}.${image.dataset.map}.png`;
  for (const cursor of document.querySelectorAll(".cursor")) for (const end of ["x1", "x2"]) cursor.setAttribute(end, xOf(row.middle, cursor.figure));
  const table = cleared("checks");
  for (const [key, name] of Object.entries(CHECKS)) {
    const allowed = row.checks[key + "_allowed"];
    const worst = region.rows.reduce((most, each) => Math.max(most, each.checks[key] ?? 0), 0);
    const line = addRow(table, [name, show(row.checks[key]), show(allowed), show(worst)]);
    if (row.checks[key] > allowed) line.className = "failed";
  }
}

function showComparison() {
  const comparison = data.comparisons[region.number];
  byId("comparison").hidden = !comparison;
  showFigures("rivals", comparison?.figures ?? []);
  if (!comparison) return;
  const differences = cleared("differences");
  addRow(differences, ["Settings that differ", ...comparison.runs.map((run) => run.label)], "th");
  for (const [key, values] of Object.entries(comparison.differences)) addRow(differences, [key, ...values.map((value) => value || "default, or not used")]);
  if (differences.rows.length === 1) addRow(differences, ["None that the headers show. The input may differ."]);
  const table = cleared("agreement");
  const cells = ([total, ratio, difference]) => [show(total), show(ratio), difference === null ? "–" : Math.round(100 * difference) + "%"];
  RATES.forEach((name, k) => comparison.runs.forEach((run, n) => addRow(table, [n === 0 ? name : "", run.label, ...cells(run.rates[k])])));
  byId("common").textContent = count(comparison.intervals, "interval");
  byId("compared").href = comparison.csv;
}

function showRegion(index) {
  region = data.regions[index];
  for (const link of ["csv", "areasCsv", "leftOutCsv"]) byId(link).href = region[link];
  byId("omissions").hidden = region.leftOut.length === 0;
  const omitted = cleared("leftOut");
  for (const row of region.leftOut) addRow(omitted, row);
  const warnings = [...data.warnings, ...region.warnings];
  const gaps = region.missing > 0 ? ` Gaps take ${show(region.missing / 3600)} of those hours, and the sums add nothing for them.` : "";
  byId("summary").textContent = `${count(region.rows.length, "record")} by ${region.method} over ${show(region.seconds / 3600)} hours, with ${count(warnings.length, "warning")}.${gaps}${region.leftOut.length > 0 ? ` Left out: ${count(region.leftOut.length, "input record")}.` : ""}`;
  const totals = cleared("totals");
  for (const area of region.totals) addRow(totals, [area.name, ...area.sums.map(withError)]);
  showFigures("charts", region.figures);
  showComparison();
  const list = cleared("warnings");
  for (const warning of warnings.length > 0 ? warnings : ["None."]) add(list, "li", warning);
  const settings = cleared("settings");
  for (const method of region.recipes) {
    const table = add(settings, "table");
    for (const step of method) {
      const line = add(table, "tr");
      add(line, "th", step.procedure);
      add(add(line, "td"), "code", step.parameters);
    }
  }
  byId("slider").max = region.rows.length - 1;
  showRecord(0);
}

function showTrace(index) {
  const trace = data.traces[index];
  byId("traced").textContent = `${trace.time} (${index + 1} of ${data.traces.length}): ${show(trace.openFlux)} Mx open`;
  const maps = cleared("lines");
  for (const [name, alt] of [["Open", "Open field"], ["Lines", "Field lines over Br"]]) add(maps, "img", "", { src: `${trace.pictures}.${name}.png`, alt });
  const list = cleared("traceWarnings");
  for (const warning of [...(region ? [] : data.warnings), ...trace.warnings]) add(list, "li", warning);
}

data.regions.forEach((each, index) => add(byId("region"), "option", `${each.number}, ${each.label}`, { value: index }));
byId("version").textContent = data.version;
byId("region").addEventListener("change", (event) => showRegion(Number(event.target.value)));
byId("slider").addEventListener("input", (event) => showRecord(Number(event.target.value)));
byId("trace").addEventListener("input", (event) => showTrace(Number(event.target.value)));
const firstMap = byId("maps").firstElementChild;
firstMap.addEventListener("load", () => byId("maps").classList.toggle("large", firstMap.naturalWidth > 450));
byId("trace").max = data.traces.length - 1;
byId("budget").hidden = data.regions.length === 0;
byId("traces").hidden = data.traces.length === 0;
if (data.regions.length > 0) showRegion(0);
if (data.traces.length > 0) showTrace(0);
