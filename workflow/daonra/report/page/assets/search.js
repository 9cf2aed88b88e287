// Find a place by its English or Irish name, with or without accents, or by the area and county around it.

const MOST_MATCHES = 40;

function plain(text) {
  const letters = text.normalize("NFKD").replace(/[\p{M}'’]/gu, "").toLowerCase();
  return (letters.match(/[\p{L}\p{N}]+/gu) ?? []).map((word) => (word === "saint" ? "st" : word)).join(" ");
}

let searchIndex;

function findPlaces(query) {
  searchIndex ??= PLACES.filter((place) => !place.repeatsCounty).map((place) => {
    const names = [place.name, fullName(place), place.irish ?? ""].map(plain);
    const setting = plain(`${whereabouts(place)} ${place.level} ${LEVEL_WORDS[place.level][0]} ${place.county ? `co county ${place.county.name}` : ""}`);
    const own = ` ${names.join(" ")}`;
    return { place, names, own, all: `${own} ${setting}`, near: ` ${plain(place.near ?? "")} ${setting}` };
  });
  const wanted = plain(query);
  if (!wanted) return [];
  const words = wanted.split(" ");
  const closeness = ({ place, names, own, all, near }) =>
    [
      names.includes(wanted) || [place.id, place.placeId].includes(query.trim()) || place.numbers?.includes(wanted.replace(/^0+/, "")),
      names.some((name) => name.startsWith(wanted)),
      names.some((name) => name && wanted.startsWith(`${name} `)) && words.every((word) => all.includes(` ${word}`)),
      words.every((word) => all.includes(` ${word}`)) && words.some((word) => own.includes(` ${word}`)),
      own.replaceAll(" ", "").includes(words.join("")),
      words.every((word) => near.includes(` ${word}`)), // a suburb that no ED is named after
    ].findIndex(Boolean);
  const size = (place) => series(0, "population", place)[0];
  return searchIndex
    .map((entry) => ({ place: entry.place, rank: closeness(entry) }))
    .filter(({ rank }) => rank >= 0)
    .sort((a, b) => a.rank - b.rank || size(b.place) - size(a.place))
    .slice(0, MOST_MATCHES)
    .map(({ place }) => place);
}

function startSearch(choose) {
  const [box, list] = [$("search"), $("matches")];
  let [found, active] = [[], 0];

  function open(shown) {
    list.hidden = !shown;
    box.setAttribute("aria-expanded", shown);
    if (!shown || !found.length) box.removeAttribute("aria-activedescendant");
  }

  function highlight(at) {
    active = (at + found.length) % found.length;
    [...list.children].forEach((option, i) => option.setAttribute("aria-selected", i === active));
    box.setAttribute("aria-activedescendant", list.children[active].id);
    list.children[active].scrollIntoView({ block: "nearest" });
  }

  function pick(place) {
    box.value = "";
    open(false);
    choose(place);
  }

  function option(place, at) {
    const irish = place.irish && plain(place.irish) !== plain(place.name) ? ` · ${place.irish}` : "";
    const where = kindAndPlace({ ...place, hint: place.hint || place.near });
    const made = element("li", { role: "option", id: `match-${at}` }, place.name, element("small", {}, where + irish));
    made.addEventListener("click", () => pick(place));
    return made;
  }

  function update() {
    found = findPlaces(box.value);
    const advice = AT_LEVEL.ed
      ? "No place of that name. A suburb can lie in an Electoral Division of another name: try its electoral area."
      : "No place of that name. This page has local authorities, counties and regions.";
    list.replaceChildren(...(found.length ? found.map(option) : [element("li", { role: "alert" }, advice)]));
    open(box.value.trim() !== "");
    if (found.length) highlight(0);
  }

  box.addEventListener("input", update);
  box.addEventListener("focus", update);
  box.addEventListener("blur", () => open(false));
  list.addEventListener("mousedown", (event) => event.preventDefault()); // or the box would close it first
  box.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Escape") open(false);
    else if (step && list.hidden) update();
    else if (list.hidden || !found.length) return;
    else if (step) highlight(active + step);
    else if (event.key === "Enter") pick(found[active]);
    else return;
    event.preventDefault();
  });
  if (document.activeElement === box) update(); // typed while the page was opening
}
