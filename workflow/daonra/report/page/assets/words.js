// Numbers and names as people read them. Names only ever enter the document as text.

const formatter = (digits, signDisplay) => {
  const form = new Intl.NumberFormat("en-IE", { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay });
  return (value) => (Number.isNaN(value) ? "–" : form.format(value).replace("-", "−"));
};
const whole = formatter(0, "auto");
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
  const number = { count: (count) => people(count, year), share: tenths, flow: signedTenths }[kind](value);
  return unit.startsWith("%") && !Number.isNaN(value) ? `${number}%` : number;
}

const LEVEL_WORDS = Object.fromEntries(MODEL.levels.map(([level, ...words]) => [level, words]));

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

const bandLabel = (start, at, bands) => (at + 1 < bands.length ? `${start}–${bands[at + 1] - 1}` : `${start}+`);

/** Plotly reads a little HTML in its labels. */
const forPlotly = (text) => text.replace(/[&<>]/g, (mark) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;" })[mark]);

function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

function csvText(rows) {
  const cell = (value) => {
    if (typeof value === "number") return String(Number(value.toFixed(4)));
    const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value; // or a spreadsheet would run it
    return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return `\ufeff${rows.map((row) => row.map(cell).join(",")).join("\r\n")}\r\n`; // the mark tells Excel of fadas
}
