"""A list of sites, read without finding its places.

In `saved/`, the `planner` workbooks are one that LibreOffice saved in three formats. Libraries wrote the rest.
"""

from collections import Counter
from pathlib import Path

import numpy as np
import pyogrio.raw
import shapely

from daonra.config.own_files import SitesFile
from daonra.sources.sites import open_sites, read_sites

SAVED = Path(__file__).parent / "saved"
NAAS = shapely.Point(689_300, 719_400)


def read(path, **keys):
    return read_sites(open_sites(SitesFile(file=str(path), **keys)))


def homes(path, **keys):
    """Those that are likely, by year."""
    listed, phases = read(path, **keys)
    total = Counter()
    for row, dwellings, first, last in phases.itertuples():
        for year in range(first, last + 1):
            total[year] += dwellings * listed["likelihood"][row] / (last - first + 1)
    return {year: round(value, 6) for year, value in total.items()}


def write_layer(path, shapes=(NAAS,), options=None, **fields):
    values = [np.array(each, object if isinstance(each[0], str) else None) for each in fields.values()]
    options = {"crs": "EPSG:2157", "geometry_type": shapes[0].geom_type} | (options or {})
    pyogrio.raw.write(path, shapely.to_wkb(shapes), values, list(fields), **options)
    return path
