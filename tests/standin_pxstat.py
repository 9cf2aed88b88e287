"""The stand-in's PxStat tables, as JSON-stat 2.0 with the CSO's labels. Trends over time are made up."""

import json

import numpy as np

from daonra.core.geography import AUTHORITIES, REGIONS
from daonra.sources.store import Sources
from standin_census import AGES, REGION_OF_AUTHORITY, SEXES, council, residents

UPDATED = "2024-01-01T11:00:00Z"
YEARS = np.arange(2011, 2024)
SEX_LABELS = ["Both sexes", "Male", "Female"]
CITIZENSHIP_LABELS = [
    "All Countries",
    "Ireland",
    "United Kingdom",
    "EU14 excl Irl (countries in the EU pre 2004 excluding UK & Ireland)",
    "EU15 to EU27 (accession countries joined post 2004)",
    "All countries excluding Ireland,United Kingdom and EU272020",
]
GROWTH = np.interp(YEARS, [2011, 2016, 2022, 2023], [0.885, 0.915, 1, 1.018])
IMMIGRANTS = np.interp(YEARS, [2011, 2019, 2021, 2022, 2023], [55e3, 95e3, 75e3, 110e3, 140e3])
EMIGRANTS = np.interp(YEARS, [2011, 2018, 2022, 2023], [80e3, 52e3, 56e3, 64e3])
MIGRANT_BANDS = [(0, 14), (15, 24), (25, 44), (45, 64), (65, 105)]
# Participation and unemployment, in percent.
LABOUR = {(15, 19): (35, 15), (20, 24): (75, 8), (25, 34): (86, 5), (35, 44): (86, 4), (45, 54): (84, 3)}
LABOUR |= {(55, 59): (76, 3), (60, 64): (61, 3), (65, 105): (14, 2)}


def write_cube(folder, code, units, dimensions, values):
    """`units` maps each statistic to its unit; `values` has the statistic as its first axis, or just one."""
    dimensions = {"Statistic": list(units)} | dimensions
    size = [len(labels) for labels in dimensions.values()]
    ids = ["STATISTIC", *(f"C{number:05}" for number in range(1, len(size)))]
    described = {}
    for id_, (label, categories) in zip(ids, dimensions.items(), strict=True):
        codes = {f"{number:03}": str(category) for number, category in enumerate(categories)}
        described[id_] = {"label": label, "category": {"index": list(codes), "label": codes}}
    statistics = described["STATISTIC"]["category"]
    statistics["unit"] = {key: {"label": units[label]} for key, label in statistics["label"].items()}
    document = {"class": "dataset", "version": "2.0", "label": f"Stand-in {code}", "updated": UPDATED}
    document |= {"id": ids, "size": size, "dimension": described, "role": {"metric": ["STATISTIC"]}}
    document["value"] = [None if np.isnan(v) else v for v in np.reshape(values, size).ravel().tolist()]
    (folder / f"{code}.json").write_text(json.dumps(document | {"extension": {"matrix": code}}))


def _with_totals(values, *axes):
    for axis in axes:
        values = np.concatenate([values.sum(axis=axis, keepdims=True), values], axis=axis)
    return values


def _thousands(values):
    return np.round(values / 1000, 1)


def _single_ages(last):
    return ["All ages", "Under 1 year", "1 year", *(f"{a} years" for a in range(2, last)), _band(last, 105)]


def _band(low, high):
    return f"{low} years and over" if high == 105 else f"{low} - {high} years"


def _in_bands(people, bands):
    return np.stack([people[..., low : high + 1].sum(axis=-1) for low, high in bands], axis=-1)


def _to_99(people):
    return np.rint(_in_bands(people, [*((age, age) for age in range(99)), (99, 105)]))


def _write_population(folder, census):
    regions = np.multiply.outer(GROWTH, residents())
    bands = [*((age, age + 4) for age in range(0, 85, 5)), (85, 105)]
    ages = ["All ages", *(_band(*band) for band in bands)]
    axes = {"Year": YEARS, "Region": ["State", *REGIONS], "Sex": SEX_LABELS, "Age Group": ages}
    values = _thousands(_with_totals(_in_bands(regions, bands), 1, 2, 3))
    write_cube(folder, "PEA04", {"Estimated Population (Persons in April)": "Thousand"}, axes, values)
    axes = {"Year": YEARS, "Sex": SEX_LABELS, "Single Year of Age": _single_ages(99)}
    values = _with_totals(_to_99(regions.sum(axis=1)), 1, 2)
    write_cube(folder, "PEA11", {"Population estimates from 1926": "Number"}, axes, values)
    axes = {"CensusYear": [2022], "Administrative Counties": ["Ireland", *map(council, AUTHORITIES)]}
    axes |= {"Sex": SEX_LABELS, "Single Year of Age": _single_ages(100)}
    write_cube(folder, "FY006A", {"Population": "Number"}, axes, _with_totals(census, 0, 1, 2))


