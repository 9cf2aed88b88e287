// The map, in ITM metres. Plotly fills one trace for each colour, which pans and recolours far faster than
// its geographic choropleth does with thousands of polygons, and needs no WebGL.

const NARROWEST = 1500; // metres across
const CLICK_SLOP = 6; // pixels

async function loadShapes() {
  const names = ["rings", "points", "x", "y"].map((name) => `map/${name}`);
  await load(names);
  const [ringCounts, pointCounts, xs, ys] = names.map((name) => blocks.get(name));
  let [ring, start] = [0, 0];
  for (const place of PLACES) {
    const box = (place.box = [Infinity, Infinity, -Infinity, -Infinity]);
    place.rings = Array.from({ length: ringCounts[place.index] }, () => {
      const end = start + pointCounts[ring++];
      const [x, y] = [xs.subarray(start, end), ys.subarray(start, end)];
      for (; start < end; start++) widen(box, xs[start], ys[start]);
      return { x, y };
    });
    if (place.rings.length) for (const corner of [0, 2]) widen(PLACES[0].box, box[corner], box[corner + 1]);
  }
}

function widen(box, x, y) {
  box[0] = Math.min(box[0], x);
  box[1] = Math.min(box[1], y);
  box[2] = Math.max(box[2], x);
  box[3] = Math.max(box[3], y);
}

function contains({ box, rings }, px, py) {
  if (px < box[0] || py < box[1] || px > box[2] || py > box[3]) return false;
  let inside = false;
  for (const { x, y } of rings) {
    for (let i = 1; i < x.length; i++) {
      const crosses = y[i] > py !== y[i - 1] > py;
      if (crosses && px < x[i] + ((py - y[i]) * (x[i - 1] - x[i])) / (y[i - 1] - y[i])) inside = !inside;
    }
  }
  return inside;
}

/** All the rings of some places as one trace, with a gap after each, less the points closer than `step`. */
function outlines(places, step, style) {
  const [east, north] = [[], []];
  for (const { x, y } of places.flatMap((place) => place.rings)) {
    for (let i = 0, kept = 0; i < x.length; i++) {
      if (i && i + 1 < x.length && Math.abs(x[i] - x[kept]) + Math.abs(y[i] - y[kept]) < step) continue;
      east.push(x[i]);
      north.push(y[i]);
      kept = i;
    }
    east.push(NaN);
    north.push(NaN);
  }
  return { type: "scatter", mode: "lines", hoverinfo: "skip", x: new Float64Array(east), y: new Float64Array(north), ...style };
}

/** A camera is [east, north, metres across the map's shorter side]. */
function cameraOn(place) {
  const [west, south, east, north] = (place.rings.length ? place : PLACES[0]).box;
  const { clientWidth: width, clientHeight: height } = $("map");
  const fit = Math.max((east - west) / width, (north - south) / height) * Math.min(width, height);
  const withSurroundings = { state: fit * 1.06, ed: Math.max(fit * 5, 8000), town: Math.max(fit * 3, 30000) }[place.level] ?? fit * 1.3;
  return [(west + east) / 2, (south + north) / 2, withSurroundings];
}

class PlaceMap {
  constructor({ choose, moved }) {
    Object.assign(this, { choose, moved, node: $("map") });
  }

  get metresPerPixel() {
    return this.camera[2] / Math.min(this.node.clientWidth, this.node.clientHeight);
  }

  async draw(view) {
    const isFirst = !this.view;
    this.view = view;
    this.camera = view.camera ?? cameraOn(view.place);
    const { clientWidth: width, clientHeight: height } = this.node;
    const axis = (centre, pixels) => ({
      visible: false,
      range: [-1, 1].map((side) => centre + (side * pixels * this.metresPerPixel) / 2),
    });
    const path = view.place.rings.map(({ x, y }) => `M${Array.from(x, (east, i) => `${east},${y[i]}`).join("L")}Z`).join("");
    const outline = (color, width) => ({ type: "path", path, line: { color, width } });
    const layout = {
      width, height, margin: { l: 0, r: 0, t: 0, b: 0 }, showlegend: false, dragmode: "pan", hovermode: false,
      paper_bgcolor: "rgba(0,0,0,0)", plot_bgcolor: "rgba(0,0,0,0)",
      xaxis: axis(this.camera[0], width),
      yaxis: { ...axis(this.camera[1], height), scaleanchor: "x" },
      shapes: path ? [outline("#fff", 5), outline("#c2005a", 2.5)] : [],
    };
    await Plotly.react(this.node, this.traces(view), layout, { ...PLOT_CONFIG, responsive: false, scrollZoom: true });
    this.describe(view.place);
    if (isFirst) this.listen();
  }

