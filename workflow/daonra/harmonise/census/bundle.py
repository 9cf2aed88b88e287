"""The bundle `census`: consistent whole-number margins for every area, and what was adjusted to get them."""

import logging

import numpy as np
import pandas as pd

from daonra.config.synthesis import Synthesis
from daonra.core.errors import DaonraError
from daonra.core.geography import AUTHORITIES
from daonra.core.raking import share
from daonra.harmonise.census.areas import area_table, census_counts, census_file, filled_columns
from daonra.harmonise.census.cells import SAPS_STARTS
from daonra.harmonise.census.estimated_margins import estimated_margins, expected
from daonra.harmonise.census.margins import CORE_LABELS, further_from
from daonra.harmonise.census.reconcile import ADJUSTMENT_COLUMNS, Reconciliation, offsets
from daonra.harmonise.census.saps_arrays import age_groups
from daonra.harmonise.census.saps_tables import category_mapping, estimated_attributes, read_tables
from daonra.harmonise.census.single_years import authority_shares, single_years
from daonra.harmonise.seed.estimated_seed import estimated_seed
from daonra.io.bundles import Tables
from daonra.sources.store import Settings, Sources

log = logging.getLogger(__name__)


def build(sources: Sources, settings: Settings) -> Tables:
    options = Synthesis(**settings.get("synthesis", {}))
    areas, counts = area_table(sources, settings["geography"]), census_counts(sources, settings["geography"])
    mapping = category_mapping(sources, options)
    further = {name: further_from(rows) for name, rows in mapping.items() if name not in CORE_LABELS}
    about = pd.DataFrame({"year": [sources.census.year]})
    if counts is None:
        if own := [name for name, attribute in options.attributes.items() if attribute]:
            raise DaonraError(f"synthesis.attributes.{own[0]}: needs the SAPS, which this run does not have")
        margins = estimated_margins(sources, areas, further)
        return margins.to_tables() | {"adjustments": pd.DataFrame(columns=ADJUSTMENT_COLUMNS), "about": about}

    file = census_file(sources, settings["geography"])
    groups, published = age_groups(counts), read_tables(counts, mapping, options, file)
    weights = authority_shares(sources)[[AUTHORITIES.index(name) for name in areas["authority"]]]
    ages = single_years(
        groups, SAPS_STARTS, weights, offsets(areas["area_id"].tolist(), "age", groups.shape[1:])
    )
    filled = filled_columns(sources, settings["geography"])
    estimated = estimated_attributes(counts, {name: mapping[name] for name in published}, filled, file)
    if estimated:
        log.warning(
            "%s lacks tables of %s, which come from each area's authority.", file, ", ".join(estimated)
        )
    if by_age := [name for name in ("marital_status", "economic_status") if estimated.get(name)]:
        seed = estimated_seed(sources)
        published |= {
            name: _at_own_ages(published[name], expected(seed, ages, name), areas) for name in by_age
        }
    reconciliation = Reconciliation(areas, ages, options, file, set(estimated))
    margins = reconciliation.margins(
        published, {name: further[name] for name in further if name in published}
    )
    adjustments = reconciliation.adjustments()
    for (table, reason), rows in adjustments.groupby(["table", "reason"], sort=False):
        people, changed = rows["people"].abs().sum(), rows["area_id"].nunique()
        log.info("%s: %s (%s people in %s areas)", table, reason, f"{people:,}", f"{changed:,}")
    return margins.to_tables() | {"adjustments": adjustments, "about": about}


def _at_own_ages(table: np.ndarray, at_state_rates: np.ndarray, areas: pd.DataFrame) -> np.ndarray:
    """Share an authority's table among its areas by their ages, so that the retired go where the old live."""
    together = (areas["authority"].to_numpy(str)[:, None] == np.array(AUTHORITIES)).astype(float)
    weights = at_state_rates[..., : table.shape[-1]]
    factors = share(np.tensordot(together, table, (0, 0)), np.tensordot(together, weights, (0, 0)))
    return weights * np.tensordot(together, factors, 1)
