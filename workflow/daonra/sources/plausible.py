"""Check a user's table against its schema. What is impossible is refused, and what is unlikely is returned."""

import re
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from daonra.sources.formats.sheet import Sheet, describe
from daonra.sources.schemas import Measure, Range, Schema

# Beyond this factor from the bundled values, a slip in the unit is likelier than a real difference.
ANOTHER_UNIT = 50
POSSIBLE_SUM, USUAL_SUM = (0.9, 1.1), (0.985, 1.015)  # of shares, which are rounded


def check(
    sheet: Sheet, headers: Mapping[str, str], table: pd.DataFrame, bundled: pd.DataFrame, schema: Schema
) -> list[str]:
    """`table` and `bundled` have the same rows, under the sheet's numbers. `bundled` is blank in those added."""
    doubts: list[str] = []
    for name, measure in schema.measures.items():
        column, rows = ("value", table["name"] == name) if schema.lists_parameters else (name, slice(None))
        own = table.loc[rows, schema.keys].assign(value=table[column], bundled=bundled[column])
        doubts += _check_measure(sheet, headers[column], name, own, measure, schema.groups)
    if schema.rows_add_to_one:
        doubts += _check_sums(
            sheet,
            None,
            table[schema.keys].assign(value=table[list(schema.measures)].sum(axis=1)),
            schema.keys,
        )
    values = table.set_index("name").T.astype(float) if schema.lists_parameters else table
    for rule in schema.rules:
        known = values.dropna(subset=re.findall(r"[a-z]\w+", rule))
        for row in _outside(known.eval(rule), (1, 1)):
            raise sheet.error(None if schema.lists_parameters else row, None, f"it must hold that {rule}")
    return doubts


def _outside(values: pd.Series, limits: Range) -> pd.Index:
    """The rows of the values that are not blank and not within the limits."""
    import pandera.pandas as pandera  # slow to import, and most runs replace no table

    column = pandera.SeriesSchema(float, pandera.Check.in_range(*limits), nullable=True)
    try:
        column.validate(values.astype(float))
    except pandera.errors.SchemaError as error:
        return pd.Index(error.failure_cases["index"])
    return values.index[:0]


def _check_measure(
    sheet: Sheet, header: str, name: str, own: pd.DataFrame, measure: Measure, groups: list[str]
) -> Iterator[str]:
    values = own["value"]

    def refuse(rows: pd.Index, cause: str) -> None:
        sheet.refuse(pd.Series(values.index.isin(rows), values.index, name=header), cause)

    refuse(
        _outside(values, measure.possible),
        f"is not possible: {name} is {measure.unit}, {_span(measure.possible)}",
    )
    refuse(values.index[measure.whole & (values % 1 > 0)], "is not a whole number")
    for rows, limits in measure.where.items():
        refuse(
            _outside(values[own.eval(rows)], limits),
            f"is not possible: where {rows}, {name} is {_span(limits)}",
        )
    if measure.adds_to_one is not None:
        yield from _check_sums(sheet, header, own, measure.adds_to_one.split())
    if measure.usual is None:
        yield from _check_groups(sheet, header, name, own, measure, groups)
    elif len(odd := _outside(values, measure.usual)):
        where = f"row {odd[0]}" + f" (and {len(odd) - 1:,} more)" * (len(odd) > 1)
        yield f"{where}: {name} is {values[odd[0]]:,.6g}. It is read as {measure.unit}, usually {_span(measure.usual)}."


def _check_groups(
    sheet: Sheet, header: str, name: str, own: pd.DataFrame, measure: Measure, groups: list[str]
) -> Iterator[str]:
    """Each group's mean against the bundled one. A year that a user adds is compared with the other years."""
    means = own.groupby(groups)[["value", "bundled"]].transform("mean")
    if groups[0].lower() == "year":
        means["bundled"] = means["bundled"].fillna(own["bundled"].mean())
    ratios = (means["value"] / means["bundled"]).replace(np.inf, np.nan)[~own.duplicated(groups)]

    def compared(row: int) -> str:
        among = "" if groups == ["name"] else f" for {describe(own.loc[row, groups])}"
        given, usual = means.loc[row]
        verb = "averages" if own.duplicated(groups).any() else "is"
        return f"{name}{among} {verb} {given:,.6g} where the bundled table has {usual:,.6g}"

    if measure.has_scale:
        for row in _outside(ratios[ratios > 0], (1 / ANOTHER_UNIT, ANOTHER_UNIT)):
            raise sheet.error(
                row, header, f"{compared(row)}; is the unit the same? It must be {measure.unit}"
            )
    if len(odd := _outside(ratios, (1 / measure.near, measure.near))):
        others = f" (and {len(odd) - 1:,} more are as far out)" * (len(odd) > 1)
        yield f"{compared(odd[0])}{others}. It is read as {measure.unit}."


def _check_sums(sheet: Sheet, header: str | None, own: pd.DataFrame, groups: list[str]) -> Iterator[str]:
    sums = own["value"].groupby([own[name] for name in groups] or np.zeros(len(own))).transform("sum")

    def added(row: int) -> str:
        among = f" for {describe(own.loc[row, groups])}" if groups else ""
        return f"the shares{among} add up to {sums[row]:.4g}"

    for row in _outside(sums, POSSIBLE_SUM):
        raise sheet.error(row, header, f"{added(row)}, not 1")
    for row in _outside(sums, USUAL_SUM)[:1]:
        yield f"{header}: " * bool(header) + f"{added(row)}, and are scaled to add up to 1."


def _span(limits: Range) -> str:
    return "from {:,.10g} to {:,.10g}".format(*limits)
