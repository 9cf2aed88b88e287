"""Where sites land among the real places."""

import pytest
import shapely

from daonra import DaonraError
from daonra.config.own_files import SitesFile
from daonra.core.gazetteer import Gazetteer
from daonra.harmonise.plans import plan_tables
from daonra.sources.store import Sources
from gathering import build
from sources.own import NAAS, SAVED, write_layer

BY_ED = {"geography": "ed"}
NAVAN = shapely.Point(686_800, 767_800)


@pytest.fixture(scope="module")
def sources(real):
    return Sources(real / "results/sources")


@pytest.fixture(scope="module")
def ireland(sources):
    return {name: build(name, sources, BY_ED) for name in ("areas", "gazetteer", "boundaries")}


@pytest.fixture(scope="module")
def published(mirror):
    if not (folder := mirror.parent / "users_files").is_dir():
        pytest.skip("there is no folder users_files beside the mirror")
    return folder


@pytest.fixture
def land(ireland, tmp_path):
    def land(file, bundles=(), **keys):
        if isinstance(file, str):
            (tmp_path / "s.csv").write_text(file, encoding="utf-8")
            file = tmp_path / "s.csv"
        return plan_tables([], SitesFile(file=str(file), **keys), ireland | dict(bundles), range(2023, 2058))

    return land


@pytest.mark.parametrize(
    ("name", "by_year", "places", "said"),
    [
        ("wide.csv", {2027: 100, 2028: 230, 2029: 130}, ["Naas", "Maynooth"], ""),
        ("split_year.csv", {2028: 120}, ["Naas"], ""),
        ("town_and_ed.csv", {2028: 150}, ["NAAS URBAN", "Sallins"], ""),
        ("empty_point.gpkg", {2028: 100, 2029: 50}, ["NAAS URBAN", "Navan"], ""),
        ("repeated_site.csv", {2028: 270}, ["Naas"] * 3, "rows 2, 4: the same site is listed 2 times"),
    ],
)
def test_saved_lists(land, caplog, name, by_year, places, said):
    tables = land(SAVED / name)
    assert tables["sites"].groupby("year")["dwellings"].sum().to_dict() == pytest.approx(by_year)
    assert tables["landed"]["name"].tolist() == places
    assert said in caplog.text and bool(caplog.text) == bool(said)


def test_what_disagrees_is_said(land, caplog, tmp_path):
    assert land(SAVED / "swapped_itm.csv")["landed"]["county"].tolist() == ["Wicklow"]
    assert "be in Kildare, but its coordinates are in Wicklow" in caplog.text and "swapped?" in caplog.text
    caplog.clear()
    land(
        "town,county,x,y,homes,year\nNaas,Co. Kildare,689300,719400,1,2028\n"
        '"Main St, Oldtown",Leinster,689300,719400,2,2028\n'
    )
    assert not caplog.text
    land("town,ED,x,y,homes,year\nNavan,,689300,719400,1,2028\nNavan,Naas Urban,,,2,2028\n")
    assert "row 2: the site is said to be in Navan, but its coordinates put it in NAAS URBAN" in caplog.text
    assert "row 3: the site is said to be in Navan, but its other name puts it in NAAS URBAN" in caplog.text
    land(write_layer(tmp_path / "s.gpkg", [shapely.MultiPoint([NAAS, NAVAN])], homes=[5], year=[2028]))
    assert "feature 1: the site has a part in" in caplog.text and "Meath" in caplog.text


def test_ways_to_name_an_ed(land, caplog):
    rows = "ED,homes,year\n027058/027085,1,2028\n27085/27058,2,2028\nBOHOLA,3,2028\n027001,4,2028\n"
    assert land(rows)["landed"]["name"].tolist() == ["KILLINAGH/TEEBANE"] * 2 + ["BOHOLA", "ARDUE"]
    assert not caplog.text
    land("ED,homes,year\n27001,1,2028\n")
    assert "ARDUE, Cavan" in caplog.text and "was the number of BALLINASLOE URBAN, Galway" in caplog.text
    with pytest.raises(DaonraError, match=r"BALLINASLOE URBAN.*ARDUE"):
        land("ED,county,homes,year\n27001,Galway,1,2028\n")


def test_a_demolition_is_kept_apart_from_what_is_built(land, caplog):
    tables = land("ED,homes,year\nBohola,-40,2028\nBohola,100,2028\n")
    assert tables["sites"]["dwellings"].tolist() == [100, -40] and not caplog.text
    land("ED,homes,year\nBohola,-4000,2028\n")
    assert "4,000 dwellings are demolished in BOHOLA" in caplog.text


def test_a_site_may_name_a_place_of_ones_own(land, sources, tmp_path, caplog):
    (own := tmp_path / "own.csv").write_text("place,ED\nNorth quarter,Bohola\nNaas,Bohola\n")
    places = {"places": build("places", sources, BY_ED | {"places": {"zone": str(own)}})}
    landed = land('place,homes,year\nNorth Quarter,1,2028\nNaas,2,2028\n"Naas, zone",3,2028\n', places)[
        "landed"
    ]
    assert landed["county"].tolist() == ["Mayo", "Kildare", "Mayo"] and "write 'Naas, zone'" in caplog.text


@pytest.mark.parametrize(
    ("tier", "column", "count", "total"),
    [("1", "Planning_Permission__Units_Perm", 471, 49_466), ("2a", "Proposed_Dwelling_Units", 112, 10_797)],
)
def test_the_task_forces_lists_run_unedited(land, published, tier, column, count, total):
    file = published / f"task_force_2019_tier_{tier}.geojson"
    tables = land(file, columns={"dwellings": column}, values={"first_year": 2027, "last_year": 2031})
    assert len(tables["landed"]) == count and tables["sites"]["dwellings"].sum() == pytest.approx(total)


def test_published_places_run_unedited(sources, ireland, published):
    link = {"file": str(published / "EDCountyLink.csv"), "columns": {"place": "COUNTY_ENGLISH"}}
    tables = build(
        "places", sources, BY_ED | {"places": {"health": str(published / "health_areas.zip"), "link": link}}
    )
    assert tables["places"]["level"].value_counts()[["health", "link"]].tolist() == [20, 34]
    known = Gazetteer(ireland["areas"]["areas"], tables)
    assert known.find("Carlow, link").shares.tolist() == known.find("Carlow, county").shares.tolist()
