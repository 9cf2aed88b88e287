"""A planner's list of sites, in the forms in which planners keep it."""

import numpy as np
import pandas as pd
import pyogrio.raw
import pytest
import shapely
from pyproj import Transformer

from daonra import DaonraError
from daonra.config.own_files import SitesFile
from daonra.core.gazetteer import Gazetteer
from daonra.harmonise.census.areas import area_table
from daonra.harmonise.plans import sites
from daonra.sources.store import Sources
from gathering import build
from sources.own import homes, read


@pytest.fixture(scope="module")
def land(finished):
    sources = Sources(finished / "results/sources")
    return Gazetteer(area_table(sources, "ed")), build("boundaries", sources, {"geography": "ed"})


@pytest.fixture(scope="module")
def listed(land):
    known, boundaries = land
    chosen = known.areas.iloc[[3, 40]]
    points = shapely.point_on_surface(
        shapely.from_wkb(boundaries["shapes"].set_index("id").loc[chosen["area_id"], "wkb"].to_numpy())
    )
    return pd.DataFrame(
        {
            "Site name": ["Páirc an Mhuilinn", "=Quay"],
            "ED": chosen["name"].tolist(),
            "Easting": shapely.get_x(points).round(),
            "Northing": shapely.get_y(points).round(),
            "Units": [1200, 90],
            "First year": [2027, 2022],
            "Last year": [2030, 2024],
            "Likelihood": [0.5, 1],
        }
    )


def by_name(table, path):
    table.drop(columns=["Easting", "Northing"]).to_csv(path, index=False)


def in_degrees(table, path):
    lon, lat = Transformer.from_crs(2157, 4326, always_xy=True).transform(table["Easting"], table["Northing"])
    table = table.drop(columns=["ED", "Easting", "Northing"]).assign(
        Longitude=lon, Latitude=lat, Likelihood=["50%", ""]
    )
    table.to_csv(path, index=False, sep=";", decimal=",", encoding="cp1252")


def as_workbook(table, path):
    table = table.drop(columns="ED").assign(Likelihood=[50, 100])
    table = pd.concat([table, pd.DataFrame({"Site name": ["Total"], "Units": 1290})])
    with pd.ExcelWriter(
        path, engine="xlsxwriter", engine_kwargs={"options": {"strings_to_formulas": False}}
    ) as book:
        table.to_excel(book, index=False, startrow=2)


def as_polygons(table, path):
    shapes = shapely.buffer(shapely.points(table[["Easting", "Northing"]].to_numpy()), 50)
    fields = table.drop(columns=["ED", "Easting", "Northing"])
    values = [np.asarray(fields[name]) for name in fields]
    pyogrio.raw.write(
        path, shapely.to_wkb(shapes), values, list(fields), crs="EPSG:2157", geometry_type="Polygon"
    )


@pytest.mark.parametrize(
    ("save", "name"),
    [(by_name, "a.csv"), (in_degrees, "b.csv"), (as_workbook, "c.xlsx"), (as_polygons, "d.gpkg")],
)
def test_every_form_gives_the_same_dwellings(land, listed, tmp_path, caplog, save, name):
    save(listed, tmp_path / name)
    tables = sites(SitesFile(file=str(tmp_path / name)), *land, range(2023, 2058))
    first, second = land[0].areas["area_id"][[3, 40]]
    expected = {(first, year): 150 for year in range(2027, 2031)} | {(second, 2023): 30, (second, 2024): 30}
    assert tables["sites"].set_index(["area_id", "year"])["dwellings"].to_dict() == expected
    assert tables["landed"][["site", "dwellings_built"]].to_numpy().tolist() == [
        ["Páirc an Mhuilinn", 600],
        ["=Quay", 60],
    ]
    assert "30 dwellings fall outside 2023 to 2057" in caplog.text


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"Easting": 390_000, "Northing": 990_000}, "row 3: the site is in the sea"),
        ({"Easting": 315_000, "Northing": 234_000}, "row 3, column Easting: .*not Irish Grid"),
        ({"Easting": 53.3, "Northing": -6.2}, "row 3, column Easting: 53.3, -6.2 is not in Ireland"),
        ({"Northing": None, "ED": ""}, "row 3, column Northing: a blank"),
        ({"Easting": None, "Northing": None, "ED": "Atlantis"}, "row 3: unknown area 'Atlantis'"),
        ({"Easting": None, "Northing": None, "ED": ""}, "row 3: has neither a place nor coordinates"),
        ({"Units": 2.5}, "row 3, column Units"),
        ({"Last year": 2021}, "row 3, column Last year: '2021' is before the first year"),
        ({"Likelihood": 150}, "row 3, column Likelihood"),
        ({"Likelihood": "n/a"}, "row 3, column Likelihood: 'n/a' is not a number"),
        ({"Likelihood": 50}, "row 2, column Likelihood: '0.5' may be a fraction or a percentage"),
    ],
)
def test_a_faulty_site_is_refused_by_its_row(land, listed, tmp_path, change, said):
    table = listed.astype(object)
    table.loc[1, list(change)] = list(change.values())
    table.to_csv(path := tmp_path / "sites.csv", index=False)
    with pytest.raises(DaonraError, match=rf"sites\.csv, {said}"):
        sites(SitesFile(file=str(path)), *land, range(2023, 2058))


