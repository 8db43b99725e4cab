// One run of one region.
const CHECKS = {
  faraday_r: "Faraday residual over its peak, radial",
  faraday_lon: "Faraday residual over its peak, in longitude",
  faraday_lat: "Faraday residual over its peak, in latitude",
  angle_median_off: "Degrees by which E and B miss a right angle, median",
  angle_ninetieth_off: "The same, 90th percentile",
};
const regions = new Map();
const hasOverview = runsOf.size > 1;
let run;
let record;
let formats = [];

const xOf = (seconds, { start, end }) => data.axis[0] + ((data.axis[1] - data.axis[0]) * (seconds - start)) / (end - start);
const nearestRecord = (distance) => run.rows.reduce((best, row, k) => (distance(row) < distance(run.rows[best]) ? k : best), 0);

function addLinks(parent, stem) {
  for (const format of formats) add(parent, "a", format.toUpperCase(), { href: `${stem}.${format}` });
}

function showFigures(id, figures) {
  const parent = cleared(id);
  for (const figure of figures) {
    const holder = add(parent, "figure");
    holder.innerHTML = figure.svg;
    const svg = holder.firstElementChild;
    svg.setAttribute("role", "img");
    svg.setAttribute("aria-label", figure.title);
    const { width, height } = svg.viewBox.baseVal;
    add(svg, "line", "", { class: "cursor", y1: height - 68, y2: height - 38 }).figure = figure;
    const links = add(holder, "figcaption", "", { class: "links" });
    addLinks(links, figure.stem);
    const download = { href: "data:image/svg+xml," + encodeURIComponent(figure.svg), download: figure.stem + ".svg" };
    if (!formats.includes("svg")) add(links, "a", "SVG", download);
    add(links, "a", "Numbers (CSV)", { href: figure.table });
    svg.addEventListener("click", (event) => {
      const box = svg.getBoundingClientRect();
      chooseRecord(nearestRecord((row) => Math.abs(xOf(row.middle, figure) - ((event.clientX - box.left) / box.width) * width)));
      if (record.pictures) byId("mapping").scrollIntoView();
    });
  }
}

function showChecks(row) {
  byId("checking").hidden = !row.pictures;
  const table = cleared("checks");
  for (const [key, name] of Object.entries(CHECKS)) {
    const allowed = row.checks[key + "_allowed"];
    const worst = run.rows.reduce((most, each) => Math.max(most, each.checks[key] ?? 0), 0);
    const line = addRow(table, [name, show(row.checks[key]), show(allowed), show(worst)]);
    if (row.checks[key] > allowed) line.className = "failed";
  }
}

function showRecord(index) {
  record = run.rows[index];
  byId("slider").value = index;
  byId("time").textContent = `${record.time} (${index + 1} of ${run.rows.length}), terms ${record.terms}: ${withError(record.energyRate)} erg/s`;
  byId("mapped").hidden = byId("zooming").hidden = !record.pictures;
  byId("noMaps").hidden = Boolean(record.pictures);
  if (record.pictures) showMaps(record, run.flat, run.subject);
  byId("mapOption").textContent = `--figures pdf --maps ${record.time}`;
  for (const cursor of document.querySelectorAll(".cursor")) for (const end of ["x1", "x2"]) cursor.setAttribute(end, xOf(record.middle, cursor.figure));
  showChecks(record);
}

let noting;
function chooseRecord(index) {
  showRecord(index);
  // Browsers limit how often the address may change.
  clearTimeout(noting);
  const address = location.hash;
  noting = setTimeout(() => location.hash === address && history.replaceState(null, "", addressOf(run, { time: record.middle })), 100);
}

function showComparison(comparison) {
  byId("comparison").hidden = !comparison;
  showFigures("rivals", comparison?.figures ?? []);
  if (!comparison) return;
  const differences = cleared("differences");
  addRow(differences, ["Settings that differ", ...comparison.runs.map((each) => each.label)], "th");
  for (const [key, values] of Object.entries(comparison.differences)) addRow(differences, [key, ...values.map((value) => value || "default, or not used")]);
  if (differences.rows.length === 1) addRow(differences, ["None that the headers show. The input may differ."]);
  const table = cleared("agreement");
  const cells = ([total, ratio, difference]) => [show(total), show(ratio), difference === null ? "–" : Math.round(100 * difference) + "%"];
  comparison.headings.forEach((name, k) => comparison.runs.forEach((each, n) => addRow(table, [n === 0 ? name : "", each.label, ...cells(each.rates[k])])));
  byId("agreeing").hidden = comparison.intervals === 0;
  byId("apart").hidden = comparison.intervals > 0;
  byId("reference").textContent = comparison.runs[0].label;
  byId("common").textContent = count(comparison.intervals, "interval");
  byId("compared").href = comparison.csv;
}

