import numpy as np
import pytest

from daonra.cohort.gravity import fit, gravity_table
from daonra.core.geography import COUNTIES


def test_the_gravity_model_recovers_known_coefficients_and_errors(bundled):
    made_up, rng = bundled.bundle("gravity")["flows"], np.random.default_rng(1)
    effect = dict(zip(COUNTIES, rng.normal(size=len(COUNTIES)), strict=True))
    log_rate = (
        made_up["origin"].map(effect)
        + made_up["destination"].map(effect) * np.where(made_up["census"] == 2016, 1, 2)
        - 1.5 * np.log(made_up["distance_km"])
        + 0.9 * made_up["contiguous"]
        - 2 * (made_up["origin"].eq("Meath") & made_up["destination"].eq("Dublin"))
    )

    def estimates(noise):
        movers = made_up["origin_population"] * np.exp(log_rate + noise)
        return fit(made_up.assign(movers=movers), "commuting").set_index("term")

    terms = ["log_distance", "contiguity", "commuting: Meath to Dublin", "commuting: Dublin to Meath"]
    assert estimates(0)["estimate"][terms].tolist() == pytest.approx([-1.5, 0.9, -2, 0], abs=1e-6)
    # A flow has the same noise at both censuses, which errors that were not clustered would understate.
    noisy = [estimates(np.tile(rng.normal(size=650), 2)).loc["log_distance"] for _ in range(60)]
    spread = np.std([row["estimate"] for row in noisy])
    assert np.mean([row["standard_error"] for row in noisy]) == pytest.approx(spread, rel=0.2)


def test_the_estimates_are_near_the_esris(bundled):
    table = gravity_table(bundled.bundle("gravity")).query("specification == 'commuting'").set_index("term")
    for term in ("log_distance", "contiguity", "r_squared", "observations"):
        assert table["estimate"][term] == pytest.approx(table["esri_estimate"][term], rel=0.2)
    assert (table["estimate"].filter(like="commuting") < 0).tolist() == [True] * 6
