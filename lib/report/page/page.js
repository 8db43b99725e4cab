"use strict";
// Text from headers reaches the page only through textContent.
const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const COLOURS = ["#0b5fa5", "#c85a00", "#00805f", "#a03c8c", "#555555"];
const BOX = { width: 400, height: 220, left: 52, right: 388, top: 10, bottom: 180 };
// An integral belongs to the end of its interval, and all else to the middle.
const CHARTS = [
  { unit: "erg/s", lines: { energyRate: "Energy rate" } },
  { unit: "Mx²/s", lines: { helicityRate: "Helicity rate" } },
  { unit: "Mx", lines: { unsignedFlux: "Unsigned flux", netFlux: "Net flux" } },
  { unit: "erg", lines: { energy: "Energy injected" }, atEnd: true },
  { unit: "Mx²", lines: { helicity: "Helicity injected" }, atEnd: true },
  { unit: "erg/s", lines: { energy_emergence_rate_erg_s: "Energy by emergence", energy_shear_rate_erg_s: "By shear" } },
  { unit: "Mx²/s", lines: { helicity_emergence_rate_Mx2_s: "Helicity by emergence", helicity_shear_rate_Mx2_s: "By shear", helicity_theta_rate_Mx2_s: "Gθ" } },
  { unit: "erg", lines: { potentialEnergy: "Potential energy" } },
  { unit: "erg", lines: { freeEnergy: "Free energy injected" } },
];
const CHECKS = {
  faraday_r: "Faraday residual over its peak, radial",
  faraday_lon: "Faraday residual over its peak, in longitude",
  faraday_lat: "Faraday residual over its peak, in latitude",
  angle_median_off: "Degrees by which E and B miss a right angle, median",
  angle_ninetieth_off: "The same, 90th percentile",
};
let region;

function add(parent, tag, text = "", attributes = {}) {
  const drawn = tag === "svg" || parent instanceof SVGElement;
  const element = drawn ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  element.textContent = text;
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return parent.appendChild(element);
}

function cleared(id) {
  byId(id).replaceChildren();
  return byId(id);
}

const show = (value) => (value === undefined || value === null ? "–" : Math.abs(value) >= 0.01 && Math.abs(value) < 1000 ? value.toPrecision(3) : value.toExponential(2));
const withError = (value, error) => show(value) + (error === null ? "" : " ± " + show(error));
const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
const middle = (row) => (row.start + row.end) / 2;
const rivals = () => data.regions.filter((each) => each.number === region.number);
const span = () => rivals().flatMap((each) => each.rows).reduce((last, row) => Math.max(last, row.end), 0);
const xOf = (seconds, total) => BOX.left + ((BOX.right - BOX.left) * seconds) / total;

function ticks(low, high) {
  const decade = 10 ** Math.floor(Math.log10((high - low) / 5));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= (high - low) / 6);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step);
}

// The points of one quantity, in runs that end at each gap.
function runsOf(rows, key, atEnd) {
  const runs = [[]];
  for (const row of rows) {
    const known = typeof row[key] === "number";
    if (row.gap !== 0 || !known) runs.push([]);
    if (known) runs.at(-1).push({ t: atEnd ? row.end : middle(row), y: row[key], error: row[key + "Error"] ?? 0 });
  }
  return runs.filter((run) => run.length > 0);
}

function drawAxes(svg, total, low, high, yOf, scale) {
  for (const row of region.rows.filter((each) => each.gap > 0)) {
    const x = xOf(row.start - row.gap, total);
    add(svg, "rect", "", { class: "gap", x, y: BOX.top, width: Math.max(xOf(row.start, total) - x, 1), height: BOX.bottom - BOX.top });
  }
  const label = (value) => String(Number(value.toPrecision(6)));
  for (const y of ticks(low, high)) {
    add(svg, "line", "", { class: "grid", x1: BOX.left, x2: BOX.right, y1: yOf(y), y2: yOf(y) });
    add(svg, "text", label(y / scale), { x: BOX.left - 6, y: yOf(y) + 4, "text-anchor": "end" });
  }
  for (const hours of ticks(0, total / 3600)) add(svg, "text", label(hours), { x: xOf(hours * 3600, total), y: BOX.bottom + 16, "text-anchor": "middle" });
  add(svg, "text", "Hours after " + region.origin, { x: (BOX.left + BOX.right) / 2, y: BOX.bottom + 34, "text-anchor": "middle" });
}

