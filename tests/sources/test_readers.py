import pandas as pd
import pytest

import daonra
from daonra.sources.readers import read_source
from daonra.sources.store import Sources


def at(folder, year):
    return Sources(folder / "sources", census=year)


def test_earlier_columns_take_the_common_codes(with_a_past):
    raw = pd.read_csv(with_a_past / "mirror/SAPS2016_CTY31.csv", encoding="latin-1", thousands=",")
    read = at(with_a_past, 2016).table("saps_2016")
    assert read["T2_1EUC"].sum() == raw["T2_1EUN"].sum() + raw["T2_1LTN"].sum()
    assert read["T8_1_LTUF"].sum() == raw["T8_1_ULGUPJF"].sum() and not read["T8_1_STUF"].any()
    assert "T2_1EUN" not in read
    raw = pd.read_csv(with_a_past / "mirror/AllThemesTablesCTY.csv", index_col="GEOGID")["T1_1AGETT"]
    merged = at(with_a_past, 2011).table("saps_2011").set_index("authority")["T1_1AGETT"]
    assert len(raw) == 34 and len(merged) == 31 and merged["Tipperary"] == raw["C22"] + raw["C23"]


@pytest.mark.parametrize(
    ("code", "said"),
    [
        ("1001", None),
        ("E01001/01099", None),
        ("E99001", "number of a local authority"),
        ("Carlow", "an ED's code"),
    ],
)
def test_codes_of_eds(with_a_past, tmp_path, code, said):
    table = pd.read_csv(with_a_past / "mirror/AllThemesTablesED.csv")
    table.replace({"GEOGID": {"E01001": code}}).to_csv(path := tmp_path / "eds.csv", index=False)
    if said:
        with pytest.raises(daonra.DaonraError, match=f"row 2, column GEOGID: .*{said}"):
            read_source("saps_ed_2011", path, {})
    else:
        assert read_source("saps_ed_2011", path, {}).table.equals(at(with_a_past, 2011).table("saps_ed_2011"))
