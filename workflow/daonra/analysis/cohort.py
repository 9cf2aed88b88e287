"""The cohort-component model: a scenario by county, sex and single age, from any base year."""

from collections.abc import Mapping

from daonra.assumptions.demography import demography
from daonra.assumptions.projection import Projection, project
from daonra.bundle import Tables, array
from daonra.config.scenario import Scenario
from daonra.errors import DaonraError


def project_scenario(
    bundles: Mapping[str, Tables], scenario: Scenario, end_year: int, path: int | None = None
) -> Projection:
    """From the bundle `residents` and those that `demography` needs."""
    residents = bundles["residents"]["residents"]
    base, years = array(residents, "population")[0], range(residents["year"].iloc[0], end_year + 1)
    if len(years) < 2:
        raise DaonraError(f"cohort.base_year: {years.start} is not before end_year, {end_year}")
    return project(base, demography(bundles, scenario, base, years, path))
