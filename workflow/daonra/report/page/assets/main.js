// The view, its place in the address, and the controls that change it.

const FIRST_ROWS = MODEL.hasMap ? 8 : 31;
const PLAY_PAUSE = 250; // milliseconds between years

function viewInAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  const oneOf = (name, valid, otherwise = valid[0]) => valid.find((each) => String(each) === given.get(name)) ?? otherwise;
  const names = SCENARIOS.map((scenario) => scenario.name);
  const camera = given.get("map")?.split("_").map(Number);
  return {
    place: PLACES.find((place) => place.id === given.get("place")) ?? PLACES[0],
    scenario: names.indexOf(oneOf("scenario", names)),
    other: names.indexOf(given.get("versus")),
    year: oneOf("year", YEARS, YEARS.at(-1)),
    measure: oneOf("measure", Object.keys(MEASURES)),
    level: oneOf("level", [...$("level").options].map((option) => option.value)),
    camera: camera?.length === 3 && camera.every((metres) => metres > 0 && metres < 1e7) ? camera : null,
    lowestFirst: false,
    rows: FIRST_ROWS,
  };
}

function addressOf({ place, scenario, other, year, measure, level, camera }) {
  const parts = new URLSearchParams({ place: place.id, scenario: SCENARIOS[scenario].name, year, measure, level });
  if (other >= 0) parts.set("versus", SCENARIOS[other].name);
  if (camera) parts.set("map", camera.map(Math.round).join("_"));
  return `#${parts}`;
}

let view = viewInAddress();
let [drawn, drawing, addressTimer] = [{}, null, 0];

const map = MODEL.hasMap && new PlaceMap({ choose: (place, camera) => change({ place, camera }), moved: (camera) => change({ camera }) });

/** A new place is a step in the browser's history; any other change replaces the present step. */
function change(changes) {
  const before = view;
  view = { ...view, ...changes };
  clearTimeout(addressTimer);
  if (view.place !== before.place) history.pushState(null, "", addressOf(view));
  else addressTimer = setTimeout(() => history.replaceState(null, "", addressOf(view)), 100); // browsers ration these
  return redraw();
}

/** Draw the latest view, skipping any that came and went while the last was being drawn. */
function redraw() {
  drawing ??= (async () => {
    try {
      do {
        const next = view;
        await loadView(next);
        await draw(next, (...keys) => keys.some((key) => next[key] !== drawn[key]));
        drawn = next;
      } while (drawn !== view);
      document.body.dataset.view = addressOf(drawn);
    } finally {
      drawing = null;
    }
  })();
  return drawing;
}

async function draw(next, changed) {
  document.querySelectorAll("#scenarios input")[view.scenario].checked = true;
  $("scenario-description").textContent = SCENARIOS[view.scenario].description;
  for (const control of ["year", "measure", "level", "other"]) $(control).value = view[control];
  $("year-shown").textContent = view.year;
  if (changed("place", "scenario", "year")) {
    showPlace(next, goTo);
    await Promise.all([drawPath(next), drawPyramid(next), drawChange(next)]);
  }
  if (changed("place", "scenario", "other", "year")) showFacts(next);
  if (changed("place", "scenario", "year", "measure", "level", "lowestFirst", "rows")) showRanking(next, goTo);
  if (map) {
    showLegend(next);
    await map.draw(next);
  }
}

async function goTo(place) {
  // A place finer than the map's level would be an outline on a flat colour.
  const level = isSmall(place.level) || LEVELS.indexOf(place.level) > LEVELS.indexOf(view.level) ? place.level : view.level;
  await change({ place, level, camera: null, rows: FIRST_ROWS });
  const heading = $("place-name");
  heading.focus({ preventScroll: true });
  const { top } = heading.getBoundingClientRect();
  if (top < $("controls").offsetHeight || top > innerHeight * 0.6) $("place").scrollIntoView();
}

let playing = null;

function stopPlaying() {
  playing = null;
  $("play").setAttribute("aria-pressed", false);
  $("story").setAttribute("aria-live", "polite");
}

async function play() {
  const turn = (playing = {});
  $("play").setAttribute("aria-pressed", true);
  $("story").setAttribute("aria-live", "off");
  for (const year of YEARS.filter((each) => each > view.year || view.year === YEARS.at(-1))) {
    await Promise.all([change({ year }), new Promise((resume) => setTimeout(resume, PLAY_PAUSE))]);
    if (playing !== turn) return;
  }
  stopPlaying();
}

function listen() {
  const on = (id, type, act) => $(id).addEventListener(type, ({ target }) => act(target.value));
  on("scenarios", "change", (value) => change({ scenario: Number(value) }));
  on("year", "input", (value) => {
    stopPlaying();
    change({ year: Number(value) });
  });
  on("other", "change", (value) => change({ other: Number(value) }));
  on("measure", "change", (measure) => change({ measure }));
  on("level", "change", (level) => change({ level, rows: FIRST_ROWS }));
  on("order", "click", () => change({ lowestFirst: !view.lowestFirst }));
  on("more", "click", () => change({ rows: view.rows * 4 }));
  on("play", "click", () => (playing ? stopPlaying() : play()));
  on("download", "click", () => redraw().then(() => downloadYears(drawn)));
  on("download-ages", "click", () => redraw().then(() => downloadAges(drawn)));
  addEventListener("hashchange", () => {
    clearTimeout(addressTimer);
    view = viewInAddress();
    redraw();
  });
  addEventListener("resize", redraw);
  startSearch(goTo);
}

await Promise.all([map && loadShapes(), loadView(view)]);
listen();
$("status").hidden = true;
await redraw();
