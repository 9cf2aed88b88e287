// Numbers and names as people read them. Names only ever enter the document as text.

const formatter = (digits, signDisplay) => {
  const form = new Intl.NumberFormat("en-IE", { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay });
  return (value) => (Number.isNaN(value) ? "–" : form.format(value).replace("-", "−"));
};
const whole = formatter(0, "negative");
const signed = formatter(0, "exceptZero");
const tenths = formatter(1, "auto");
const signedTenths = formatter(1, "exceptZero");

/** As `bearable` in about.py: three figures at most, and no finer than tens, or fives under a hundred. */
function bearable(value) {
  const size = Math.abs(value);
  const step = size < 100 ? 5 : 10 ** Math.max(Math.floor(Math.log10(size)) - 2, 1);
  return Math.sign(value) * Math.floor(size / step + 0.5) * step + 0;
}

/** The first year is a count, and the rest are projections. */
const people = (value, year) => whole(year === YEARS[0] ? value : bearable(value));

function measureText({ kind, unit }, value, year) {
  const number = { count: (count) => people(count, year), share: tenths }[kind]?.(value) ?? signedTenths(value);
  return unit.startsWith("%") && !Number.isNaN(value) ? `${number}%` : number;
}

/** By the figure as it is shown, so that "20.0%" is never in the class below 20. */
function colourOf({ kind, breaks, colours }, value, year) {
  if (Number.isNaN(value)) return COLOURS.none;
  const shown = kind !== "count" ? (Math.sign(value) * Math.round(Math.abs(value) * 10)) / 10 : year === YEARS[0] ? Math.round(value) : bearable(value);
  return colours[breaks.filter((edge) => shown >= edge).length];
}

const LEVEL_WORDS = Object.fromEntries(MODEL.levels.map(([level, ...words]) => [level, words]));

function plain(text) {
  const letters = text.normalize("NFKD").replace(/[\p{M}'’]/gu, "").toLowerCase();
  return (letters.match(/[\p{L}\p{N}]+/gu) ?? []).join(" ");
}

function fullName({ level, name }) {
  return { county: `County ${name}`, region: `${name} region` }[level] ?? name;
}

/** What tells a place from others of its name. */
function whereabouts(place) {
  if (!isSmall(place.level)) return "";
  const { parent, county } = place;
  const authority = parent.name.startsWith(county.name) ? "" : parent.name;
  const wider = parent.name.endsWith(" City") ? parent.name : `Co. ${county.name}`;
  return [place.hint, authority, wider].filter(Boolean).join(", ");
}

function kindAndPlace(place) {
  return [LEVEL_WORDS[place.level][0], whereabouts(place)].filter(Boolean).join(" · ");
}

function otherNames({ name, irish, district }) {
  return [irish && plain(irish) !== plain(name) && irish, district && `includes ${district}`].filter(Boolean);
}

const bandLabel = (start, at, bands) => (at + 1 < bands.length ? `${start}–${bands[at + 1] - 1}` : `${start}+`);

/** Plotly reads a little HTML in its labels. */
const forPlotly = (text) => text.replace(/[&<>]/g, (mark) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;" })[mark]);

function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}
