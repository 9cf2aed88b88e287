// The words, tables and downloads around the charts.

const RANGE_NOTES = {
  tested: "The shaded range is sized so that it held about 80% of places of this size when the model was tested on past censuses, and is widened for the years ahead. It takes the scenario's national total as right.",
  drawn: "The shaded range holds the middle 80% of many paths of fertility, mortality and migration, drawn around this scenario. It leaves out changes in where people move within Ireland.",
  none: "No range is estimated for this place. Its county has one.",
};
const rangeBasis = ({ scenario, place }) => (!hasRange(scenario, place) ? "none" : place.level === "authority" || isSmall(place.level) ? "tested" : "drawn");

function placeButton(place, label, choose) {
  const button = element("button", { type: "button", class: "link" }, label);
  button.addEventListener("click", () => choose(place));
  return button;
}

function story(view) {
  const { place, year } = view;
  const [before, now] = [YEARS[0], year].map((each) => valueOf({ ...view, year: each }, "population", place));
  if (year === YEARS[0]) return `The projection starts from ${whole(before)} usual residents in April ${year}.`;
  const under = `Under ${SCENARIOS[view.scenario].name}, the population`;
  if (Math.abs(now - before) <= 0.005 * before) return `${under} is about the same in ${year} as in ${YEARS[0]}.`;
  const grows = now > before;
  const [births, deaths, internal, abroad] = changes(view).map((part) => part.people);
  const causes = [
    [births + deaths, grows ? "more births than deaths" : "more deaths than births"],
    [internal, `moves ${grows ? "from" : "to"} elsewhere in Ireland`],
    [abroad, grows ? "migration from abroad" : "emigration"],
  ].sort((a, b) => (grows ? b[0] - a[0] : a[0] - b[0]));
  return `${under} ${grows ? "grows" : "falls"} from ${whole(before)} in ${YEARS[0]} to ${people(now, year)} in ${year}. The largest cause is ${causes[0][1]}.`;
}

function showPlace(view, choose) {
  const { place, year } = view;
  document.title = `${fullName(place)}: population to ${YEARS.at(-1)}`;
  const above = place.above.filter((each) => !each.repeatsCounty);
  $("trail").replaceChildren(...above.map((each) => placeButton(each, fullName(each), choose)));
  $("place-name").textContent = fullName(place);
  $("place-kind").textContent = [kindAndPlace(place), place.irish].filter(Boolean).join(" · ");
  $("story").textContent = story(view);
  $("range-note").textContent = RANGE_NOTES[rangeBasis(view)];

  const text = (key, at = view, where = place) => measureText(MEASURES[key], measured(at, MEASURES[key], where), at.year);
  const atStart = (key) => `${text(key, { ...view, year: YEARS[0] })} in ${YEARS[0]}`;
  const range = RANGE_COLUMNS.map((column) => people(valueOf(view, column, place), year)).join(" to ");
  const compared = place.parent ? `Ireland ${text("growth", view, PLACES[0])}` : `${signed(bearable(changes(view).reduce((sum, part) => sum + part.people, 0)))} people`;
  const tiles = [
    ["population", `People in ${year}`, hasRange(view.scenario, place) && year > YEARS[0] ? `80% range\n${range}` : ""],
    ["growth", `Since ${YEARS[0]}`, compared],
    ["older", MEASURES.older.label, atStart("older")],
    ["children", MEASURES.children.label, atStart("children")],
  ];
  const tile = ([key, label, beside]) =>
    element("div", { id: `tile-${key}` }, element("dt", {}, label), element("dd", {}, element("span", {}, text(key)), element("small", {}, beside)));
  $("tiles").replaceChildren(...tiles.map(tile));
}

function showFacts(view) {
  const { place, year, scenario, other } = view;
  const compared = other >= 0 && other !== scenario;
  const headers = [YEARS[0], ...[scenario, ...(compared ? [other] : [])].map((at) => `${year}, ${SCENARIOS[at].name}`), ...(compared ? ["Difference"] : [])];
  const value = (column, changes) => (valueOf({ ...view, ...changes }, column, place) < 0 ? NaN : valueOf({ ...view, ...changes }, column, place));
  const row = ([column, label]) => {
    const [own, others] = [value(column, {}), compared && value(column, { scenario: other })];
    const cells = [whole(value(column, { year: YEARS[0] })), people(own, year), ...(compared ? [people(others, year), signed(bearable(others - own))] : [])];
    return element("tr", {}, element("th", { scope: "row" }, label), ...cells.map((text) => element("td", {}, text)));
  };
  $("facts").replaceChildren(
    element("thead", {}, element("tr", {}, element("td", {}), ...headers.map((text) => element("th", { scope: "col" }, text)))),
    element("tbody", {}, ...Object.entries(FACTS).map(row)),
  );
}

