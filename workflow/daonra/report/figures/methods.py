"""The figure that compares the methods."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from daonra.io.atomic import PathLike, atomic

BAR = "#2a6f97"
FAILURES = {"none": "#2a6f97", "1": "#a9cce3", "2": "#f6c177", "3 or more": "#c8553d"}


def draw_comparison(comparison: pd.DataFrame, fits: Mapping[str, pd.DataFrame], path: PathLike) -> None:
    figure = Figure(figsize=(11, 7), layout="constrained")
    (tables, *others) = figure.subplots(2, 3, sharey=True).ravel()
    methods = comparison["method"].tolist()
    failed = [
        (~fits[method]["fits"]).groupby(fits[method]["area_id"]).sum().clip(upper=3) for method in methods
    ]
    counts = np.array([np.bincount(areas, minlength=len(FAILURES)) for areas in failed])
    for place, (label, colour) in enumerate(FAILURES.items()):
        tables.barh(methods, counts[:, place], left=counts[:, :place].sum(axis=1), color=colour, label=label)
    tables.set_title("Areas by number of\nnon-fitting tables", loc="left", fontsize=11)
    tables.legend(
        ncols=4, loc="upper left", bbox_to_anchor=(0, -0.08), frameon=False, fontsize=8, columnspacing=1
    )
    tables.invert_yaxis()

    seen = "in the seed, so not independent" if comparison["age_marital_in_seed"].all() else "not fitted"
    panels = {
        "median_rmse": ("Median RMSE of an area\n(people a cell)", "%.2f"),
        "median_r": ("Median Pearson r\nof an area", "%.4f"),
        "age_marital_error_percent": (f"Age × marital status, % misplaced\n({seen})", "%.2f"),
        "adult_student_error_percent": (
            "Adult students by region, % error\n(no regional figure is used)",
            "%.0f",
        ),
        "seconds": ("Seconds", "%.1f"),
    }
    for axes, (column, (title, form)) in zip(others, panels.items(), strict=True):
        axes.set_title(title, loc="left", fontsize=11)
        if comparison[column].isna().all():
            axes.text(0.5, 0.5, "needs every area", ha="center", transform=axes.transAxes)
            axes.set_xticks([])
        else:
            axes.bar_label(axes.barh(methods, comparison[column].fillna(0), color=BAR), fmt=form, padding=3)
            axes.margins(x=0.25)
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
    figure.suptitle(
        f"Synthesis methods on {comparison['areas'].max():,} areas", x=0.01, ha="left", weight="bold"
    )
    with atomic(path) as draft:
        figure.savefig(draft, dpi=130)