  /** What lies in the frame, or one drag away from it. */
  traces(view) {
    const [[x, y], pixel] = [this.camera, this.metresPerPixel];
    const reach = 1.5 * pixel * Math.max(this.node.clientWidth, this.node.clientHeight);
    const near = (level) =>
      AT_LEVEL[level].filter(({ box }) => box[0] < x + reach && box[2] > x - reach && box[1] < y + reach && box[3] > y - reach);
    const measure = MEASURES[view.measure];
    const classes = new Map([...measure.colours, COLOURS.none].map((colour) => [colour, []]));
    for (const place of near(view.level)) classes.get(colourOf(measure, measured(view, measure, place))).push(place);
    // From afar, an edge in the fill's own colour hides the cracks that dropped points leave.
    const edge = (fill) => ({ color: pixel > 350 ? fill : "rgba(28,37,48,0.45)", width: 0.6, simplify: false });
    const step = 1.6 * pixel;
    const fills = [...classes].map(([fillcolor, places]) => outlines(places, step, { fill: "toself", fillcolor, line: edge(fillcolor) }));
    const line = { color: "rgba(28,37,48,0.7)", width: pixel > 350 ? 0.7 : 1.3, simplify: false };
    // Towns and a user's places need not cover the land.
    const land = isSmall(view.level) && view.level !== "ed" ? [outlines(near("county"), step, { fill: "toself", fillcolor: "#fff", line })] : [];
    return [...land, ...fills, outlines(near(view.level === "ed" ? "county" : view.level), step, { line })];
  }

  describe(place) {
    const measure = MEASURES[this.view.measure];
    const value = element("strong", {}, measureText(measure, measured(this.view, measure, place), this.view.year));
    $("readout").replaceChildren(`${fullName(place)} `, value, element("small", {}, whereabouts(place)));
  }

  /** The point under a pointer, in metres. */
  pointAt({ clientX, clientY }) {
    const { left, top, width, height } = this.node.parentNode.getBoundingClientRect();
    const [east, north] = [clientX - left - width / 2, top + height / 2 - clientY];
    return [this.camera[0] + east * this.metresPerPixel, this.camera[1] + north * this.metresPerPixel];
  }

  placeAt([east, north]) {
    return AT_LEVEL[this.view.level].find((place) => contains(place, east, north));
  }

  zoom(factor, [east, north] = this.camera) {
    const [x, y, across] = this.camera;
    const ratio = Math.min(Math.max(across / factor, NARROWEST), 2 * cameraOn(PLACES[0])[2]) / across;
    this.move([east + (x - east) * ratio, north + (y - north) * ratio, across * ratio]);
  }

  move(camera) {
    this.camera = camera;
    this.moved(camera);
  }

  pick(point) {
    const place = this.placeAt(point);
    if (place) this.choose(place, this.camera);
  }

  listen() {
    const { node } = this;
    node.on("plotly_relayout", () => {
      const [x, y] = [node.layout.xaxis.range, node.layout.yaxis.range];
      this.move([(x[0] + x[1]) / 2, (y[0] + y[1]) / 2, Math.min(x[1] - x[0], y[1] - y[0])]);
    });
    node.addEventListener("pointermove", (event) => {
      if (!event.buttons) this.describe(this.placeAt(this.pointAt(event)) ?? this.view.place);
    });
    node.addEventListener("pointerleave", () => this.describe(this.view.place));
    let pressed;
    node.addEventListener("pointerdown", (event) => {
      pressed = event.isPrimary && event.button === 0 && event;
      node.focus({ preventScroll: true, focusVisible: false });
    });
    // On the window, because Plotly covers the page while a button is down.
    addEventListener("pointerup", (event) => {
      if (pressed && distance(event, pressed) < CLICK_SLOP) this.pick(this.pointAt(event));
      pressed = null;
    });
    // A plain wheel scrolls the page until the map has been clicked or focused.
    node.parentNode.addEventListener(
      "wheel",
      (event) => event.ctrlKey || node.parentNode.contains(document.activeElement) || event.stopPropagation(),
      { capture: true, passive: true },
    );
    node.addEventListener("keydown", (event) => this.onKey(event));
    $("zoom-in").addEventListener("click", () => this.zoom(2));
    $("zoom-out").addEventListener("click", () => this.zoom(0.5));
    $("zoom-all").addEventListener("click", () => this.move(cameraOn(PLACES[0])));
    this.listenForPinches();
  }

  onKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const [x, y, across] = this.camera;
    const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
    const factor = { "+": 2, "=": 2, "-": 0.5 }[event.key];
    if (way) this.move([x + (way[0] * across) / 12, y + (way[1] * across) / 12, across]);
    else if (factor) this.zoom(factor);
    else if (event.key === "Enter") this.pick(this.camera);
    else return;
    event.preventDefault();
  }

  /** Plotly's x-y plots pan under one finger but do not zoom under two. */
  listenForPinches() {
    const { node } = this;
    let pinch;
    const on = (type, act) => node.parentNode.addEventListener(type, act, { capture: true, passive: false });
    on("touchstart", (event) => {
      if (event.touches.length !== 2) return;
      const [a, b] = event.touches;
      const middle = { clientX: (a.clientX + b.clientX) / 2, clientY: (a.clientY + b.clientY) / 2 };
      const { left, top } = node.getBoundingClientRect();
      node.style.transformOrigin = `${middle.clientX - left}px ${middle.clientY - top}px`;
      pinch = { span: distance(a, b), centre: this.pointAt(middle), factor: 1 };
      event.stopPropagation();
    });
    on("touchmove", (event) => {
      if (!pinch || event.touches.length !== 2) return;
      pinch.factor = distance(...event.touches) / pinch.span;
      node.style.transform = `scale(${pinch.factor})`;
      event.stopPropagation();
      event.preventDefault();
    });
    for (const type of ["touchend", "touchcancel"]) {
      on(type, () => {
        const ended = pinch;
        pinch = null;
        node.style.transform = "";
        if (ended) setTimeout(() => this.zoom(ended.factor, ended.centre)); // after Plotly ends its own drag
      });
    }
  }
}

const distance = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
