"""Education, work and housing."""

import numpy as np

from daonra.core.geography import STATE
from daonra.report.palette import BLUE, FEMALE, GREEN, GREY, INK, MALE, ORANGE, SERIES, VERMILION
from daonra.report.results import Results
from daonra.report.style import CSO_POINT, Sheet, label_ends, over_years, sideways

EDUCATION = {
    "education_none": "No formal education",
    "education_primary": "Primary",
    "education_lower_secondary": "Lower secondary",
    "education_upper_secondary": "Upper secondary",
    "education_post_leaving_cert": "Post-Leaving Certificate",
    "education_higher_certificate": "Higher Certificate",
    "education_degree": "Degree",
    "education_postgraduate": "Postgraduate",
    "education_doctorate": "Doctorate",
}
STATUSES = {
    "at_work": "At work",
    "retired": "Retired",
    "students": "Student",
    "home_family": "Home or family",
    "unemployed": "Unemployed",
    "unable_to_work": "Unable to work",
    "other_status": "Other",
}
EARLY_TO_LATE = ("#b5d4e8", "#56a0cf", "#084a7a")


def education(results: Results) -> Sheet:
    sheet = Sheet(
        f"Highest level of education, {results.scenario}",
        "Percent",
        columns=2,
        height=6,
        width=11,
        width_ratios=[3, 2],
    )
    levels, degrees = sheet.axes
    state, years = results.of(), results.milestones(10)
    shares = 100 * state[list(EDUCATION)].div(state[list(EDUCATION)].sum(axis=1), axis=0)
    rows, thickness = np.arange(len(EDUCATION)), 0.84 / len(years)
    for at, (year, colour) in enumerate(zip(years, EARLY_TO_LATE[-len(years) :], strict=True)):
        bars = levels.barh(
            rows + (at - (len(years) - 1) / 2) * thickness,
            shares.loc[year],
            thickness,
            color=colour,
            label=str(year),
        )
        levels.bar_label(bars, fmt="%.1f", padding=2, size=7.5)
    levels.set_yticks(rows, EDUCATION.values())
    levels.set(title="People aged 15 and over, students included", ylim=(len(rows) - 0.4, -0.6))
    levels.margins(x=0.08)
    sideways(levels)
    sheet.key()
    graduates = state["degree_percent_25_64"]
    degrees.plot(graduates, color=EARLY_TO_LATE[-1])
    degrees.set(title="Aged 25 to 64 with a degree or more", ylim=(0, 100))
    over_years(degrees, ticks=4)
    label_ends(degrees, years[-1], {f"{graduates.iloc[-1]:.0f}": (graduates.iloc[-1], EARLY_TO_LATE[-1])})
    return sheet


def economic_status(results: Results) -> Sheet:
    sheet = Sheet(
        f"Principal economic status, {results.scenario}", "Percent of people aged 15 and over", height=6
    )
    (axes,) = sheet.axes
    people = results.of()[list(STATUSES)].rename(columns=STATUSES)
    shares = 100 * people.div(people.sum(axis=1), axis=0)
    ends = {}
    for (label, share), colour in zip(shares.items(), SERIES, strict=True):
        axes.plot(share, color=colour)
        ends[f"{label}: {share.iloc[0]:.1f} → {share.iloc[-1]:.1f}"] = (share.iloc[-1], colour)
    axes.set_ylim(0, None)
    over_years(axes)
    label_ends(axes, results.years[-1], ends, gap=0.045)
    sheet.notes.append(
        "Status is as the census asks it, which counts more people as unemployed than the ILO's definition does."
    )
    return sheet


def labour_force(results: Results) -> Sheet:
    sheet = Sheet(
        f"Labour force, {results.scenario}", "ILO basis, aged 15 and over", columns=2, height=5.2, width=11
    )
    size, rates = sheet.axes
    rows = results.table("labour_force")
    rows = rows[rows["area"] == STATE]
    first, last = rows["year"].min(), rows["year"].max()
    by_sex = rows.pivot_table("labour_force", "year", "sex", "sum") / 1e6
    lines = {"All": (by_sex.sum(axis=1), GREEN), "Men": (by_sex["M"], MALE), "Women": (by_sex["F"], FEMALE)}
    for values, colour in lines.values():
        size.plot(values, color=colour)
    published = results.bundles["reports"]["cso_labour_force"]
    published = published[published["scenario"].eq(results.scenario) & published["year_to"].le(last)]
    if len(published):
        size.plot(published["year_to"], published["value"] / 1e6, label="CSO projection", **CSO_POINT)
        size.legend(loc="lower left")
    size.set(title="Millions of people", ylim=(0, 1.1 * size.get_ylim()[1]))
    over_years(size, ticks=5)
    label_ends(
        size, last, {f"{name}: {v[last]:.2f}": (v[last], colour) for name, (v, colour) in lines.items()}
    )

    for sex, label, colour in (("M", "Men", MALE), ("F", "Women", FEMALE)):
        for year, style in ((first, "--"), (last, "-")):
            bands = rows[rows["sex"].eq(sex) & rows["year"].eq(year)]
            names = [
                f"{band.age_from}–{band.age_to}" if band.age_to < 100 else f"{band.age_from}+"
                for band in bands.itertuples()
            ]
            rates.plot(names, bands["participation_rate"], style, color=colour, label=f"{label}, {year}")
    rates.set(title="Assumed participation by age, %", ylim=(0, 100))
    rates.tick_params("x", labelrotation=90)
    rates.legend(loc="lower center")
    sheet.notes.append("Participation rates are applied to the cohort model's population.")
    return sheet


def housing(results: Results) -> Sheet:
    sheet = Sheet(
        f"Structural housing demand, {results.scenario}", "Dwellings a year", columns=2, height=7.2, width=11
    )
    state, local = sheet.axes
    rows = results.table("housing_demand")
    rows = rows[rows["demand"].notna()]
    yearly = rows[rows["level"] == "state"].set_index("year")
    formed = yearly["household_formation"]
    state.bar(yearly.index, formed, color=BLUE, label="New households")
    state.bar(
        yearly.index,
        yearly["obsolescence"],
        bottom=formed.clip(lower=0),
        color=ORANGE,
        label="Dwellings lost",
    )
    if (formed < 0).any():
        state.plot(yearly["demand"], color=VERMILION, label="Demand: their sum")
    if (built := yearly["recent_completions"].iloc[0]) > 0:
        state.axhline(built, color=INK, linewidth=1, linestyle="--", label="Recent completions")
    state.set_title("Ireland")
    over_years(state, ticks=5)

    means = (
        rows[rows["level"] != "state"]
        .groupby("area")[["demand", "recent_completions"]]
        .mean()
        .sort_values("demand")
    )
    local.barh(means.index, means["demand"], color=GREY, label="Mean demand")
    if built > 0:
        local.plot(
            means["recent_completions"], means.index, "|", color=INK, markersize=9, markeredgewidth=1.6
        )
    local.set_title(f"Mean of {yearly.index[0]} to {yearly.index[-1]}")
    local.tick_params("y", labelsize=8.5)
    local.margins(y=0.01)
    sideways(local)
    sheet.key()
    sheet.notes.append(
        "The tick on each bar is that authority's recent completions. "
        * bool(built > 0)
        + "Demand is from the cohort model's population. It leaves out any existing shortage, and is not a "
        "forecast of building."
    )
    return sheet