function showSummary(warnings) {
  const sentences = [`${count(run.rows.length, "record")} by ${run.method} over ${show(run.seconds / 3600)} hours, with ${count(warnings.length, "warning")}.`];
  if (run.missing > 0.01) sentences.push(`Gaps take ${show(run.missing / 3600)} of those hours, and the sums add nothing for them.`);
  const failed = run.leftOut.filter(([, reason]) => reason === "failed").length;
  if (failed > 0) sentences.push(`${count(failed, "record")} failed, and the sums add nothing for that time.`);
  if (run.leftOut.length > failed) sentences.push(`Left out: ${count(run.leftOut.length - failed, "input record")}.`);
  if (run.windingCut !== null) sentences.push(`The winding counts the cells where |Br| is at least ${run.windingCut} G, and depends on that cut.`);
  byId("summary").textContent = sentences.join(" ");
  const totals = cleared("totals");
  addRow(totals, ["Injected into", ...run.totals.headings], "th");
  for (const area of run.totals.areas) addRow(totals, [area.name, ...area.sums.map(withError)]);
}

function showList(section, id, rows) {
  byId(section).hidden = rows.length === 0;
  const table = cleared(id);
  for (const row of rows) addRow(table, row);
}

function showRun(region, isSameRegion) {
  formats = region.formats;
  prepareMaps(region.maps, run.flat, isSameRegion);
  const files = cleared("mapFigures");
  for (const stem of run.mapFigures) addLinks(add(files, "li", stem, { class: "links" }), stem);
  byId("name").textContent = run.subject;
  for (const link of ["csv", "areasCsv", "leftOutCsv"]) byId(link).href = run[link];
  const warnings = [...(hasOverview ? [] : data.warnings), ...run.warnings];
  showSummary(warnings);
  showFigures("charts", run.figures);
  showComparison(region.comparison);
  showList("omissions", "leftOut", run.leftOut);
  showList("flaring", "flares", run.flares.map(([peak, size, anywhere]) => [peak.slice(0, 16).replace("T", " "), size, anywhere ? "Its list names no region, so it is not counted" : ""]));
  const list = cleared("warnings");
  for (const warning of warnings.length > 0 ? warnings : ["None."]) add(list, "li", warning);
  const settings = cleared("settings");
  for (const method of run.recipes) {
    const table = add(settings, "table");
    for (const step of method) {
      const line = add(table, "tr");
      add(line, "th", step.procedure);
      add(add(line, "td"), "code", step.parameters);
    }
  }
  byId("slider").max = run.rows.length - 1;
}

// The script of each region calls this.
function regionLoaded(number, region) {
  regions.set(number, region);
  showAddress();
}

function loadRegion(number) {
  byId("status").textContent = "Loading…";
  const script = add(document.body, "script", "", { src: `page/region.${number}.js` });
  script.addEventListener("error", () => (byId("status").textContent = `page/region.${number}.js is missing. Keep the folder "page" beside this file.`));
}

function showAddress() {
  clearTimeout(noting);
  const wanted = new URLSearchParams(location.hash.slice(1));
  const found = overview.rows.findIndex((row) => String(row.number) === wanted.get("region") && row.label === wanted.get("run"));
  const chosen = found < 0 && !hasOverview ? 0 : found;
  const row = overview.rows[chosen];
  const region = regions.get(row?.number);
  byId("status").textContent = "";
  byId("overview").hidden = !hasOverview || Boolean(row);
  byId("budget").hidden = !region;
  if (hasOverview && !row) showOverview();
  if (row && !region) loadRegion(row.number);
  if (!region) return;
  byId("region").value = chosen;
  const before = run;
  run = region.runs.find((each) => each.label === row.label);
  if (run !== before) showRun(region, before?.number === run.number);
  showRecord(wanted.has("time") ? nearestRecord((each) => Math.abs(each.middle - Number(wanted.get("time")))) : 0);
}

function showTrace(index) {
  const trace = data.traces[index];
  byId("traced").textContent = `${trace.time} (${index + 1} of ${data.traces.length}): ${show(trace.openFlux)} Mx open`;
  const maps = cleared("lines");
  for (const [name, alt] of [["Open", "Open field"], ["Lines", "Field lines over Br"]]) add(maps, "img", "", { src: `page/${trace.pictures}.${name}.png`, alt });
  const list = cleared("traceWarnings");
  for (const warning of [...(overview.rows.length > 0 ? [] : data.warnings), ...trace.warnings]) add(list, "li", warning);
}

const onlyRegion = JSON.parse(byId("onlyRegion").textContent);
if (onlyRegion) regions.set(overview.rows[0].number, onlyRegion);
overview.rows.forEach((row, index) => add(byId("region"), "option", `${row.title}, ${row.shown}`, { value: index }));
byId("version").textContent = data.version;
byId("toOverview").hidden = !hasOverview;
byId("region").addEventListener("change", (event) => {
  const row = overview.rows[Number(event.target.value)];
  location.hash = addressOf(row, row.number === run.number ? { time: record.middle } : {});
});
byId("slider").addEventListener("input", (event) => chooseRecord(Number(event.target.value)));
byId("trace").addEventListener("input", (event) => showTrace(Number(event.target.value)));
byId("trace").max = data.traces.length - 1;
byId("traces").hidden = data.traces.length === 0;
if (data.traces.length > 0) showTrace(0);
for (const table of [byId("regions"), byId("plane")]) table.addEventListener("click", (event) => event.target.closest("a") && scrollTo(0, 0));
// A browser may put old values back into the controls when it returns to the page.
for (const event of ["hashchange", "pageshow"]) addEventListener(event, showAddress);
showAddress();
