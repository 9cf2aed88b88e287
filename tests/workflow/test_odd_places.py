"""An empty area, areas of one sex, and names that a shell or a spreadsheet would act on, in one whole run."""

import csv
import shutil

import numpy as np
import pandas as pd
import pytest

import standin_census
from pipeline import snakemake, write_config

SCENARIO = "Dún Laoghaire 2.0+"
NAMES = ["=1+1", "$(touch expanded)", '@SUM(A1), "{scenario}"']


@pytest.fixture(scope="module")
def odd(standin_mirror, tmp_path_factory):
    """The working folder, and the ids of the areas with nobody, with men only and with women only."""
    folder = tmp_path_factory.mktemp("odd") / "$(touch expanded) {a} 'b'"
    mirror = shutil.copytree(standin_mirror, folder / "my `touch expanded` mirror")
    path = mirror / "SAPS_2022_CSOED3270923.csv"
    saps = pd.read_csv(path, encoding="cp1252", dtype={"GEOGID": str})
    rows, adults = [0, 3, 6], np.where((standin_census.AGES > 20) & (standin_census.AGES < 80), 10, 0)
    rng, marital = np.random.default_rng(1), standin_census._marital_shares()
    counts = saps.columns[3:]
    saps.loc[rows[0], counts] = 0
    both = standin_census._saps_row(np.stack([adults, adults]), marital, rng)
    for row, kept, gone in ((rows[1], "M", "F"), (rows[2], "F", "M")):
        saps.loc[row, counts] = [of_one_sex(both, name, kept, gone) for name in counts]
    saps.loc[saps.index[-1], counts] = saps[counts][:-1].sum()
    saps.loc[rows, "GEOGDESC"] = NAMES
    saps.to_csv(path, index=False)
    lookup = pd.read_csv(mirror / "EDACLookupFinal.csv", dtype=str)
    lookup.loc[rows, "ED_ENGLISH"] = NAMES
    lookup.to_csv(mirror / "EDACLookupFinal.csv", index=False)
    (mirror / "SAPS_2022_county_270923.csv").unlink()  # it would no longer agree with the EDs

    write_config(folder, mirror=str(mirror), scale=0.02, seeds=1, end_year=2025, scenarios={SCENARIO: {}})
    snakemake(folder, f"results/{SCENARIO}/summary.csv")
    return folder, saps.loc[rows, "GUID"].tolist()


def of_one_sex(row, name, kept, gone):
    """A cell of an area's row once one sex has left."""
    stem = "T1_2T" if name == "T1_2T" else name[:-1]
    if name.startswith(("T2_", "T5_", "T6_")):  # these tables are not by sex
        return row[name] // 2
    return 0 if name.endswith(gone) else row[stem + kept]


def test_empty_and_one_sex_areas_are_projected(odd):
    folder, (empty, men, women) = odd
    people = pd.read_parquet(folder / "results/base/synthetic.parquet", filters=[("area_id", "in", odd[1])])
    assert people.groupby(["area_id", "sex"], observed=True).size().to_dict() == {
        (men, "M"): 590,
        (women, "F"): 590,
    }

    areas = pd.read_csv(folder / "results" / SCENARIO / "areas.csv").set_index("year")
    assert areas.loc[2022].set_index("area_id").loc[empty, "population"] == 0
    later = areas.loc[2023:].query("area_id in @odd[1]")
    change = later.eval("births - deaths + net_internal + net_international")
    assert len(later) == 9 and np.allclose(later["start_population"] + change, later["population"])


def test_names_stay_text(odd):
    folder, ids = odd
    names = pd.read_csv(folder / "results" / SCENARIO / "areas.csv").groupby("area_id")["name"].first()
    assert [names[area].lower() for area in ids] == ["'=1+1", NAMES[1], "'" + NAMES[2].lower()]
    assert not list(folder.parent.rglob("expanded"))
    for path in set(folder.glob("results/**/*.csv")) - set(folder.glob("results/sources/originals/*")):
        rows = csv.reader(path.read_text(encoding="utf-8").splitlines())
        assert not any(cell.startswith(("=", "@")) for row in rows for cell in row), path
