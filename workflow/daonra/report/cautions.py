"""What a range means and what has not been tested, in the same words on the page and in a profile."""

from daonra.report.results import Results


def range_notes(results: Results) -> dict[str, str]:
    """By the kind of place: `tested` is an ED, electoral area or authority, and `drawn` anything larger."""
    widened = (
        f"The tests reached {_years_tested(results)} years ahead, and the range is widened for later years. "
        "It takes the scenario's total for the State as right, so the whole uncertainty is greater."
    )
    borrowed = "The 80% range is borrowed from the model's errors in other places of the same size."
    return {
        "tested": "The 80% range is as wide as the model's errors for places of this size in tests on past "
        f"censuses, leaving out the worst tenth on each side. {widened}",
        "town": f"Towns have not been tested against a census. {borrowed} A town is counted as a share of its "
        "Electoral Divisions, so the figures for a village mostly describe the Division around it.",
        "own": f"Places of this kind have not been tested against a census. {borrowed} They are added up from "
        f"shares of {results.areas_word}.",
        "drawn": "The 80% range holds the middle 80% of many paths of fertility, mortality and migration, drawn "
        "around this scenario. It leaves out changes in where people move within Ireland, and has not been tested.",
    }


def untested(results: Results) -> str:
    return (
        f"Only people and their ages have been tested against a later census, and only {_years_tested(results)} "
        "years ahead. Towns have not been tested at all, nor have the figures for households, dwellings and work. "
        "The model knows nothing of zoning unless the scenario lists sites or plans."
    )


def _years_tested(results: Results) -> int:
    return int(results.bundles["ranges"]["area_errors"]["years"].max())
