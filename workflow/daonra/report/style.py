"""The one look of every figure: a title, a line that gives the units, and the source underneath."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import FuncFormatter, MaxNLocator

from daonra.io.atomic import PathLike, atomic
from daonra.report.palette import GREY, GRID, INK, MUTED

STYLE: dict[Any, Any] = {
    "font.size": 10,
    "text.color": INK,
    "text.parse_math": False,  # a $ in a name is a $
    "axes.edgecolor": GREY,
    "axes.labelcolor": MUTED,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.spines.left": False,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "axes.titlelocation": "left",
    "axes.titlesize": 10.5,
    "axes.titleweight": "bold",
    "grid.color": GRID,
    "xtick.color": GREY,
    "xtick.labelcolor": MUTED,
    "ytick.labelcolor": MUTED,
    "ytick.major.size": 0,
    "lines.linewidth": 2,
    "legend.frameon": False,
    "legend.fontsize": 9.5,
    "svg.fonttype": "none",  # text that can be searched, edited and read aloud
    "svg.hashsalt": "daonra",  # the same figure gives the same file
}
mpl.rcParams.update(STYLE)

# How the CSO's figures and the cohort model's are drawn beside the microsimulation's solid lines.
CSO_LINE: dict[str, Any] = {"color": INK, "linewidth": 1.1, "linestyle": (0, (1, 2))}
CSO_POINT: dict[str, Any] = {"color": INK, "marker": "o", "markerfacecolor": "white", "linestyle": "none"}
COHORT_LINE: dict[str, Any] = {"color": INK, "linewidth": 1, "linestyle": (0, (5, 3))}
MARGIN = 0.15  # inches
DPI = 150


class Sheet:
    """A figure with a grid of panels, which `axes` lists row by row."""

    def __init__(
        self,
        title: str,
        units: str,
        rows: int = 1,
        columns: int = 1,
        height: float = 5.6,
        width: float = 10,
        **grid: Any,
    ) -> None:
        self.title, self.units, self.notes = title, units, list[str]()
        self.figure = Figure(figsize=(width, height))
        self.axes: list[Axes] = list(self.figure.subplots(rows, columns, squeeze=False, **grid).ravel())
        self._key: dict[str, Artist] = {}

    def key(self, *extra: Artist) -> None:
        """One legend above the panels, of everything in them that has a label."""
        for axes in self.axes:
            handles, labels = axes.get_legend_handles_labels()
            self._key |= dict(zip(labels, handles, strict=True))
        self._key |= {str(artist.get_label()): artist for artist in extra}

    def save(self, paths: Iterable[PathLike], source: str) -> None:
        self._frame(source)
        for path in paths:
            undated = {"Date": None} if Path(path).suffix == ".svg" else {}
            with atomic(path) as draft:
                about = {"Title": self.title, "Description": self.units}
                self.figure.savefig(draft, dpi=DPI, metadata=about | undated)
            self.figure.set_layout_engine("none")  # laid out once, for every format

    def _frame(self, source: str) -> None:
        width, height = self.figure.get_size_inches()

        def write(paragraphs: Sequence[str], y: float, size: float, **font: Any) -> float:
            letters = int((width - 2 * MARGIN) * 72 / (size * (0.62 if "weight" in font else 0.54)))
            lines = [line for paragraph in paragraphs for line in textwrap.wrap(paragraph, letters)]
            self.figure.text(MARGIN / width, y / height, "\n".join(lines), size=size, linespacing=1.3, **font)
            return len(lines) * size * 1.35 / 72 + 0.04

        top = height - MARGIN
        top -= write([self.title], top, 14, weight="bold", va="top")
        top -= write([self.units], top, 10, color=MUTED, va="top")
        if self._key:
            columns = min(len(self._key), 5)
            corner = (MARGIN / width, top / height)
            self.figure.legend(
                list(self._key.values()),
                list(self._key),
                loc="upper left",
                bbox_to_anchor=corner,
                ncols=columns,
                borderaxespad=0.2,
                borderpad=0.1,
            )
            top -= 0.22 * -(-len(self._key) // columns) + 0.05
        bottom = MARGIN + write([*self.notes, source], MARGIN / 1.5, 7.5, color=MUTED, va="bottom")
        panels = (0.01, bottom / height, 0.98, (top - bottom - 0.06) / height)
        self.figure.set_layout_engine(ConstrainedLayoutEngine(rect=panels, h_pad=0.06, w_pad=0.06))


def number(value: float, _position: int | None = None) -> str:
    return f"{round(value, 6) + 0:,.10g}".replace("-", "−")


def over_years(*panels: Axes, ticks: int = 8) -> None:
    """Whole years along the bottom, and thousands separators up the side."""
    for axes in panels:
        axes.xaxis.set_major_locator(MaxNLocator(ticks, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
        axes.xaxis.set_major_formatter("{x:.0f}")
        axes.yaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_formatter(FuncFormatter(number))
        axes.margins(x=0.02)


def sideways(axes: Axes) -> None:
    """Grid lines for bars that run across."""
    axes.grid(axis="y", visible=False)
    axes.grid(axis="x", visible=True)
    axes.xaxis.set_major_formatter(FuncFormatter(number))


def label_ends(axes: Axes, x: float, ends: Mapping[str, tuple[float, str]], gap: float = 0.055) -> None:
    """Name lines at their right-hand ends (label → height and colour), so that colour is not the only clue."""
    low, high = axes.get_ylim()
    order = sorted(ends, key=lambda label: ends[label][0])
    wanted = np.array([ends[label][0] for label in order])
    steps = gap * (high - low) * np.arange(len(order))
    heights = np.maximum.accumulate(wanted - steps) + steps
    for label, y in zip(order, heights - max(heights[-1] - high, 0), strict=True):
        beside: dict[str, Any] = {"textcoords": "offset points", "va": "center", "annotation_clip": False}
        axes.annotate("◀", (x, y), (7, 0), size=8, color=ends[label][1], **beside)
        axes.annotate(label, (x, y), (17, 0), size=9.5, **beside)


def say_instead(axes: Axes, text: str) -> None:
    """A sentence in place of a panel that this run has no data for."""
    axes.set_axis_off()
    axes.text(
        0.5, 0.5, textwrap.fill(text, 45), ha="center", va="center", color=MUTED, transform=axes.transAxes
    )
