"""Check a user's table against its schema. What is impossible is refused, and what is unlikely is returned."""

import re
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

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
    values, usual = (_by_measure(each, schema) for each in (table, bundled))
    header = dict.fromkeys(schema.measures, headers["value"]) if schema.lists_parameters else headers
    possible, likely = _pandera_schemas(schema)
    for name, cause, rows in _failures(possible, values):
        if name is None:
            raise sheet.error(None if schema.lists_parameters else rows[0], None, cause)
        sheet.refuse(pd.Series(values.index.isin(rows), values.index, name=header[name]), cause)
    doubts = [
        f"row {rows[0]}{_more(rows)}: {name} is {values.at[rows[0], name]:,.6g}. {cause}"
        for name, cause, rows in _failures(likely, values)
    ]
    if schema.rows_add_to_one:
        doubts += _check_sums(sheet, None, values[list(schema.measures)].sum(axis=1), table[schema.keys])
    for name, measure in schema.measures.items():
        if measure.adds_to_one is not None:
            doubts += _check_sums(sheet, header[name], values[name], table[measure.adds_to_one.split()])
        if measure.usual is None:
            own = table[schema.groups].assign(value=values[name], bundled=usual[name])
            doubts += _check_groups(sheet, header[name], name, own.dropna(subset="value"), measure)
    return doubts


def _by_measure(table: pd.DataFrame, schema: Schema) -> pd.DataFrame:
    """A column for each measure. A parameter's is blank but for its own row."""
    if schema.lists_parameters:
        return table.pivot(columns="name", values="value").astype(float)
    return table.astype(dict.fromkeys(schema.measures, float))


def _pandera_schemas(schema: Schema) -> tuple[Any, Any]:
    """Of what is possible, and of what is usual. A check of the whole table is titled with the column at fault."""
    import pandera.pandas as pa  # slow to import, and most runs replace no table

    possible, likely, across = {}, {}, []
    for name, measure in schema.measures.items():
        cause = f"is not possible: {name} is {measure.unit}, {_span(measure.possible)}"
        checks = [pa.Check.in_range(*measure.possible, error=cause)]
        checks += [pa.Check(lambda values: values % 1 == 0, error="is not a whole number")] * measure.whole
        possible[name] = pa.Column(float, checks, nullable=True, description=measure.unit)
        if measure.usual:
            cause = f"It is read as {measure.unit}, usually {_span(measure.usual)}."
            likely[name] = pa.Column(float, pa.Check.in_range(*measure.usual, error=cause), nullable=True)
        for rows, (low, high) in measure.where.items():
            cause = f"is not possible: where {rows}, {name} is {_span((low, high))}"
            rule = f"not ({rows}) or {low} <= {name} <= {high}"
            across.append(pa.Check(partial(pd.DataFrame.eval, expr=rule), error=cause, name=rule, title=name))
    for rule in schema.rules:
        holds = partial(_holds, rule=rule, in_one_row=not schema.lists_parameters)
        across.append(pa.Check(holds, error=f"it must hold that {rule}", name=rule))
    return pa.DataFrameSchema(possible, across), pa.DataFrameSchema(likely)


def _holds(values: pd.DataFrame, rule: str, in_one_row: bool) -> pd.Series:
    named = values[sorted(set(re.findall(r"[a-z]\w+", rule)))]
    named = named if in_one_row else named.ffill().bfill()
    return named.eval(rule) | named.isna().any(axis=1)


def _failures(schema: Any, values: pd.DataFrame) -> Iterator[tuple[Any, str, list[int]]]:
    """The column, cause and rows of each check that fails."""
    from pandera.errors import SchemaErrors

    try:
        schema.validate(values, lazy=True)
    except SchemaErrors as errors:
        for each in errors.schema_errors:
            rows = each.check_output.index[~each.check_output].tolist()
            yield each.schema.name or each.check.title, each.check.error, rows


def _check_groups(sheet: Sheet, header: str, name: str, own: pd.DataFrame, measure: Measure) -> Iterator[str]:
    """Each group's mean against the bundled one. A year that a user adds is compared with the other years."""
    groups = list(own.columns[:-2])
    means = own.groupby(groups)[["value", "bundled"]].transform("mean")
    if groups[0].lower() == "year":
        means["bundled"] = means["bundled"].fillna(own["bundled"].mean())
    ratios = (means["value"] / means["bundled"]).replace(np.inf, np.nan)[~own.duplicated(groups)].dropna()

    def compared(row: int) -> str:
        among = "" if groups == ["name"] else f" for {describe(own[groups].loc[row])}"
        given, usual = means.loc[row]
        verb = "averages" if own.duplicated(groups).any() else "is"
        return f"{name}{among} {verb} {given:,.6g} where the bundled table has {usual:,.6g}"

    for row in _outside(ratios[ratios > 0], (1 / ANOTHER_UNIT, ANOTHER_UNIT)) if measure.has_scale else ():
        raise sheet.error(row, header, f"{compared(row)}; is the unit the same? It must be {measure.unit}")
    if odd := _outside(ratios, (1 / measure.near, measure.near)):
        yield f"{compared(odd[0])}{_more(odd)}. It is read as {measure.unit}."


def _check_sums(sheet: Sheet, header: str | None, shares: pd.Series, groups: pd.DataFrame) -> Iterator[str]:
    sums = shares.groupby([groups[name] for name in groups] or np.zeros(len(shares))).transform("sum")

    def added(row: int) -> str:
        among = f" for {describe(groups.loc[row])}" if groups.shape[1] else ""
        return f"the shares{among} add up to {sums[row]:.4g}"

    for row in _outside(sums, POSSIBLE_SUM):
        raise sheet.error(row, header, f"{added(row)}, not 1")
    for row in _outside(sums, USUAL_SUM)[:1]:
        yield f"{header}: " * bool(header) + f"{added(row)}, and are scaled to add up to 1."


def _outside(values: pd.Series, limits: Range) -> list[int]:
    return values.index[~values.between(*limits)].tolist()


def _more(rows: list[int]) -> str:
    return f" (and {len(rows) - 1:,} more)" * (len(rows) > 1)


def _span(limits: Range) -> str:
    return "from {:,.10g} to {:,.10g}".format(*limits)