def _write_migration(folder):
    shares = Sources().resource("international_migrants_age_sex").set_index(["sex", "age_from"])
    shares = shares.loc[[(sex, low) for sex in SEXES for low, _ in MIGRANT_BANDS]]
    arriving = np.multiply.outer(IMMIGRANTS, shares["immigrant_share"].to_numpy().reshape(2, -1))
    leaving = np.multiply.outer(EMIGRANTS, shares["emigrant_share"].to_numpy().reshape(2, -1))
    axes = {"Year": YEARS, "Sex": SEX_LABELS, "Age Group": ["All ages", *(_band(*b) for b in MIGRANT_BANDS)]}
    axes["Inward or Outward Flow"] = [
        "Net migration",
        "Emigrants: All destinations",
        "Immigrants: All origins",
    ]
    values = _thousands(_with_totals(np.stack([arriving - leaving, leaving, arriving], axis=-1), 1, 2))
    write_cube(folder, "PEA03", {"Estimated Migration (Persons in April)": "Thousand"}, axes, values)
    people = np.multiply.outer(GROWTH, residents().sum(axis=(0, 2)))
    axes = {"Year": YEARS, "Sex": SEX_LABELS, "Citizenship": CITIZENSHIP_LABELS}
    for code, statistic, totals, percent in [
        ("PEA23", "Estimated Emigration (Persons in April)", leaving.sum(axis=2), [46, 6, 13, 10, 25]),
        ("PEA24", "Estimated Immigration (Persons in April)", arriving.sum(axis=2), [30, 5, 12, 10, 43]),
        ("PEA25", "Estimated Population", people, [86, 2, 2, 5, 5]),
    ]:
        values = _thousands(_with_totals(np.multiply.outer(totals, percent) / 100, 1, 2))
        write_cube(folder, code, {statistic: "Thousand"}, axes, values)
    births, deaths = np.linspace(74e3, 56e3, len(YEARS)), np.linspace(28e3, 35e3, len(YEARS))
    net = IMMIGRANTS - EMIGRANTS
    components = {"Annual births": births, "Annual deaths": deaths, "Natural increase": births - deaths}
    components |= {"Immigrants": IMMIGRANTS, "Emigrants": EMIGRANTS, "Net migration": net}
    components |= {"Population change": births - deaths + net, "Population": people.sum(axis=1)}
    axes, values = {"Component": components, "Year": YEARS}, _thousands(np.array(list(components.values())))
    write_cube(folder, "PEA15", {"Annual Population Change": "Thousand"}, axes, values)


def _write_vital_rates(folder):
    """Returns qx by sex and age, and births per woman by age."""
    qx = Sources().resource("life_table_2016").pivot(index="sex", columns="age", values="qx").loc[list(SEXES)]
    by_year = np.multiply.outer([1.1, 1], qx.to_numpy()).round(6)
    ages = ["Birth", "1 year", *(f"{age} years" for age in qx.columns[2:])]
    axes = {"Year": [2011, 2016], "Sex": SEX_LABELS[1:], "Age x": ages}
    write_cube(folder, "VSA32", {"px": "Probability", "qx": "Rate"}, axes, [(1 - by_year).round(6), by_year])
    rates = Sources().resource("fertility_rates_2022")
    rates = rates.pivot(index="region", columns="age_from", values="births_per_1000_women").loc[list(REGIONS)]
    specific = np.multiply.outer(1 + 0.02 * (2022 - YEARS), np.vstack([rates.mean(), rates])).round(1)
    values = np.full((2, *specific.shape[:2], 8), np.nan)
    values[0, ..., 0], values[1, ..., 1:] = (specific.sum(axis=2) / 200).round(2), specific
    axes = {"Year": YEARS, "NUTS 3 Region": ["Ireland", *REGIONS]}
    axes["Age Group"] = ["All ages", *(_band(age, age + 4) for age in rates.columns)]
    units = {"Total period of fertility rate": "Rate", "Age specific fertility rates": "Rate"}
    write_cube(folder, "VSA104", units, axes, values)
    fertility = np.zeros(len(AGES))
    fertility[15:50] = np.repeat(rates.mean().to_numpy(), 5) / 1000
    return qx.to_numpy()[:, : len(AGES)], fertility


