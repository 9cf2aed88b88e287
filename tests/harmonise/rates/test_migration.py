import numpy as np
import pytest

from daonra.config.trajectory import value_in
from daonra.sources.store import Sources
from models import scenario


def test_fitted_net_migration_matches_the_csos_regional_table():
    """Those figures play no part in the fit, and they are means of five years."""
    published = Sources().resource("cso_projected_net_international_migration").query("year_from == 2027")
    for name, total in published.groupby("scenario")["net_per_year"].sum().items():
        flows = scenario(name).migration
        net = [
            value_in(flows.immigrants, year) - value_in(flows.emigrants, year) for year in range(2027, 2032)
        ]
        assert np.mean(net) == pytest.approx(total, abs=200)
