"""Maps of the last year, in Irish Transverse Mercator."""

from functools import partial
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.patches import Patch, Rectangle
from matplotlib.path import Path

from daonra.core.geography import AUTHORITIES, COUNTIES
from daonra.report.measures import MEASURES, NO_VALUE
from daonra.report.palette import INK, MUTED
from daonra.report.results import Results
from daonra.report.shapes import CREDIT, generalised, rings, shapes_of
from daonra.report.style import Sheet

# A city's centre in ITM, and half the width of its panel, in metres.
CITIES = {"Dublin": (713_500, 734_500, 15_000), "Cork": (567_500, 571_500, 9_000)}
SEA = "#eef3f6"


def draw(results: Results, key: str) -> Sheet:
    areas = shapes_of(results, "area", results.areas["area_id"])
    counties = shapes_of(results, "county", COUNTIES)
    measure = MEASURES[key].since(results.years[0])
    values = measure.values(results.by_area)[-1]
    colours = np.where(
        np.isnan(values),
        NO_VALUE,
        np.array(measure.colours)[np.digitize(np.nan_to_num(values), measure.breaks)],
    )
    sheet = Sheet(
        f"{measure.label}, {results.years[-1]}, {results.scenario}",
        f"By {results.area_word}, {measure.unit}",
        3,
        2,
        9.6,
        10,
        width_ratios=[2.6, 1],
    )
    grid: Any = sheet.axes[0].get_gridspec()
    whole = sheet.figure.add_subplot(grid[:, 0])
    key_panel, *city_panels = sheet.axes[1::2]
    for unused in sheet.axes[::2]:
        unused.remove()
    west, south, east, north = shapely.total_bounds(areas)
    _draw(
        whole,
        generalised(areas),
        colours,
        generalised(counties),
        (west - 5000, south - 5000, east + 5000, north + 5000),
    )
    whole.set_axis_off()
    whole.plot([east - 50_000, east], [south, south], color=INK, linewidth=2)
    whole.text(east - 25_000, south + 4000, "50 km", ha="center", size=8.5)
    for axes, (city, (x, y, half)) in zip(city_panels, CITIES.items(), strict=True):
        _draw(axes, areas, colours, counties, (x - half, y - half, x + half, y + half))
        axes.set(title=f"{city}, {2 * half // 1000} km across", facecolor=SEA)
        whole.add_patch(
            Rectangle(
                (x - half, y - half), 2 * half, 2 * half, fill=False, edgecolor=INK, linewidth=0.9, zorder=3
            )
        )
    classes = dict(zip(measure.class_labels()[::-1], measure.colours[::-1], strict=True))
    classes |= {"Nobody lives there": NO_VALUE} if np.isnan(values).any() else {}
    patches = [
        Patch(facecolor=colour, edgecolor=MUTED, linewidth=0.4, label=label)
        for label, colour in classes.items()
    ]
    key_panel.legend(
        handles=patches, title=measure.unit, alignment="left", loc="center left", labelspacing=0.35
    )
    key_panel.set_axis_off()
    sheet.notes += [measure.note, f"Irish Transverse Mercator. {CREDIT}"]
    return sheet


growth, ageing, immigrants = (partial(draw, key=key) for key in ("growth", "older", "immigrants"))


def _draw(
    axes: Axes, areas: np.ndarray, colours: np.ndarray, counties: np.ndarray, bounds: tuple[float, ...]
) -> None:
    frame = shapely.box(*bounds)
    seen = shapely.intersects(areas, frame)
    axes.add_collection(
        PathCollection(
            _paths(areas[seen]),
            facecolors=colours[seen].tolist(),
            edgecolors="#1c253040",
            linewidths=0.15 if len(areas) > len(AUTHORITIES) else 1,
        )
    )
    borders = _paths(counties[shapely.intersects(counties, frame)])
    axes.add_collection(PathCollection(borders, facecolors="none", edgecolors=MUTED, linewidths=0.5))
    axes.set(xlim=bounds[::2], ylim=bounds[1::2], xticks=[], yticks=[], aspect="equal")
    axes.spines[:].set_visible(True)


def _paths(shapes: np.ndarray) -> list[Path]:
    return [Path.make_compound_path(*(Path(ring, closed=True) for ring in rings(shape))) for shape in shapes]
