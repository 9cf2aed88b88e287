"""Sites and places in the forms that GIS programs save, and under a user's own headers."""

import shutil
import sqlite3
import zipfile
from contextlib import closing

import numpy as np
import pytest
import shapely

from daonra import DaonraError
from daonra.config.load import load_config
from daonra.config.own_files import PlacesFile
from daonra.harmonise.own_places import LAYOUT
from daonra.sources.own_files import read_own
from sources.own import NAAS, SAVED, homes, read, write_layer

KML = """<?xml version="1.0" encoding="UTF-8"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>
<Folder><name>One</name><Placemark><name>Páirc</name><ExtendedData><Data name="homes"><value>100</value></Data>
<Data name="year"><value>2028</value></Data></ExtendedData><Point><coordinates>-6.66288,53.2175,0</coordinates></Point>
</Placemark></Folder><Folder><name>Two</name><Placemark><name>Quay</name><description><![CDATA[<table><tr><td>homes</td>
<td>5</td></tr><tr><td>year</td><td>2029</td></tr></table>]]></description><Point><coordinates>-6.66288,53.2175</coordinates>
</Point></Placemark></Folder></Document></kml>"""


def names(path):
    return read_own(PlacesFile(file=str(path)), LAYOUT).text("place").tolist()


def zipped(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for file in files:
            archive.write(file, f"my sites/{file.name}")
            archive.writestr(f"__MACOSX/my sites/._{file.name}", b"\0\5\26\7")
    return path


@pytest.mark.parametrize(
    ("name", "total"),
    [
        ("cut_header.shp", 250),
        ("list_property.geojson", 100),
        ("empty_point.gpkg", 150),
        ("numbered_refs.csv", 305),
        ("subtotal.csv", 300),
    ],
)
def test_saved_lists(name, total, tmp_path):
    packed = zipped(tmp_path / "s.zip", SAVED.glob(f"{name.partition('.')[0]}.*"))
    assert sum(homes(SAVED / name).values()) == pytest.approx(total) and homes(packed) == homes(SAVED / name)


def test_names_keep_their_letters(tmp_path):
    assert names(SAVED / "no_cpg.shp") == names(SAVED / "cp1252.geojson") == ["Tír Mhór"]
    assert len(names(SAVED / "cut_letter.shp")) == 2
    for encoding in ("cp1252", "cp850", "utf-8"):
        path = write_layer(
            tmp_path / f"{encoding}.shp", options={"encoding": encoding}, name=["Tír Mhór, An Ré"]
        )
        assert names(path) == ["Tír Mhór, An Ré"]
        path.with_suffix(".cpg").unlink()
        assert names(path) == ["Tír Mhór, An Ré"]


def test_kml_and_kmz(tmp_path):
    (path := tmp_path / "doc.kml").write_text(KML, encoding="utf-8")
    for file in (path, zipped(tmp_path / "s.kmz", [path])):
        listed, _ = read(file)
        assert homes(file) == {2028: 100, 2029: 5} and listed["site"].tolist() == ["Páirc", "Quay"]
        assert listed["shape"][1].distance(NAAS) < 5


@pytest.mark.parametrize("ending", [".shx", ".dbf", ".prj"])
def test_a_missing_or_cut_part_is_named(tmp_path, ending):
    for part in SAVED.glob("irish_grid_no_prj.*"):
        shutil.copy(part, tmp_path / f"own{part.suffix}")
    if (part := tmp_path / f"own{ending}").exists():
        part.write_bytes(part.read_bytes()[:-5])
        with pytest.raises(DaonraError, match=f"own{ending} is cut off"):
            names(tmp_path / "own.shp")
        part.unlink()
    for path in (tmp_path / "own.shp", zipped(tmp_path / "own.zip", list(tmp_path.iterdir()))):
        with pytest.raises(DaonraError, match=f"^{path}: .*lacks own{ending}"):
            names(path)


def test_an_open_geopackage_is_read_with_its_edits(tmp_path):
    options = {"layer_options": {"SPATIAL_INDEX": "NO"}}
    path = write_layer(
        tmp_path / "s.gpkg", options=options, homes=[1], year=[2028], likelihood=np.float32([0.1])
    )
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.executescript("pragma journal_mode=wal; update s set homes = 70000")
        assert homes(path) == {2028: 7000}


def test_a_sheet_or_layer_is_chosen_by_name(tmp_path):
    for year in (2028, 2029):
        write_layer(tmp_path / "s.gpkg", options={"layer": f"of {year}"}, homes=[1], year=[year])
    for path in (SAVED / "two_sheets.xlsx", tmp_path / "s.gpkg"):
        with pytest.raises(DaonraError, match="name one under `sheet`"):
            read(path)
        with pytest.raises(DaonraError, match=r"unknown (sheet|layer) 'Nowhere'"):
            read(path, sheet="Nowhere")
    assert homes(tmp_path / "s.gpkg", sheet="Of 2029") == {2029: 1}


def test_the_config_names_columns_and_fills_gaps(tmp_path):
    (path := tmp_path / "s.csv").write_text("Baile;Units;Left;Seans\nNaas;900;100;0,5\nClane;900;40;\n")
    with pytest.raises(DaonraError, match=r"has no column place.* it has Baile, Units.*`columns`"):
        read(path)
    columns = {"town": "baile", "dwellings": "Left", "likelihood": "Seans"}
    assert homes(
        path, columns=columns, values={"first_year": 2027, "last_year": 2028, "likelihood": 0.25}
    ) == {2027: 30, 2028: 30}
    with pytest.raises(DaonraError, match="has no column Right"):
        read(path, columns=columns | {"dwellings": "Right"})
    with pytest.raises(DaonraError, match=r"places\.own: columns: unknown column 'plaice'"):
        load_config({"places": {"own": {"file": "a.csv", "columns": {"plaice": "A"}}}}, tmp_path)


def test_a_polygon_in_a_cell_of_any_length(tmp_path):
    outline = shapely.buffer(NAAS, 50, quad_segs=2000).wkt
    (path := tmp_path / "s.csv").write_text(f'WKT,homes,year\n"{outline}",5,2028\n')
    assert len(outline) > 160_000 and read(path)[0]["shape"][2].contains(NAAS)
