"""What a run says of its sources, and of a user's own tables among them."""

from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from daonra.config.catalogue import catalogue, censuses
from daonra.config.sources import SourceSettings
from daonra.core.errors import about_table
from daonra.core.geography import STATE
from daonra.core.grids import SEXES
from daonra.core.life_tables import life_expectancy
from daonra.sources.collect import Collected
from daonra.sources.download.folder import Downloads
from daonra.sources.formats.sheet import describe
from daonra.sources.locate import is_own, mirror_of, unrecognised
from daonra.sources.schemas import SCHEMAS
from daonra.sources.store import Sources
from daonra.warnings.unheeded import OF_SOURCES, RETIRED, SCALED, UNREAD

ROUNDING = 1000  # people: more than rounding to the hundred can explain
NOTICEABLE = 0.005  # a change in a table's total


def of_sources(settings: SourceSettings, held: Downloads | None, read: Collected, folder: Path) -> list[str]:
    """Plain notices and warnings. `folder` holds what was read."""
    own = [name for name, path in read.files.items() if is_own(name, path, settings)]
    now = {entry["name"]: entry["sha256"] for entry in read.inputs}
    changed = ", ".join(name for name, sha256 in read.exported.items() if now.get(name) != sha256)
    return [
        *_mode(settings, read.mode, held, now),
        *_gaps(read.mode, held, {*now, *read.set_aside, *read.files}, mirror_of(settings)),
        *read.doubts,
        *unheeded(Sources(folder, census=settings.census), own, read.geography == "ed"),
        *(
            f"{_titled([name])} was not used, because your own {resource} takes its place."
            for name, resource in read.set_aside.items()
        ),
        *[f"These inputs differ from the run that the mirror was exported from: {changed}."] * bool(changed),
    ]


def _titled(names: Sequence[str]) -> str:
    sources = [catalogue()[name] for name in names]
    return ", ".join(f"{Path(source.file).stem} ({source.title})" for source in sources)


def _mode(settings: SourceSettings, mode: str, held: Downloads | None, present: Collection[str]) -> list[str]:
    no_eds = censuses()[settings.census].eds not in present
    if mode != "bundled":
        fell_back = no_eds and settings.geography == "ed"
        return ["There are no ED counts, so results are for the 31 local authorities."] * fell_back
    why = f"the CSO could not be reached ({held.reason})" if held else "`source` is `bundled`"
    sentences = [f"This run used the bundled tables, not the CSO's own tables, because {why}."]
    if no_eds:
        how = "run `daonra refresh` with a network connection" if held else "set `source: auto` or `cso`"
        sentences += [
            "The bundled tables have no Electoral Divisions and few local details: results are for the "
            "31 local authorities, and their people's characteristics follow wider patterns.",
            f"For ED data, {how}, or set `mirror` to a folder of the CSO's files.",
        ]
    return sentences + ["The mirror was not read, as `source` is `bundled`."] * bool(settings.mirror)


def _gaps(mode: str, held: Downloads | None, present: Collection[str], mirror: Path | None) -> list[str]:
    absent = [name for name in catalogue() if name not in present]
    if mode == "cso" and held:
        failed = [held.failed[name] for name in absent if name in held.failed]
        return [
            f"{cause}. The run went on without it; a later run or `daonra refresh` tries again."
            for cause in failed
        ]
    if mirror is None or not absent:
        return []
    sentences = []
    if stood_in := [name for name in absent if catalogue()[name].stand_ins]:
        sentences.append(f"Bundled tables stand in for what the mirror lacks: {_titled(stood_in)}.")
    if others := [name for name in absent if name not in stood_in]:
        sentences.append(f"The mirror has no {_titled(others)}; the run used bundled tables or did without.")
    if strays := unrecognised(mirror):
        sentences.append(f"These files in the mirror have no source's name: {', '.join(strays[:10])}.")
    return sentences


