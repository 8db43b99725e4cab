// The table and the chart of all regions.
const overview = data.overview;
const runsOf = new Map();
for (const row of overview.rows) runsOf.set(row.number, (runsOf.get(row.number) ?? 0) + 1);
const nameOf = (row) => (runsOf.get(row.number) > 1 ? `${row.title}, ${row.shown}` : row.title);
const COLUMNS = [
  { heading: "Region", key: (row) => row.number },
  { heading: "Run", key: (row) => row.shown },
  { heading: "HARP", key: (row) => row.harp || null },
  { heading: "Start, UTC", key: (row) => row.start, text: (row) => row.start.replace("T", " ") },
  { heading: "Hours", key: (row) => row.hours, text: (row) => show(row.hours) },
  { heading: "Coverage", key: (row) => row.coverage, text: (row) => Math.floor(100 * row.coverage + 1e-6) + "%" },
  { heading: "Latitude", key: (row) => row.lat, text: (row) => row.lat?.toFixed(1) },
  { heading: "Peak flux, Mx", key: (row) => row.flux, text: (row) => show(row.flux) },
  ...(data.hasFlares ? [{ heading: "Flares", key: (row) => row.flares }, { heading: "Largest", key: (row) => row.largest[1] || null, text: (row) => row.largest[0] || null }] : []),
  ...overview.headings.map((heading, k) => ({ heading, key: (row) => row.sums[k][0], text: (row) => withError(row.sums[k]) })),
];

function showTable(sorted = COLUMNS[0], sign = 1) {
  const table = cleared("regions");
  const head = add(add(table, "thead"), "tr");
  for (const column of COLUMNS) {
    const cell = add(head, "th", "", column === sorted ? { "aria-sort": sign > 0 ? "ascending" : "descending" } : {});
    add(cell, "button", column.heading);
    cell.addEventListener("click", () => showTable(column, column === sorted ? -sign : 1));
  }
  // Empty cells come last, whichever way the others run.
  const order = (a, b) => (a === null) - (b === null) || sign * ((a > b) - (a < b));
  const body = add(table, "tbody");
  for (const row of [...overview.rows].sort((a, b) => order(sorted.key(a), sorted.key(b)))) {
    const line = addRow(body, ["", ...COLUMNS.slice(1).map((column) => (column.text ?? column.key)(row) ?? "–")]);
    add(line.cells[0], "a", row.title, { href: addressOf(row) });
  }
}

// A logarithmic axis between two places, with whole decades at its ends.
function logAxis(values, from, to) {
  const low = Math.floor(Math.log10(Math.min(...values)));
  const high = Math.max(Math.ceil(Math.log10(Math.max(...values))), low + 1);
  const step = Math.ceil((high - low) / 8);
  const at = (value) => from + ((to - from) * (Math.log10(value) - low)) / (high - low);
  return { at, powers: Array.from({ length: Math.floor((high - low) / step) + 1 }, (_, k) => low + k * step) };
}

function showScatter() {
  const points = overview.rows.map((row) => ({ row, helicity: row.sums[0][0], energy: row.sums[1][0] })).filter((point) => point.helicity && point.energy);
  byId("scatter").hidden = points.length === 0;
  if (points.length === 0) return;
  const [left, top, right, bottom] = [64, 10, 540, 330];
  const svg = add(byId("plane"), "svg", "", { viewBox: "0 0 560 376", role: "img", "aria-label": "Open helicity against free energy" });
  const x = logAxis(points.map((point) => Math.abs(point.energy)), left, right);
  const y = logAxis(points.map((point) => Math.abs(point.helicity)), bottom, top);
  for (const power of x.powers) {
    add(svg, "line", "", { class: "rule", x1: x.at(10 ** power), x2: x.at(10 ** power), y1: top, y2: bottom });
    add(svg, "text", "10" + raised(power), { x: x.at(10 ** power), y: bottom + 18, "text-anchor": "middle" });
  }
  for (const power of y.powers) {
    add(svg, "line", "", { class: "rule", x1: left, x2: right, y1: y.at(10 ** power), y2: y.at(10 ** power) });
    add(svg, "text", "10" + raised(power), { x: left - 6, y: y.at(10 ** power) + 4, "text-anchor": "end" });
  }
  add(svg, "text", "|Free energy|, erg", { x: (left + right) / 2, y: bottom + 40, "text-anchor": "middle" });
  add(svg, "text", "|Open helicity|, Mx²", { transform: `translate(14 ${(top + bottom) / 2}) rotate(-90)`, "text-anchor": "middle" });
  for (const { row, helicity, energy } of points) {
    const link = add(svg, "a", "", { href: addressOf(row) });
    add(link, "title", `${nameOf(row)}: ${show(helicity)} Mx², ${show(energy)} erg${row.flares ? `, ${count(row.flares, "flare")}` : ""}`);
    const kind = `${helicity > 0 ? "positive" : "negative"}${energy < 0 ? " lost" : ""}`;
    add(link, "circle", "", { class: kind, cx: x.at(Math.abs(energy)), cy: y.at(Math.abs(helicity)), r: row.flares ? 6 : 3.5 });
  }
}

function showOverview() {
  if (byId("regions").rows.length > 0) return;
  byId("surveyed").textContent = count(runsOf.size, "region");
  byId("flared").hidden = !data.hasFlares;
  for (const warning of data.warnings) add(byId("surveyWarnings"), "li", warning);
  showScatter();
  showTable();
}
