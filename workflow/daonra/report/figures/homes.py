"""Households and dwellings."""

from daonra.report.palette import BLUE, GREEN, ORANGE, SERIES
from daonra.report.results import Results
from daonra.report.style import Sheet, label_ends, over_years, say_instead

TYPES = {
    "couple_with_children": "Couple with children",
    "one_person": "One person",
    "couple": "Couple",
    "lone_parent": "Lone parent",
    "non_family": "Unrelated people",
    "several_families": "Several families",
}
NOT_FOLLOWED = "This scenario does not follow households after the census: `families.together` is false."


def households(results: Results) -> Sheet:
    sheet = Sheet(
        f"Private households, {results.scenario}",
        "Ireland",
        columns=2,
        height=5.2,
        width=12,
        width_ratios=[3, 2],
    )
    kinds, size = sheet.axes
    rows = results.table("household_types").query("level == 'state' and household_type != 'communal'")
    if rows["households"].isna().any():
        say_instead(kinds, NOT_FOLLOWED)
        size.set_axis_off()
        return sheet
    thousands, ends = rows.pivot(index="year", columns="household_type", values="households") / 1000, {}
    for (name, label), colour in zip(TYPES.items(), SERIES, strict=False):
        kinds.plot(thousands[name], color=colour)
        ends[f"{label}: {thousands[name].iloc[-1]:,.0f}"] = (thousands[name].iloc[-1], colour)
    kinds.set(title="Thousands", ylim=(0, None))
    over_years(kinds, ticks=5)
    label_ends(kinds, results.years[-1], ends, gap=0.05)

    totals = rows.groupby("year")[["persons", "households"]].sum()
    mean = totals["persons"] / totals["households"]
    size.plot(mean, color=GREEN)
    size.set(title="People a household", ylim=(1, 1.15 * mean.max()))
    over_years(size, ticks=4)
    label_ends(size, results.years[-1], {f"{mean.iloc[-1]:.2f}": (mean.iloc[-1], GREEN)})
    sheet.notes.append("A family's household may hold other people too. Children are of any age.")
    return sheet


def dwellings(results: Results) -> Sheet:
    sheet = Sheet(f"Dwellings, {results.scenario}", "Ireland", columns=2, height=5.2, width=11)
    flows, spare = sheet.axes
    columns = ["dwellings", "completions", "dwellings_lost", "holiday_homes", "households"]
    state = results.table("area_rows").groupby("year")[columns].sum(min_count=1)
    if state["dwellings"].isna().any():
        say_instead(flows, NOT_FOLLOWED)
        spare.set_axis_off()
        return sheet
    flows.bar(state.index[1:], state["completions"].iloc[1:], color=BLUE, label="Built")
    flows.bar(state.index[1:], -state["dwellings_lost"].iloc[1:], color=ORANGE, label="Lost")
    flows.set_title("In the year to April")
    over_years(flows, ticks=5)
    percent = 100 * (1 - (state["households"] + state["holiday_homes"]) / state["dwellings"])
    spare.plot(percent, color=GREEN)
    spare.set(
        title="Neither a household's home nor a holiday home, %", ylim=(0, 1.15 * max(percent.max(), 1))
    )
    over_years(spare, ticks=5)
    sheet.key()
    sheet.notes.append(
        "Building is the CSO's count where the run has it. After that it is the scenario's supply, or what "
        "households need. It is not a forecast of building."
    )
    return sheet
