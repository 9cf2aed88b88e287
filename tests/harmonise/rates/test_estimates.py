"""A scenario that follows the estimates meets their ages too."""

import numpy as np
import pandas as pd
import pytest

from daonra.cohort.scenario import demography, project_scenario
from daonra.core.ages import FIVE_YEAR_BANDS, by_band
from daonra.core.errors import DaonraError
from daonra.evaluation.validation import against_estimates, gather, validate
from daonra.harmonise.rates.migration import MIGRANT_BANDS
from daonra.io.bundles import array
from daonra.sources.cso.projected_events import read_projected
from daonra.sources.cso.pxstat import read_pxstat
from daonra.sources.store import Sources
from gathering import build
from models import bundles, cohort, scenario, simulation


@pytest.fixture(scope="module")
def estimates(finished):
    return build("estimates", Sources(finished / "results/sources"), {})


def in_year(table, year):
    return array(table[table["year"] == year], "people")[0]


def test_both_engines_meet_the_latest_single_ages(finished, estimates):
    published, following = in_year(estimates["ages"], 2023), scenario("M1_estimates")
    expected = project_scenario(bundles(finished) | {"estimates": estimates}, following, 2023).population[-1]
    assert expected.sum(axis=0)[:, 1:] == pytest.approx(published[:, 1:], abs=1)
    run = simulation(finished, following, 2023, estimates=estimates)
    run.finish()

    def worst(people):
        return np.abs(
            by_band(people.sum(axis=(0, 1)), FIVE_YEAR_BANDS) / by_band(published.sum(0), FIVE_YEAR_BANDS) - 1
        )[1:16].max()

    assert (
        worst(run.run.real_counts()) < 0.01 < 0.02 < worst(cohort(finished, following, 2023).population[-1])
    )


def test_later_migrants_have_their_observed_ages_and_then_the_scenarios(finished, estimates):
    made = bundles(finished) | {"estimates": estimates}
    base = array(made["residents"]["residents"], "population")[0]
    following, plain = (
        demography(made, scenario(name), base, range(2022, 2028)) for name in ("M1_estimates", "M1")
    )
    leaving = by_band(following.emigrants(2025, base).sum(axis=0), MIGRANT_BANDS)
    assert leaving[0] == pytest.approx([1700, 12_000, 15_000, 4800, 800], rel=0.005)
    assert following.immigrants(2027) == pytest.approx(plain.immigrants(2027))


def test_deaths_and_ages_are_set_beside_the_csos(finished, tmp_path):
    projection = cohort(finished, end_year=2024)
    results, deaths = gather({"M1": (projection, projection)}), projection.components["deaths"][1].sum()
    rows = {
        "Statistic Label": ["Projected Annual Births", "Projected Annual Deaths"],
        "VALUE": [9, deaths / 2],
    }
    table = pd.DataFrame(rows).assign(**{"Year": 2023, "Criteria for Projection": "Method - M1"})
    table.to_csv(path := tmp_path / "events.csv", index=False)
    official = build("official", Sources(), {})
    compared = validate(results, official, None, read_projected(path, "deaths"))["deaths"]
    assert compared["error_percent"].tolist() == pytest.approx([100])
    table[:1].to_csv(path, index=False)
    with pytest.raises(DaonraError, match="has no rows of deaths"):
        read_projected(path, "deaths")

    bands = by_band(projection.population[-1].sum(axis=(0, 1)), FIVE_YEAR_BANDS)
    labels = [f"{age} - {age + 4} years" for age in FIVE_YEAR_BANDS[:-1]] + ["85 years and over"]
    state = pd.DataFrame({"Year": 2024, "Age Group": labels, "Sex": "Both sexes", "VALUE": bands / 1250})
    pd.concat([state.assign(County="Ireland"), state.assign(County="Co. Clare", VALUE=1)]).to_csv(
        path, index=False
    )
    errors = against_estimates(results, read_pxstat("PEA08", path)[0])["error_percent"]
    assert errors.tolist() == pytest.approx([25] * 18)
