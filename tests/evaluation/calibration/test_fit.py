import pandas as pd
import pytest

from daonra.config.trajectory import value_in
from daonra.evaluation.calibration.fit import calibrate
from daonra.sources.store import Sources
from models import bundles, scenario


def test_calibration_gives_the_stored_values_again(real):
    fitted = calibrate(bundles(real), scenario())
    for name in ("migrant_age_weights", "mover_age_tilts"):
        pd.testing.assert_frame_equal(fitted[name], Sources().resource(name), check_dtype=False, atol=0.02)
    for row in fitted["migration_totals"].query("year in [2023, 2025, 2027, 2030, 2032, 2057]").itertuples():
        flows = scenario(row.scenario).migration
        assert (value_in(flows.immigrants, row.year), value_in(flows.emigrants, row.year)) == (
            row.immigrants,
            row.emigrants,
        )
    assert fitted["fertility"]["tfr"].tolist() == pytest.approx(
        list(scenario().fertility.tfr.values()), abs=0.003
    )
