// The chosen place's figures as files that can be passed on without the page.

function csvText(rows) {
  const cell = (value) => {
    if (typeof value === "number") return String(value);
    const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value; // or a spreadsheet would run it
    return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return `\ufeff${rows.map((row) => row.map(cell).join(",")).join("\r\n")}\r\n`; // the mark tells Excel of fadas
}

/** No two places share one. */
function fileStem(place) {
  const stem = (each) => (each.stem ??= plain(isSmall(each.level) ? `${each.name} ${each.level} ${each.county.name}` : fullName(each)));
  const own = stem(place);
  const twins = PLACES.filter((each) => stem(each) === own);
  return twins.length > 1 ? `${own} ${place.number ?? twins.indexOf(place) + 1}` : own;
}

/** The first row's last cell holds what the page says around the figures. */
function download(view, suffix, header, rows, ...notes) {
  const { place } = view;
  const { name, description } = SCENARIOS[view.scenario];
  const isArea = ["authority", "ed"].includes(place.level);
  const labels = [name, place.level, isArea ? place.id : (place.placeId ?? ""), place.census ?? place.name, place.county?.name ?? ""];
  const { notices, untested, source } = MODEL.words;
  const scenario = `A projection under the scenario ${name}${description ? ` (${description})` : ""}. Years end in April.`;
  const cautions = [scenario, ...notices, startNote(place), ...notes, untested, source].join(" ");
  const table = [
    ["scenario", "level", "area_id", "name", "county", ...header, "notes"],
    ...rows.map((row, at) => [...labels, ...row, at ? "" : cautions]),
  ];
  const address = URL.createObjectURL(new Blob([csvText(table)], { type: "text/csv;charset=utf-8" }));
  element("a", { href: address, download: `${plain(`${fileStem(place)} ${name} ${suffix}`).replaceAll(" ", "-")}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

async function downloadYears(view) {
  await load(MODEL.columns.map((column) => `${view.scenario}/${column}`));
  const [population, ...others] = MODEL.columns;
  const columns = [population, ...RANGE_COLUMNS, ...others];
  const basis = { drawn: "drawn paths", none: "" }[rangeKind(view)] ?? "back-test errors";
  const cell = (year, column) => {
    const value = valueOf({ ...view, year }, column, view.place);
    const isMissing = FLOWS.includes(column) ? year === YEARS[0] : value < 0; // the first year has no year before it
    return isMissing ? "" : value;
  };
  const rows = YEARS.map((year) => [year, ...columns.map((column) => cell(year, column)), basis]);
  download(view, "", ["year", ...columns, "range_basis"], rows, rangeNote(view));
}

function downloadAges(view) {
  const rows = pyramidYears(view.place).flatMap((year) =>
    pyramid(view.scenario, view.place, year).flatMap((bands, sex) =>
      bands.map((people, band) => [year, "FM"[sex], MODEL.bands[band], band + 1 < bands.length ? MODEL.bands[band + 1] - 1 : "", people]),
    ),
  );
  download(view, "ages", ["year", "sex", "age_from", "age_to", "population"], rows);
}
