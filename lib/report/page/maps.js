// The four maps of one record. They share one view, which the reader can zoom and move.
// The view is a square in shares of the picture, counted from its top left corner.
const view = { x: 0, y: 0, size: 1 };
const SMALLEST_VIEW = 1 / 32;
const viewers = [];
let mapped;

const percent = (share) => 100 * share + "%";
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const lonAt = (x) => mapped.row.layout.east + (view.x + x * view.size) * (mapped.row.layout.west - mapped.row.layout.east);
const latAt = (y) => mapped.row.layout.north + (view.y + y * view.size) * (mapped.row.layout.south - mapped.row.layout.north);
const turned = (lon) => (mapped.flat || (lon >= 0 && lon <= 360) ? lon : ((lon % 360) + 360) % 360);
const decimals = () => Math.max(0, 3 - Math.floor(Math.log10(mapped.row.layout.north - mapped.row.layout.south) + 0.5));

function ticksBetween(low, high) {
  const decade = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = [1, 2, 5, 10].map((factor) => factor * decade).find((each) => (high - low) / each <= 6);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step);
}

function showTicks(parent, side, from, to, label) {
  parent.replaceChildren();
  for (const tick of ticksBetween(Math.min(from, to), Math.max(from, to)))
    add(parent, "span", String(Number(label(tick).toPrecision(9))).replace("-", "−")).style[side] = percent((tick - from) / (to - from));
}

function showView() {
  const { layout, time } = mapped.row;
  for (const { frame, image, lons, lats, names, key } of viewers) {
    Object.assign(image.style, { width: percent(1 / view.size), height: percent(1 / view.size), left: percent(-view.x / view.size), top: percent(-view.y / view.size) });
    showTicks(lons, "left", lonAt(0), lonAt(1), turned);
    showTicks(lats, "top", latAt(0), latAt(1), (lat) => lat);
    frame.classList.toggle("zoomed", view.size < 1);
    if (key) key.style.width = (frame.clientWidth * layout.key) / view.size + "px";
    names.replaceChildren();
    for (const name of Object.keys(layout).filter((each) => each.startsWith("x/")).map((each) => each.slice(2))) {
      const [x, y] = [(layout["x/" + name] - view.x) / view.size, (layout["y/" + name] - view.y) / view.size];
      if (x < 0 || x > 1 || y > 1 || y < -0.01) continue;
      Object.assign(add(names, "span", name).style, { left: percent(x), top: `max(${percent(y)}, 1.4em)`, translate: `${percent(-clamp(0.5, 4 * x - 3, 4 * x))} -100%` });
    }
  }
  const [east, west, south, north] = [turned(lonAt(0)), turned(lonAt(1)), latAt(1), latAt(0)].map((value) => value.toFixed(decimals()));
  byId("viewed").textContent = `{"name": "my area", "lon": [${east}, ${west}], "lat": [${south}, ${north}], "at": "${time}"}`;
}

// The point (x, y) of the frame stays where it is.
function zoom(factor, x = 0.5, y = 0.5) {
  const size = clamp(view.size / factor, SMALLEST_VIEW, 1);
  moveTo(view.x + x * (view.size - size), view.y + y * (view.size - size), size);
}

function moveTo(x, y, size) {
  Object.assign(view, { x: clamp(x, 0, 1 - size), y: clamp(y, 0, 1 - size), size });
  if (mapped) showView();
}

function listenTo(frame, readout) {
  const placeOf = (event) => {
    const box = frame.getBoundingClientRect();
    return [(event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height];
  };
  let held;
  frame.addEventListener("pointerdown", (event) => {
    held = placeOf(event);
    frame.setPointerCapture(event.pointerId);
  });
  for (const end of ["pointerup", "pointercancel"]) frame.addEventListener(end, () => (held = undefined));
  frame.addEventListener("pointermove", (event) => {
    const [x, y] = placeOf(event);
    if (held) moveTo(view.x + (held[0] - x) * view.size, view.y + (held[1] - y) * view.size, view.size);
    if (held) held = [x, y];
    const [lon, lat] = [turned(lonAt(x)), latAt(y)].map((value) => value.toFixed(decimals()));
    readout.textContent = mapped.flat ? `x ${lon}, y ${lat} km` : `lon ${lon}°, lat ${lat}°`;
  });
  frame.addEventListener("pointerleave", () => (readout.textContent = ""));
  frame.addEventListener("dblclick", (event) => zoom(2, ...placeOf(event)));
  frame.addEventListener("wheel", (event) => {
    if (event.deltaY > 0 && view.size === 1) return; // The page scrolls on.
    event.preventDefault();
    zoom(1.25 ** -clamp(event.deltaY / (event.deltaMode === 0 ? 60 : 2), -1, 1), ...placeOf(event));
  }, { passive: false });
}

function addViewer(legend, flat) {
  const figure = add(byId("maps"), "figure");
  const caption = add(figure, "figcaption", legend.title);
  const grid = add(figure, "div", "", { class: "plot" });
  add(grid, "div", flat ? "y (km)" : "Latitude (degrees)", { class: "upward" });
  const lats = add(grid, "div", "", { class: "ticks lats" });
  const frame = add(grid, "div", "", { class: "frame" });
  const image = add(frame, "img", "", { alt: legend.title, "data-map": legend.name, draggable: "false" });
  const names = add(frame, "div", "", { class: "names" });
  const bar = add(grid, "div", "", { class: "ticks bar" });
  bar.style.backgroundImage = `linear-gradient(${legend.colours})`;
  legend.labels.forEach((label, k) => (add(bar, "span", label).style.top = percent(k / (legend.labels.length - 1))));
  add(grid, "div", legend.unit, { class: "upward" });
  const lons = add(grid, "div", "", { class: "ticks lons" });
  add(grid, "div", flat ? "x (km)" : "Longitude (degrees)", { class: "across" });
  const keys = add(figure, "div", "", { class: "keys" });
  const key = legend.arrow && add(keys, "i", "", { class: "arrow" });
  if (key) add(keys, "span", legend.arrow);
  for (const [colour, level] of legend.contours ?? []) {
    add(keys, "i").style.color = colour;
    add(keys, "span", level);
  }
  listenTo(frame, add(keys, "output"));
  viewers.push({ legend, caption, frame, image, lons, lats, names, key });
}

function prepareMaps(legends, flat, keepsView) {
  cleared("maps");
  viewers.length = 0;
  mapped = undefined;
  for (const legend of legends) addViewer(legend, flat);
  if (!keepsView) moveTo(0, 0, 1);
}

function showMaps(row, flat, subject) {
  mapped = { row, flat };
  const aspect = (row.layout.west - row.layout.east) / (row.layout.north - row.layout.south);
  for (const { legend, caption, frame, image } of viewers) {
    caption.textContent = `${legend.title}. ${subject}`;
    frame.style.aspectRatio = aspect;
    frame.parentElement.style.maxWidth = Math.max(520 * aspect, 120) + 130 + "px";
    image.src = `page/${row.pictures}.${legend.name}.png`;
  }
  showView();
}

byId("zoomIn").addEventListener("click", () => zoom(2));
byId("zoomOut").addEventListener("click", () => zoom(0.5));
byId("zoomAll").addEventListener("click", () => moveTo(0, 0, 1));
addEventListener("resize", () => mapped && showView());
