"""Assumptions and data origins in words, for the page and the workbook."""

import math
from pathlib import PureWindowsPath
from typing import Any

import pandas as pd

from daonra.config.catalogue import catalogue
from daonra.config.trajectory import value_in
from daonra.report.results import Results

METHODS = {
    "model": "This model",
    "model_given_dwellings": "This model, told where homes were built",
    "constant_share": "Constant share",
    "linear_trend": "Straight line",
    "no_change": "No change",
}


def notices(results: Results) -> list[str]:
    """What a reader must know before any number."""
    found = [text for text in (results.notice, *results.bundles["origins"]["warnings"]["warning"]) if text]
    if (scale := results.config()["scale"]) < 1:
        found.append(
            f"This is a quick look: each simulated person stands for {1 / scale:,.3g} real ones, "
            "so the figures for small places are noisy."
        )
    return found + results.warnings()


def estimated_tables(results: Results) -> str:
    """A caution for a run without the census's own local tables."""
    if results.areas["households"].notna().any():
        return ""
    return "This run's local tables are themselves estimates, made from the census's published totals."


def assumptions(results: Results, scenario: str) -> dict[str, str]:
    given = results.config(scenario)["scenarios"][scenario]
    first, last = results.years[0] + 1, results.years[-1]
    state = results.of(scenario=scenario)

    def path(points: dict[str, float], form: str) -> str:
        ends = [
            format(value_in({int(y): v for y, v in points.items()}, year), form) for year in (first, last)
        ]
        return _from_to(*ends)

    flows = given["moves"]["flows"]
    rows = {
        "Years": _from_to(first, last),
        "Children per woman": path(given["fertility"]["tfr"], ".2f"),
        "Immigrants a year": path(given["migration"]["immigrants"], ",.0f"),
        "Emigrants a year": path(given["migration"]["emigrants"], ",.0f"),
        **{
            f"Life expectancy of {people}": _from_to(
                *(f"{state.loc[year, f'life_expectancy_{sex}']:.1f}" for year in (first, last))
            )
            for sex, people in (("f", "women"), ("m", "men"))
        },
        "Moves between counties follow": "2016 and 2022" if flows == "average" else flows,
    }
    optional: dict[str, Any] = {
        "The CSO's estimates replace these up to": given["follow_estimates_to"],
        "Each run draws its own paths around these": given["draw_paths"] and "yes",
        "Building, after the years counted": given["families"]["together"]
        and _supply(given["dwellings"]["supply"]),
        "People follow building between counties": given["dwellings"]["led"] and "yes",
        "Sites from": PureWindowsPath(given["dwellings"]["sites"] or "").name,
        "Local plans for": "; ".join(given["areas"]),
        "Further life events": ", ".join(event["function"] for event in given["events"]),
    }
    return rows | {label: str(value) for label, value in optional.items() if value}


def backtest(results: Results) -> pd.DataFrame:
    """The run's own, or else that of the default model."""
    return results.table("backtest") if results.has("backtest") else results.bundles["ranges"]["backtest"]


def backtest_in_words(results: Results) -> str:
    scores = backtest(results)
    period = scores["period"].max()
    errors = scores[scores["period"] == period].set_index(["level", "method"])["medape"]
    whose = "This model" if results.has("backtest") else "The model, with its default settings,"
    words = [
        "{} was started from Census {}, told only the State's totals, and compared with Census {}.".format(
            whose, *period.split("-")
        ),
        f"Half of the counties came out within {errors['county', 'model']:.1f}% of their true population.",
    ]
    if ("ed", "model") in errors:
        words.append(
            f"Half of the Electoral Divisions came out within {errors['ed', 'model']:.1f}%, where giving each its old "
            f"share of the State came within {errors['ed', 'constant_share']:.1f}%."
        )
    return " ".join([*words, "Errors grow with time, and nothing further ahead has been tested."])


def _supply(supply: Any) -> str:
    named = {
        None: "what households need",
        "recent": "the rate of the last three years",
        "targets": "the national targets",
    }
    if not isinstance(supply, dict):
        return named[supply] + " (estimated for most authorities)" * (supply == "targets")
    return "the scenario's figures for " + (
        "the State" if next(iter(supply)).isdecimal() else ", ".join(supply)
    )


def bearable(value: float) -> float:
    """Three figures at most, and no finer than tens, or fives under a hundred."""
    size = abs(value)
    step = 5 if size < 100 else 10 ** max(math.floor(math.log10(size)) - 2, 1)
    return math.copysign(math.floor(size / step + 0.5) * step, value) + 0


def _from_to(first: object, last: object) -> str:
    return f"{first}" if first == last else f"{first} → {last}"


def origins(results: Results) -> pd.DataFrame:
    """Each input, without the folders of the machine that made the report."""

    def shown(origin: str) -> str:
        return origin if "://" in origin or origin.startswith("resources/") else PureWindowsPath(origin).name

    rows = [
        {
            "input": catalogue()[entry["name"]].title if entry["name"] in catalogue() else entry["name"],
            "origin": shown(entry["origin"]),
            "release": entry["release"],
            "sha256": entry["sha256"],
        }
        for entry in results.bundles["origins"]["inputs"].to_dict("records")
    ]
    return pd.DataFrame(rows)