def test_no_site_and_no_likelihood_is_lost_unremarked(tmp_path, caplog):
    (path := tmp_path / "sites.csv").write_text(
        "Site;Lon;Lat;Homes;From;To;Likelihood of delivery\n"
        "All Saints Road;-6.667;53.216;10;2030;2031;0.5\nAll sites;;;10;;;\nTotal;-6.667;53.216;10;2030;2031;\n"
    )
    (site,) = read(path)[0].itertuples()
    assert (
        site.site == "All Saints Road" and site.shape.distance(shapely.Point(689_000, 719_200)) < 100
    )  # Naas
    assert "column Likelihood of delivery: is not read; to use it, name it likelihood" in caplog.text


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("Naas,Total,300,2028", 300),
        ("Naas Total,,300,", 300),
        ("Naas,Sub-total for Naas,300,2028", 300),
        ("Naas,TOTAL (all sites),300,2028", 300),
        (",,300,", 300),
        ("Naas,Total (2 sites),300,2028", 300),
        ("Naas,Mill,1.100E+03,2028", 1400),
        ("Naas,,300,Total", 300),
        ("Naas,Total Naas,40,2028", 340),
        ("Clane,Clane total,9,2028\nClane,Mill,9,2028", 309),
        ("Naas,Total Fitness,300,2028", 600),
        ("Naas,Former Total garage,7,2028", 307),
        ("Sallins,,,\nSallins,Quay,-40,2028", 260),
        ("# Naas,Withdrawn,50,2028", 300),
    ],
)
def test_totals_and_headings_are_not_sites(tmp_path, rows, expected):
    (path := tmp_path / "s.csv").write_text(
        f"town,site,homes,year\nNaas,North,100,2028\nNaas,South,200,2028\n{rows}\n"
    )
    assert homes(path) == {2028: expected}


def test_a_row_that_may_be_a_total_says_so(tmp_path, caplog):
    (path := tmp_path / "s.csv").write_text(
        "town,site,homes,year\nNaas,A,1,2028\nNaas,B,2,2028\nNaas,,3,2028\n"
    )
    assert (
        homes(path) == {2028: 6} and "row 4: is read as a site, though it looks like the total" in caplog.text
    )


def test_a_total_may_be_named_in_a_column_that_is_not_read(tmp_path):
    (path := tmp_path / "s.csv").write_text(
        "town,phase,homes,year\nNaas,1,100,2028\nNaas,2,200,2028\nNaas,Total,300,2028\nClane,Total,9,2028\n"
    )
    assert homes(path) == {2028: 309}


@pytest.mark.parametrize(
    "years", ["2027,2028,2029-2030", "2026/27,2027/2028,2029 to 2030", "Y2027,Units 2028,F2029_2030"]
)
def test_a_column_for_each_year(tmp_path, caplog, years):
    (path := tmp_path / "s.csv").write_text(
        f"town,{years},Total,Post 2030\nNaas,100,,-50,50,1\nClane,-,80,80,999,1\nTotal,100,80,30,,\n"
    )
    assert homes(path) == {2027: 100, 2028: 80, 2029: 15, 2030: 15}
    assert "row 3, column Total: is not the sum" in caplog.text and "Post 2030 are not read" in caplog.text


def test_sites_as_large_as_years_are_not_taken_for_the_header(tmp_path):
    (path := tmp_path / "s.csv").write_text(
        "town,homes,from,to,lodged,granted,expires\nNaas,2000,2028,2029,2021,2022,2027\n"
    )
    assert homes(path) == {2028: 1000, 2029: 1000}


def test_every_bad_row_is_listed_at_once(land, tmp_path):
    (path := tmp_path / "s.csv").write_text(
        "place,homes,year,likelihood\nAtlantis,1,2028,\nCounty Meath,many,2028,\n"
        "County Meath,1,soon,likely\nAtlantis,1,2028,\n"
    )
    with pytest.raises(DaonraError) as error:
        sites(SitesFile(file=str(path)), *land, range(2023, 2058))
    first, *lines = str(error.value).splitlines()
    assert first.endswith("has 5 faults:")
    places = [line.partition("s.csv, ")[2].partition(":")[0] for line in lines]
    assert places == ["rows 2, 5", "row 3, column homes", "row 4, column year", "row 4, column likelihood"]