def _write_projections(folder, qx, fertility):
    """A rough cohort projection for the ages, scaled to the published totals."""
    published = Sources().resource("cso_projected_population").query("area == 'State'")
    years, arrivals = np.arange(2022, 2058), np.exp(-(((AGES - 27) / 13) ** 2))
    values = []
    for scenario, net in {"M1": 47e3, "M2": 33e3, "M3": 15e3}.items():
        known = published[published["scenario"] == scenario]
        totals = np.polyval(np.polyfit(known["year"] - 2022, known["population"], 2), years - 2022)
        people = residents().sum(axis=0)
        for step, total in enumerate(totals):
            values.append(_to_99(people * total / people.sum()))
            people = np.roll(people * (1 - qx * 0.98**step), 1, axis=1) + net * arrivals / arrivals.sum() / 2
            people[:, 0] = (
                np.array([0.51, 0.49]) * (people[1] @ fertility) * np.interp(step, [0, 15], [1, 0.85])
            )
    axes = {"Criteria for Projection": [f"Method - M{number}" for number in (1, 2, 3)], "Year": years}
    axes |= {"Sex": SEX_LABELS, "Age": _single_ages(99)}
    units = {"Population Projections based on Census 2022": "Number"}
    write_cube(folder, "PEC19", units, axes, _with_totals(np.array(values), 1, 2))


def _write_labour(folder):
    quarters = [f"{year}Q{quarter}" for year in YEARS for quarter in (1, 2, 3, 4)]
    people = np.multiply.outer(np.repeat(GROWTH, 4), _in_bands(residents().sum(axis=0), LABOUR))
    active, unemployed = np.array(list(LABOUR.values())).T / 100
    force = people * active * np.array([[1.06], [0.94]])
    bands = [*LABOUR, (15, 24), (15, 64), (15, 74), (25, 74), (15, 105)]
    within = np.array([[low <= start <= high for low, high in bands] for start, _ in LABOUR])
    people, force, idle = (_with_totals(part, 1) @ within for part in (people, force, force * unemployed))
    statistics = {
        "Person aged 15 years and over in the Labour Force": force / 1000,
        "ILO Participation Rate (15 years and over )": 100 * force / people,
        "Persons aged 15 years and over in Employment": (force - idle) / 1000,
        "ILO Employment Rate (15 - 64 years)": 100 * (force - idle) / people,
        "Unemployed Persons aged 15 years and over": idle / 1000,
        "ILO Unemployment Rates (15 - 74 years)": 100 * idle / force,
    }
    units = {label: "%" if "Rate" in label else "Thousand" for label in statistics}
    axes = {"Quarter": quarters, "Sex": SEX_LABELS, "Age Group": [_band(*band) for band in bands]}
    write_cube(folder, "QLF18", units, axes, np.round(list(statistics.values()), 1))


def _write_completions(folder, census):
    quarters = [f"{year}Q{quarter}" for year in range(2011, 2026) for quarter in (1, 2, 3, 4)]
    shares = census.sum(axis=(1, 2)) * np.where(REGIONS.index("Dublin") == REGION_OF_AUTHORITY, 1.3, 1)
    values = np.einsum("q,t,a->qta", np.linspace(1000, 9000, 60), [0.2, 0.5, 0.3], shares / shares.sum())
    axes = {
        "Quarter": quarters,
        "Type of House": ["All house types", "Single house", "Scheme house", "Apartment"],
    }
    axes["Local Authority"] = ["Ireland", *map(council, AUTHORITIES)]
    write_cube(
        folder, "NDQ06", {"New Dwelling Completion": "Number"}, axes, _with_totals(values.round(), 1, 2)
    )
    axes = {
        "Quarter": quarters,
        "Local Electoral Area": ["State", *(f"{name}, {name}" for name in AUTHORITIES)],
    }
    write_cube(
        folder, "NDQ09", {"New Dwelling Completion": "Number"}, axes, _with_totals(values.round().sum(1), 1)
    )


def write_pxstat(folder, census):
    _write_population(folder, census)
    _write_migration(folder)
    _write_projections(folder, *_write_vital_rates(folder))
    _write_labour(folder)
    _write_completions(folder, census)
