import json
import shutil

import pytest
import shapely
from pyproj import Transformer

from daonra.core.errors import DaonraError
from daonra.core.geography import AUTHORITY_CODES
from daonra.harmonise.census.boundaries import build, read_shapes
from daonra.sources.store import Sources

ORIGIN = (600_000, 750_000)  # ITM's false origin, which is 8° W, 53.5° N
SQUARE = [(0, 0), (1000, 0), (1000, 1000), (0, 1000), (0, 0)]
BOW_TIE = [(0, 0), (1000, 1000), (1000, 0), (0, 1000), (0, 0)]


def write(path, rings, crs="EPSG:2157", named=False, key="ED_GUID"):
    convert = Transformer.from_crs("EPSG:2157", crs, always_xy=True).transform
    features = [
        {
            "type": "Feature",
            "properties": {key: name},
            "geometry": ring
            and {
                "type": "Polygon",
                "coordinates": [[convert(ORIGIN[0] + x, ORIGIN[1] + y) for x, y in ring]],
            },
        }
        for name, ring in rings
    ]
    system = {"crs": {"type": "name", "properties": {"name": crs}}} if named else {}
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features} | system))
    return path


@pytest.mark.parametrize(
    ("crs", "named"), [("EPSG:4326", False), ("EPSG:2157", True), ("EPSG:2157", False), ("EPSG:3857", True)]
)
def test_any_coordinate_system_gives_itm(tmp_path, crs, named):
    (shape,) = read_shapes(write(tmp_path / "eds.geojson", [("a", SQUARE)], crs, named))["shape"]
    assert shape.bounds == pytest.approx((600_000, 750_000, 601_000, 751_000), abs=0.01)


def test_faulty_polygons_are_repaired_and_an_eds_parts_are_joined(tmp_path):
    island = [(x + 5000, y) for x, y in SQUARE]
    rings = [("TIE", BOW_TIE), ("open", SQUARE[:-1]), ("two", SQUARE), ("two", island), ("none", None)]
    shapes = read_shapes(write(tmp_path / "eds.geojson", rings)).set_index("area_id")["shape"]
    assert shapely.is_valid(shapes).all()
    assert {name: shape.area / 1e6 for name, shape in shapes.items()} == pytest.approx(
        {"tie": 0.5, "open": 1, "two": 2}
    )


@pytest.mark.parametrize(
    ("options", "ring", "cause"),
    [
        ({"key": "NAME"}, SQUARE, "no ED_GUID"),
        ({"crs": "EPSG:4326"}, [(x + 9e5, y) for x, y in SQUARE], "lies in Ireland"),
    ],
)
def test_a_useless_file_is_named_for_what_it_lacks(tmp_path, options, ring, cause):
    with pytest.raises(DaonraError, match=cause):
        read_shapes(write(tmp_path / "eds.geojson", [("a", ring)], **options))


def test_authorities_are_dissolved_from_their_eds(reported):
    sources = Sources(reported / "results" / "sources")
    eds, authorities = (
        build(sources, {"geography": each})["shapes"].query("level == 'area'") for each in ("ed", "authority")
    )
    assert sorted(authorities["id"]) == sorted(AUTHORITY_CODES)
    areas = [shapely.area(shapely.from_wkb(table["wkb"])).sum() for table in (eds, authorities)]
    assert areas[1] == pytest.approx(areas[0], rel=0.002)


def test_missing_or_foreign_boundaries_stop_nothing(reported, tmp_path):
    folder = shutil.copytree(reported / "results" / "sources", tmp_path / "sources")
    path = Sources(folder).boundaries()
    collection = json.loads(path.read_bytes())
    path.write_text(json.dumps(collection | {"features": collection["features"][4:]}))
    tables = build(Sources(folder), {"geography": "ed"})
    assert tables["shapes"]["level"].eq("area").sum() == 89
    assert "4 of 93 EDs" in tables["notes"]["note"][0]

    write(path, [("a stranger", SQUARE)])
    tables = build(Sources(folder), {"geography": "ed"})
    assert "shapes" not in tables
    assert tables["notes"]["note"][0].startswith(
        "There are no maps. ed_boundaries_2022.geojson: none of its ED_GUID"
    )
    path.unlink()
    assert list(build(Sources(folder), {"geography": "ed"})) == ["names"]
