import numpy as np
import pandas as pd
import pytest

from daonra.config.load import load_config
from daonra.config.population import ExportSettings, PopulationSettings, person_file
from daonra.core.errors import DaonraError
from daonra.core.gazetteer import Gazetteer
from daonra.io.bundles import write_bundle
from daonra.io.person_files import Persons, write_person_groups, write_persons
from daonra.io.tables import read_metadata
from daonra.outputs.export import export_population, load_population


@pytest.fixture(scope="module")
def results(tmp_path_factory, initialised, areas):
    folder = tmp_path_factory.mktemp("results")
    write_bundle({"areas": areas}, folder / "harmonised" / "areas")
    base = initialised(scale=0.05)
    groups = ({k: v[i : i + 1000] for k, v in base.columns.items()} for i in range(0, len(base), 1000))
    write_person_groups(groups, base.labels, base.metadata, person_file(folder, 2022, "M1", 1))
    later = {k: v[::-2].copy() for k, v in base.columns.items() if not k.startswith(("household", "social"))}
    later["immigrant_generation"] = np.zeros(len(later["age"]), np.uint8)
    persons = Persons(later, {"area_id": base.labels["area_id"]}, {"scale": 0.05})
    write_persons(persons, person_file(folder, 2030, "M2", 7))
    (folder / "M2" / "runs" / "seed_3").mkdir()
    return folder


def test_one_call_loads_a_county(results, areas):
    everyone = pd.read_parquet(person_file(results, 2022, "M1", 1))
    expected = everyone[everyone["area_id"].isin(areas.query("county == 'Galway'")["area_id"])]
    people = load_population(results, counties="Co. Galway")
    for name in expected:
        assert list(people[name].dropna()) == list(expected[name].dropna())
    assert set(people["county"]) == {"Galway"} and set(people["year"]) == {2022}
    assert people["spouse_id"].dtype == "Int32"
    assert people.attrs == {"years": [2022], "restricted": True, "scale": 0.05}
    assert list(load_population(results, columns=["county", "age"])) == ["county", "age"]


def test_a_column_that_a_year_lacks_is_missing_in_that_year(results):
    people = load_population(results, years=[2030, 2022], scenario="M2")
    later = people["year"] == 2030
    assert people.attrs["seed"] == 7 and later.sum() == ((~later).sum() + 1) // 2
    for name in ("household_id", "household_size"):
        assert people[name].isna().equals(later)
    assert people["immigrant_generation"].notna().equals(later)


@pytest.mark.parametrize(
    ("counties", "names", "ids"),
    [
        (["cork"], [], "CC-a CC-b CC-c CK-a CK-b CK-c"),
        (["County Cork"], [], "CC-a CC-b CC-c CK-a CK-b CK-c"),
        (["Cork County Council"], [], "CK-a CK-b CK-c"),
        (["Dun Laoghaire Rathdown"], ["SLIGO urban"], "DR-a DR-b DR-c SO-a"),
        ([], ["Kilbride, Co. Mayo", " ww-b", "pairc saoire", "Kilbride, Fingal"], "CN-b FL-c MO-c WW-b"),
    ],
)
def test_places_are_found_however_they_are_spelt(areas, counties, names, ids):
    assert sorted(areas["area_id"][Gazetteer(areas).choose(counties, names)]) == ids.split()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"counties": "Galwey"}, "unknown county 'Galwey'. Did you mean 'Galway'"),
        ({"areas": "Kilbride"}, "31 places are called 'Kilbride'"),
        ({"areas": "Sligo Urbn"}, "Did you mean 'Sligo Urban, Sligo, ed"),
        ({"years": 2040}, "daonra results/M1/runs/seed_1/population_2040.parquet"),
        ({"years": [2016]}, "from 2022 on"),
        ({"columns": "agee"}, "unknown column 'agee'"),
    ],
)
def test_a_bad_choice_is_explained(results, options, message):
    with pytest.raises(DaonraError, match=message):
        load_population(results, **options)


def test_both_formats_hold_what_python_loads(results, areas, tmp_path):
    choice = {"counties": ["Cavan"], "years": [2022, 2030], "scenario": "M2", "seed": 7}
    files = {year: person_file(results, year, "M2", 7) for year in choice["years"]}
    for ending in ("parquet", "csv"):
        export_population(files, areas, ExportSettings(**choice), tmp_path / f"people.{ending}")
    loaded = load_population(results, **choice)
    parquet, text = pd.read_parquet(tmp_path / "people.parquet"), pd.read_csv(tmp_path / "people.csv")
    assert list(parquet) == list(text) == list(loaded)
    for name in ("year", "person_id", "area_id", "age", "mother_id", "household_size"):
        assert list(parquet[name].dropna()) == list(loaded[name].dropna())
    assert list(text["mother_id"].dropna()) == list(loaded["mother_id"].dropna())
    assert list(text["course"].replace("not applicable", "NA")) == list(loaded["course"])
    assert "'=Páirc Saoire" in set(text["area_name"]) and "=Páirc Saoire" in set(parquet["area_name"])
    assert read_metadata(tmp_path / "people.parquet")["restricted"] is True


def test_choosing_an_export_changes_no_other_jobs_settings(tmp_path):
    plain, chosen = load_config({}, tmp_path), load_config({"export": {"counties": "Clare"}}, tmp_path)
    assert chosen.export.counties == ["Clare"]
    assert plain.part(PopulationSettings) == chosen.part(PopulationSettings)
    with pytest.raises(DaonraError, match="2060 is not between 2022 and end_year"):
        ExportSettings(years=2060).checked_years(2057)
