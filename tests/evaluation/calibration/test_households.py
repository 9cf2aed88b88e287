from daonra.evaluation.calibration.households import fit_household_rates
from models import bundles, scenario


def test_the_fit_finds_the_same_rates_from_a_wrong_start(finished):
    def fitted(factor):
        own = bundles(finished)
        rates = own["households"]["rates"].assign(leave_home=lambda table: factor * table["leave_home"])
        households = {**own["households"], "rates": rates}
        fit = fit_household_rates(
            finished / "results/base/population.parquet", own | {"households": households}, scenario()
        )
        return [table.query("20 <= age_from < 35")["leave_home"].mean() for table in (rates, fit)]

    (low, from_low), (high, from_high) = fitted(0.3), fitted(2)
    assert low < from_low and from_high < high and abs(from_high - from_low) < (high - low) / 10