function showLegend({ measure: key, year, level }) {
  const { label, unit, breaks, colours, classes } = MEASURES[key];
  $("legend-title").textContent = `${label} in ${year}, ${unit}${level === "town" ? ". Towns are circles, sized by their people and placed roughly" : ""}`;
  const edge = (value) => (value >= 1000 ? `${value / 1000}k` : whole(value));
  const step = (colour, at) =>
    element("li", { style: `--colour: ${colour}`, title: classes[at] },
      element("span", { "aria-hidden": true }, at ? edge(breaks[at - 1]) : ""),
      element("span", { class: "unseen" }, classes[at]));
  $("legend").replaceChildren(...colours.map(step));
}

/** The places of the map's level. Of the many small ones, only those in or beside the chosen place are listed. */
function showRanking(view, choose) {
  const measure = MEASURES[view.measure];
  const inside = (outer) => AT_LEVEL[view.level].filter((place) => place.above.includes(outer));
  const around = ["ed", "town", "lea"].includes(view.level) ? [...view.place.above, view.place] : [PLACES[0]];
  const outer = around.findLast((place) => !place.repeatsCounty && inside(place).length);
  const rows = inside(outer).map((place) => ({ place, value: measured(view, measure, place) }));
  const order = view.lowestFirst ? 1 : -1;
  rows.sort((a, b) => Number.isNaN(a.value) - Number.isNaN(b.value) || order * (a.value - b.value));
  $("ranking-title").textContent = `${LEVEL_WORDS[view.level][1]} in ${outer.level === "region" ? "the " : ""}${fullName(outer)}`;
  $("ranking-people").textContent = `People in ${view.year}`;
  $("ranking-measure").textContent = measure.label;
  $("order").textContent = view.lowestFirst ? "Lowest first ↑" : "Highest first ↓";
  const row = ({ place, value }, rank) =>
    element("tr", place === view.place ? { "aria-current": true } : {},
      element("td", {}, whole(rank + 1)),
      element("th", { scope: "row" }, placeButton(place, place.name, choose), element("small", {}, (outer.county ? place.hint : whereabouts(place)) ?? "")),
      element("td", {}, people(valueOf(view, "population", place), view.year)),
      element("td", {}, measureText(measure, value, view.year), element("span", { class: "swatch", style: `--colour: ${colourOf(measure, value)}` })));
  const shown = rows.flatMap((each, rank) => (rank < view.rows || each.place === view.place ? [row(each, rank)] : []));
  $("ranking-rows").replaceChildren(...shown);
  $("more").hidden = rows.length <= view.rows;
  $("more").textContent = `Show more of the ${whole(rows.length)}`;
}

function download({ place, scenario }, suffix, header, rows) {
  const name = SCENARIOS[scenario].name;
  const isArea = ["authority", "ed"].includes(place.level);
  const labels = [name, place.level, isArea ? place.id : (place.placeId ?? ""), place.census ?? place.name, place.county?.name ?? ""];
  const table = [["scenario", "level", "area_id", "name", "county", ...header], ...rows.map((row) => [...labels, ...row])];
  const address = URL.createObjectURL(new Blob([csvText(table)], { type: "text/csv;charset=utf-8" }));
  const stem = plain(`${fullName(place)} ${place.level === "ed" ? place.county.name : ""} ${name} ${suffix}`);
  element("a", { href: address, download: `${stem.replaceAll(" ", "-")}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

async function downloadYears(view) {
  await load(MODEL.columns.map((column) => `${view.scenario}/${column}`));
  const [population, ...others] = MODEL.columns;
  const columns = [population, ...RANGE_COLUMNS, ...others];
  const basis = { tested: "back-test errors", drawn: "drawn paths", none: "" }[rangeBasis(view)];
  const cell = (year, column) => {
    const value = valueOf({ ...view, year }, column, view.place);
    return value < 0 && !column.startsWith("net_") ? "" : value;
  };
  const rows = YEARS.map((year) => [year, ...columns.map((column) => cell(year, column)), basis]);
  download(view, "", ["year", ...columns, "range_basis"], rows);
}

function downloadAges(view) {
  const rows = pyramidYears(view.place).flatMap((year) =>
    pyramid(view.scenario, view.place, year).flatMap((bands, sex) =>
      bands.map((people, band) => [year, "FM"[sex], MODEL.bands[band], band + 1 < bands.length ? MODEL.bands[band + 1] - 1 : "", people]),
    ),
  );
  download(view, "ages", ["year", "sex", "age_from", "age_to", "population"], rows);
}
