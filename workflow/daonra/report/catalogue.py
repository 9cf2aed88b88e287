"""Every figure: what draws it, what it reads and its caption. The Snakefile imports this, so it stays light."""

from dataclasses import dataclass

# An input's name → its file under results/. Any other name is a harmonised bundle.
FILES = {
    "summary": "{scenario}/summary.csv",
    "area_rows": "{scenario}/areas.csv",
    "ages": "{scenario}/ages.csv",
    "provenance": "{scenario}/provenance.json",
    "area_ages": "{scenario}/mean/area_ages.parquet",
    "cohort": "{scenario}/cohort_summary.csv",
    "area_ranges": "{scenario}/area_ranges.csv",
    "uncertainty": "{scenario}/uncertainty.csv",
    "labour_force": "{scenario}/labour_force.csv",
    "housing_demand": "{scenario}/housing.csv",
    "fit": "base/fit.csv",
    "sources": "sources",
    "checks": "validation/summary.csv",
    **{
        f"against_{name}": f"validation/{name}.csv"
        for name in ("totals", "ages", "births", "regions", "engines")
    },
    "backtest": "backtest/summary.csv",
    "backtest_by_size": "backtest/by_size.csv",
}
RUN = ("summary", "provenance")


@dataclass(frozen=True)
class Drawing:
    module: str  # in daonra.report.figures
    function: str
    reads: tuple[str, ...]
    caption: str
    local: bool = False  # it shows small areas, so a mirror's notice goes under it


POPULATION = Drawing(
    "national", "population", (*RUN, "official"), "The State's population beside the CSO's projections."
)

# results/figures/
SHARED_FIGURES = {"population": POPULATION}

# results/{scenario}/figures/
SCENARIO_FIGURES = {"population": POPULATION}

# results/validation/
VALIDATION_FIGURES: dict[str, Drawing] = {}