// Each curve has a name, the rows that it is drawn from, and its key in them.
function drawChart(parent, chart, curves, title = "") {
  const lines = curves.map((curve) => runsOf(curve.rows, curve.key, chart.atEnd));
  const points = lines.flat(2);
  if (points.length === 0) return;
  const low = points.reduce((least, p) => Math.min(least, p.y - p.error), 0) * 1.05;
  const high = points.reduce((most, p) => Math.max(most, p.y + p.error), 0) * 1.05 || (low < 0 ? 0 : 1);
  const exponent = Math.floor(Math.log10(Math.max(high, -low)));
  const total = span();
  const yOf = (y) => BOX.bottom - ((BOX.bottom - BOX.top) * (y - low)) / (high - low);
  const figure = add(parent, "figure");
  const caption = add(figure, "figcaption");
  if (title) add(caption, "span", title);
  curves.forEach(({ name }, k) => add(caption, "span", name, { style: "color:" + COLOURS[k] }));
  caption.append("10");
  add(caption, "sup", exponent);
  caption.append(" " + chart.unit);
  const svg = add(figure, "svg", "", { viewBox: `0 0 ${BOX.width} ${BOX.height}`, role: "img", "aria-label": Object.values(chart.lines).join(", ") });
  drawAxes(svg, total, low, high, yOf, 10 ** exponent);
  const trace = (run, side) => run.map((p) => `${xOf(p.t, total).toFixed(1)} ${yOf(p.y + side * p.error).toFixed(1)}`);
  lines.forEach((runs, k) => {
    add(svg, "path", "", { class: "band", fill: COLOURS[k], d: runs.map((run) => `M${[...trace(run, 1), ...trace(run, -1).reverse()].join("L")}Z`).join("") });
    add(svg, "path", "", { class: "curve", stroke: COLOURS[k], d: runs.map((run) => `M${trace(run, 0).join("L")}${run.length > 1 ? "" : "m-2 0h4"}`).join("") });
  });
  add(svg, "line", "", { class: "cursor", y1: BOX.top, y2: BOX.bottom });
  svg.addEventListener("click", (event) => {
    const box = svg.getBoundingClientRect();
    const distance = (row) => Math.abs(xOf(middle(row), total) - ((event.clientX - box.left) / box.width) * BOX.width);
    showRecord(region.rows.reduce((best, row, k) => (distance(row) < distance(region.rows[best]) ? k : best), 0));
  });
}

function showRecord(index) {
  const row = region.rows[index];
  byId("slider").value = index;
  byId("time").textContent = `${row.time} (${index + 1} of ${region.rows.length}), terms ${row.terms}: ${withError(row.energyRate, row.energyRateError)} erg/s`;
  for (const image of byId("maps").children) image.src = `${row.pictures}.${image.dataset.map}.png`;
  const x = xOf(middle(row), span());
  for (const cursor of document.querySelectorAll(".cursor")) for (const end of ["x1", "x2"]) cursor.setAttribute(end, x);
  const table = cleared("checks");
  for (const [key, name] of Object.entries(CHECKS)) {
    const line = add(table, "tr");
    const allowed = row.checks[key + "_allowed"];
    const worst = region.rows.reduce((most, each) => Math.max(most, each.checks[key] ?? 0), 0);
    for (const text of [name, show(row.checks[key]), show(allowed), show(worst)]) add(line, "td", text);
    if (row.checks[key] > allowed) line.className = "failed";
  }
}

function showComparison() {
  const comparison = data.comparisons[region.number];
  byId("comparison").hidden = !comparison;
  const charts = cleared("rivals");
  if (!comparison) return;
  for (const chart of CHARTS.filter((each) => Object.keys(each.lines)[0].match(/^(energy|helicity)(Rate)?$/))) {
    const [[key, title]] = Object.entries(chart.lines);
    drawChart(charts, chart, rivals().map((each) => ({ name: each.method, rows: each.rows, key })), title);
  }
  const table = cleared("agreement");
  const cells = ([total, ratio, difference]) => [show(total), show(ratio), difference === null ? "–" : Math.round(100 * difference) + "%"];
  for (const each of comparison.methods) {
    const line = add(table, "tr");
    for (const text of [each.method, ...cells(each.energy), ...cells(each.helicity)]) add(line, "td", text);
  }
  byId("common").textContent = count(comparison.intervals, "interval");
  byId("compared").href = comparison.csv;
}

function showRegion(index) {
  region = data.regions[index];
  const last = region.rows.at(-1);
  byId("csv").href = region.csv;
  const warnings = [...data.warnings, ...region.warnings];
  byId("summary").textContent =
    `${count(region.rows.length, "record")} by ${region.method} over ${show((last.end - region.rows[0].start) / 3600)} hours: ${withError(last.energy, last.energyError)} erg and ` +
    `${withError(last.helicity, last.helicityError)} Mx² injected, with ${count(warnings.length, "warning")}.`;
  const charts = cleared("charts");
  for (const chart of CHARTS) drawChart(charts, chart, Object.entries(chart.lines).map(([key, name]) => ({ name, rows: region.rows, key })));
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
  const list = cleared("doubts");
  for (const warning of [...(region ? [] : data.warnings), ...trace.warnings]) add(list, "li", warning);
}

data.regions.forEach((each, index) => add(byId("region"), "option", `${each.number}, ${each.method}`, { value: index }));
byId("version").textContent = data.version;
byId("region").addEventListener("change", (event) => showRegion(Number(event.target.value)));
byId("slider").addEventListener("input", (event) => showRecord(Number(event.target.value)));
byId("trace").addEventListener("input", (event) => showTrace(Number(event.target.value)));
byId("trace").max = data.traces.length - 1;
byId("budget").hidden = data.regions.length === 0;
byId("traces").hidden = data.traces.length === 0;
if (data.regions.length > 0) showRegion(0);
if (data.traces.length > 0) showTrace(0);
