"""Limits on the values in a replacement table, from each column's name and the bundled values."""

import math
import re

import pandas as pd

from daonra.sources.cso.labels import OLDEST
from daonra.sources.formats.sheet import Sheet, describe

# Beyond these factors from the bundled values, a slip in the unit is likelier than a real difference.
_TOO_LARGE, _TOO_SMALL = 20, 50
_SHARE_TOLERANCE = 0.1
_CEILINGS = {
    r"per_1000": 1000,
    r"percent": 100,
    r"(^|_)(share|shares|qx|rate|probability|proportion|fraction)($|_)": 1,
    r"(^|_)(age|age_from|age_to|e0)$": OLDEST,
}
_SIGNED = re.compile(r"(^|_)(net|change|trend|gap|difference|coefficient|growth|effect)($|_)")


def _limits(name: str, usual: pd.Series) -> tuple[float, float]:
    lowest, highest = usual.min(), usual.abs().max()
    if not highest > 0:
        return (-math.inf if _SIGNED.search(name) else 0), math.inf
    ceilings = [top for pattern, top in _CEILINGS.items() if re.search(pattern, name) and highest <= top]
    if lowest >= 0 and highest <= 1 and len(usual) > 3:
        ceilings.append(1)
    top = min(ceilings, default=math.inf)
    if top > 1:
        top = min(top, _TOO_LARGE * highest)
    return (-top if lowest < 0 or _SIGNED.search(name) else 0), top


def check_values(
    sheet: Sheet, values: pd.Series, bundled: pd.Series, names: pd.Series | None, usual: pd.DataFrame | None
) -> None:
    """`values` is named after the user's header. With `names`, each row has limits of its own."""
    column = str(bundled.name)
    if names is not None and usual is not None:
        for row, name in names.items():
            _check_range(sheet, values.loc[[row]], *_limits(name, usual.loc[[row], column]))
        return
    low, high = _limits(column, bundled)
    _check_range(sheet, values, low, high)
    mean, usual_mean = values.abs().mean(), bundled.abs().mean()
    if high > 1 and 0 < mean < usual_mean / _TOO_SMALL:
        cause = f"averages {mean:,.4g} where the bundled table has {usual_mean:,.4g}; is the unit the same?"
        raise sheet.error(None, str(values.name), cause)


def _check_range(sheet: Sheet, values: pd.Series, low: float, high: float) -> None:
    sheet.refuse(values < low, "is negative" if low == 0 else f"is below the limit of {low:,.10g}")
    sheet.refuse(values > high, f"is above the limit of {high:,.10g}; is the unit right?")


def _add_to_one(sums: pd.Series) -> bool:
    return bool((sums - 1).abs().max() < _SHARE_TOLERANCE / 2)


def check_shares(
    sheet: Sheet, table: pd.DataFrame, bundled: pd.DataFrame, keys: list[str], headers: dict[str, str]
) -> None:
    """Shares that add up to 1 in the bundled table, by row or by group, must come near 1 here too."""
    numbers = list(bundled.drop(columns=keys).select_dtypes("number"))
    if len(numbers) > 1 and _add_to_one(bundled[numbers].sum(axis=1)):
        for row, total in table[numbers].sum(axis=1).items():
            if abs(total - 1) > _SHARE_TOLERANCE:
                raise sheet.error(row, None, f"its shares add up to {total:.4g}, not 1")
        return
    for name in numbers:
        for groups in (keys[:count] for count in range(len(keys))):
            if _add_to_one(_sums(bundled, name, groups)):
                sums = _sums(table, name, groups)
                if (wrong := (sums - 1).abs() > _SHARE_TOLERANCE).any():
                    row = wrong.idxmax()
                    among = f" for {describe(table.loc[row, groups])}" if groups else ""
                    raise sheet.error(
                        row, headers[name], f"the shares{among} add up to {sums[row]:.4g}, not 1"
                    )
                break


def _sums(table: pd.DataFrame, name: str, groups: list[str]) -> pd.Series:
    """For each row, the sum of its group."""
    if not groups:
        return pd.Series(table[name].sum(), table.index)
    return table.groupby(groups, dropna=False)[name].transform("sum")