def unheeded(sources: Sources, own: Collection[str], by_ed: bool = True) -> list[str]:
    """Warnings and plain notices about the tables in `own`."""
    said = [OF_SOURCES[name] for name in own if name in OF_SOURCES]
    said += [about_table("PEA04", doubt) for doubt in _regional_totals(sources)] if "PEA04" in own else []
    for name in sorted(SCHEMAS.keys() & own):
        table, bundled = sources.resource(name), Sources().resource(name)
        if table.equals(bundled) and name in RETIRED:
            said.append(about_table(name, f"{RETIRED[name]}."))
        elif table.equals(bundled):
            said.append(f"Your {name} has the same figures as the bundled one.")
        elif keys := SCHEMAS[name].keys:
            before = table[keys].merge(bundled, how="left")
            doubts = [*_unread(name, table, before, sources, by_ed)] or [*_scaled(name, table, before, own)]
            said += [about_table(name, doubt) for doubt in doubts]
    return said


def _unread(
    name: str, table: pd.DataFrame, before: pd.DataFrame, sources: Sources, by_ed: bool
) -> Iterator[str]:
    changed = table.ne(before) & (table.notna() | before.notna())
    changed = changed.drop(columns=SCHEMAS[name].keys)
    for unread in UNREAD.get(name, ()):
        source, _, needed = unread.beside.partition(" ")
        other = sources.table(source) if source else pd.DataFrame()
        if other is None or (needed and needed not in other) or (unread.without_eds and by_ed):
            continue
        known = {
            "census": sources.census.year,
            "years": other.dropna()["year"].unique().tolist() if "year" in other else [],
            "with_blanks": table.loc[table.isna().any(axis=1), table.columns[0]].tolist(),
        }
        rows = table.eval(unread.rows, local_dict=known) if unread.rows else True
        lost = changed.loc[pd.Series(rows, table.index, bool), unread.columns.split() or changed.columns]
        if len(cells := np.argwhere(lost.to_numpy())):
            row, column = lost.index[cells[0, 0]], lost.columns[cells[0, 1]]
            others = f" (and {len(cells) - 1:,} more)" * (len(cells) > 1)
            cell = f"{column} for {describe(table.loc[row, SCHEMAS[name].keys])}"
            yield f"your {cell}{others} has no effect: {unread.why}."
            changed.loc[lost.index, lost.columns] = False


def _scaled(name: str, table: pd.DataFrame, before: pd.DataFrame, own: Collection[str]) -> Iterator[str]:
    if name == "life_table_2016":
        mine, usual = (
            life_expectancy(each["qx"].to_numpy().reshape(len(SEXES), -1)) for each in (table, before)
        )
        if abs(mine - usual).max() > 0.05:
            yield (
                "it is scaled to each scenario's life expectancy, so only its pattern by age counts. To keep its "
                f"level, give the scenario `mortality: {{life_expectancy: {{F: {mine[0]:.2f}, M: {mine[1]:.2f}}}}}`."
            )
    if name == "population_by_region_2022" and (totals := {"PEA11", "cso_projected_population"} & set(own)):
        yield f"its changes to the State's total come on top of any in your {min(totals)}."
    for column in SCHEMAS[name].measures if name in SCALED else ():
        ratio = table[column][before[column].notna()].sum() / before[column].sum()
        if abs(ratio - 1) > NOTICEABLE:
            yield f"its {column} adds up to {ratio:.3g} times the bundled, but {SCALED[name]}."
            return


def _regional_totals(sources: Sources) -> Iterator[str]:
    """PEA04's regions are rounded, so they are scaled to the State's exact figures."""
    regions, exact = sources.table("PEA04"), sources.table("PEA11")
    assert regions is not None
    this_year = f"year == {sources.census.year} and sex != 'T'"
    given = regions.query(f"{this_year} and region != '{STATE}'").groupby(["sex", "age_from"])["value"].sum()
    if exact is None:
        name = "cso_projected_population"
        totals = sources.resource(name).query(f"area == 'State' and year == {sources.census.year}")
        gaps = abs(totals["population"][:1] - given.sum())
    else:
        name, ages = "PEA11", exact.query(this_year)
        gaps = abs(
            ages.groupby(["sex", (ages["age"] // 5 * 5).clip(upper=85).rename("age_from")])["value"].sum()
            - given
        )
    if gaps.max() > ROUNDING:
        yield f"every region is scaled to the State's figures in {name}, which differ by {gaps.sum():,.0f} people."
