import pytest

from daonra import DaonraError
from daonra.sources.cso.projected_events import read_projected


def test_a_table_of_births_with_an_unknown_variant_is_refused(tmp_path):
    (path := tmp_path / "births.csv").write_text(
        "Year,Criteria for Projection,VALUE\n2023,M1,5\n2024,high,5\n"
    )
    with pytest.raises(DaonraError, match=r"births\.csv, row 3, column Criteria for Projection: .*high"):
        read_projected(str(path), "births")
