// The places' outlines, in ITM metres, and which of them lie at a point.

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

const centreOf = ({ box }) => [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];

/** In pixels. From afar, a town is drawn larger than life. */
function townRadius({ box }, metresPerPixel) {
  const metres = (box[2] - box[0]) / 2;
  return Math.max(metres / metresPerPixel, Math.min(2.6 + metres / 800, 13));
}

/** The towns within `reach` pixels of a point, nearest first; or the other places around it, smallest first. */
function placesAt(level, [east, north], metresPerPixel, reach) {
  if (level !== "town") {
    const extent = ({ box }) => (box[2] - box[0]) * (box[3] - box[1]);
    return AT_LEVEL[level].filter((place) => contains(place, east, north)).sort((a, b) => extent(a) - extent(b));
  }
  const pixels = (town) => Math.hypot(centreOf(town)[0] - east, centreOf(town)[1] - north) / metresPerPixel;
  const gap = (town) => Math.max(pixels(town) - townRadius(town, metresPerPixel), 0);
  return AT_LEVEL.town.filter((town) => town.rings.length && gap(town) <= reach).sort((a, b) => gap(a) - gap(b) || pixels(a) - pixels(b));
}
