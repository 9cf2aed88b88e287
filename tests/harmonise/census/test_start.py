import numpy as np
import pandas as pd
import pytest

from daonra.base.residents import whole_targets
from daonra.config.sources import SourceSettings
from daonra.harmonise.census import households
from daonra.harmonise.census.areas import area_table
from daonra.harmonise.census.start import build
from daonra.harmonise.census.visitors import resident_share, visitor_table
from daonra.runtime.manifest import gather
from daonra.sources.store import Sources

PLACES = pd.DataFrame(
    [
        ("ordinary", 1000, 1010, 985),
        ("prison", 3500, 2300, 3400),
        ("nursing home in a village", 260, 120, 255),
        ("a few guests", 100, 55, 60),
        ("hotels", 2000, 1200, 1235),
        ("holiday village", 3000, 600, 2800),
        ("not known", 5000, np.nan, np.nan),
        ("empty", 0, 0, 0),
    ],
    columns=["name", "population", "persons_in_households", "residents_aged_1_plus"],
).assign(area_id="x", county="Longford")


def test_visitors_are_flagged_and_communal_residents_are_not():
    assert resident_share(PLACES) == pytest.approx([1, 1, 1, 1, 0.625, 0.2, 1, 1])
    table = visitor_table(PLACES)
    assert list(zip(table["name"], table["visitors"], strict=True)) == [
        ("holiday village", 2400),
        ("hotels", 750),
    ]


def test_no_authority_is_an_oddity():
    assert visitor_table(area_table(Sources(), "ed")).empty


@pytest.mark.parametrize(("scale", "total"), [(1, 5_183_966), (0.02, 103_679), (10, 51_839_660)])
def test_the_total_is_the_csos(bundled, scale, total):
    assert whole_targets(bundled["residents"]["persons"].to_numpy(), scale).sum() == total


def test_estimated_households_agree_with_the_published_totals(bundled):
    areas, sizes = area_table(Sources(), "ed"), bundled["households"].filter(like="size_")
    known = areas["households"].notna()
    assert list(sizes.sum(axis=1)[known]) == pytest.approx(list(areas["households"][known]), rel=0.002)
    assert sizes.sum(axis=None) == pytest.approx(1_841_152, rel=0.005)
    assert (sizes @ np.arange(1, 9)).sum() == pytest.approx(5_046_681, rel=0.002)


def test_the_real_tables_give_the_households_and_flag_forgney(mirror, tmp_path):
    gather(SourceSettings(mirror=str(mirror)), None, tmp_path)
    households = build(Sources(tmp_path), {"geography": "ed"})["households"]
    assert households["size_1"].sum() == 425_974 and not households["estimated"].any()
    flagged = visitor_table(area_table(Sources(tmp_path), "ed"))
    assert tuple(flagged.iloc[0][["name", "visitors"]]) == ("FORGNEY", 3066 - 564)
    assert len(flagged) < 40


def test_families_are_each_areas_own_or_else_its_authoritys(real):
    class ByEd(Sources):
        def table(self, name):
            table = super().table(name)
            if name == "saps_ed":
                state = self.resource("families_2022").set_index("column")["count"]
                table = table.drop(columns=state.index, errors="ignore").join(
                    pd.DataFrame([state] * len(table), table.index)
                )
                table.loc[0, "T5_1OPMC_H"] *= 2
            return table

    by_authority, by_ed = (
        households.build(kind(real / "results/sources"), {"geography": "ed"})["families"]
        for kind in (Sources, ByEd)
    )
    assert by_authority["group"].nunique() == by_authority["couples"].nunique() == 31
    assert by_ed["group"].is_unique and sorted(by_ed["lone_mothers"].value_counts()) == [1, 3419]
