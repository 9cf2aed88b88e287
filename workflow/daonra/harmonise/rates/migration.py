"""International migrants: their ages, sexes and citizenships, and the counties that gain and lose them."""

import logging
from typing import Any

import numpy as np
import pandas as pd

from daonra.config.reference import Reference
from daonra.core.ages import graduate, spread
from daonra.core.categories import ADULT_AGE, AGES, BASE_YEAR, WORKING_AGE, Citizenship, codes
from daonra.core.errors import WARNING_PREFIX
from daonra.core.geography import COUNTIES, REGION_OF_COUNTY, REGIONS, by_region
from daonra.core.grids import SEXES, long_table
from daonra.core.raking import normalised
from daonra.harmonise.census.areas import authority_counts
from daonra.harmonise.census.saps_arrays import county_totals
from daonra.harmonise.rates.moves import MOVER_BANDS, census_movers, national_profile
from daonra.sources.store import Sources

log = logging.getLogger(__name__)

FLOWS = ("immigrants", "emigrants")
SHARE_COLUMNS = ("immigrant_share", "emigrant_share")
MIGRANT_BANDS = (0, 15, 25, 45, 65)
SCHEDULES = ("census", "fitted")
OLDEST_MIGRANT = 94


def migration_tables(sources: Sources, reference: Reference) -> dict[str, pd.DataFrame]:
    bands = migrant_bands(sources, reference)
    fitted = sources.resource_grid("migrant_age_weights", "weight", flow=FLOWS, age=range(AGES))
    ages = np.stack(
        [spread(bands, MIGRANT_BANDS, pattern[:, None]) for pattern in (census_pattern(sources), fitted)]
    )
    counties = _counties(sources)
    leaving = normalised(
        sources.resource_grid("international_migrants_region", "emigrant_share", region=REGIONS)
    )
    gain = by_region(counties["immigrant_share"].to_numpy()) - leaving
    is_earlier = sources.census.year < BASE_YEAR
    return {
        "migrant_ages": long_table(ages, "share", schedule=SCHEDULES, flow=FLOWS, sex=SEXES, age=range(AGES)),
        "county_migrants": counties,
        "regional_emigrants": long_table(leaving, "share", region=REGIONS),
        "regional_net": _earlier_net(sources, reference, gain) if is_earlier else _regional_net(sources),
    }


def migrant_bands(sources: Sources, reference: Reference) -> np.ndarray:
    """Flow × sex × band: shares of all who migrated in the reference period."""
    axes = {"sex": SEXES, "age_from": MIGRANT_BANDS}
    if sources.table("PEA03") is None:
        name = "international_migrants_age_sex"
        if _period(reference) != _period(Reference()):
            log.warning(
                "%sreference.migrants_from and migrants_to: they have no effect on migrants' ages without PEA03.",
                WARNING_PREFIX,
            )
        return np.stack([normalised(sources.resource_grid(name, column, **axes)) for column in SHARE_COLUMNS])
    counts = sources.table_grid("PEA03", "value", year=_period(reference), flow=FLOWS, **axes)
    return normalised(counts.sum(axis=0), axis=(1, 2))


def migrant_citizenship(sources: Sources, reference: Reference) -> np.ndarray:
    """Flow × sex × citizenship, as shares of each flow and sex."""
    shares = []
    for table, column in zip(("PEA24", "PEA23"), SHARE_COLUMNS, strict=True):
        if sources.table(table) is None:
            both = sources.resource_grid(
                "international_migrants_citizenship", column, citizenship=codes(Citizenship)
            )
            shares.append(np.stack([both, both]))
        else:
            counts = sources.table_grid(
                table, year=_period(reference), sex=SEXES, citizenship=codes(Citizenship)
            )
            shares.append(counts.sum(axis=0))
    return normalised(np.stack(shares), axis=2)


def census_pattern(sources: Sources) -> np.ndarray:
    """Flow × age: weights within the published bands, from the ages of people who moved between counties."""
    pattern = graduate(national_profile(sources), MOVER_BANDS, OLDEST_MIGRANT + 1)
    # Until they are adults, teenagers move with their parents as younger children do.
    dependants = np.minimum(pattern[WORKING_AGE:ADULT_AGE], pattern[WORKING_AGE - 3 : WORKING_AGE].mean())
    pattern[ADULT_AGE:20] += (pattern[WORKING_AGE:ADULT_AGE] - dependants).sum() / 2
    pattern[WORKING_AGE:ADULT_AGE] = dependants
    flows = np.stack([pattern, pattern])
    flows[0, 0] = (
        pattern[1] / 2
    )  # infants have had half a year to arrive; none leave before the year's births
    return flows


def _period(reference: Reference) -> range:
    return range(reference.migrants_from, reference.migrants_to + 1)


def _counties(sources: Sources) -> pd.DataFrame:
    """Each county's share of immigrants, and its rate of immigration as a multiple of its region's."""
    people, arrivals = (census_movers(sources, column) for column in ("T2_3T", "T2_3OI"))
    if people is None or arrivals is None:
        people = sources.resource_grid(
            "population_by_county_sex_2022", "population", county=COUNTIES, sex=SEXES
        ).sum(1)
        regional = sources.resource_grid("international_migrants_region", "immigrant_share", region=REGIONS)
        arrivals = people * (regional / by_region(people))[REGION_OF_COUNTY]
    else:  # the half keeps a county that had no immigrant from dividing by zero
        people, arrivals = people + 0.5, arrivals + 0.5
    intensity = arrivals / people / (by_region(arrivals) / by_region(people))[REGION_OF_COUNTY]
    return pd.DataFrame({"county": COUNTIES, "immigrant_share": normalised(arrivals), "intensity": intensity})


def _regional_net(sources: Sources) -> pd.DataFrame:
    """For each period, a region's net migration as a straight line in the State's.

    The CSO's three variants lie on these lines, so any scenario's totals can be shared out in the same way.
    """
    name = "cso_projected_net_international_migration"
    periods = sorted(set(sources.resource(name).query("basis == 'cso'")["year_from"]))
    variants = sorted(set(sources.resource(name)["scenario"]))
    net = sources.resource_grid(name, "net_per_year", year_from=periods, scenario=variants, region=REGIONS)
    slope, intercept = np.stack([np.polyfit(period.sum(axis=1), period, 1) for period in net], axis=1)
    return long_table(slope, "slope", year_from=periods, region=REGIONS).assign(intercept=intercept.ravel())


def _earlier_net(sources: Sources, reference: Reference, gain: np.ndarray) -> pd.DataFrame:
    """The same for a census from before the CSO made its assumption.

    While the State's flows balance, a region gains by its share of immigrants less its share of emigrants. The
    State's net gain is shared by population: where immigrants first land overstates where they stay.
    """
    cells: dict[str, Any] = {"flow": ["emigrants"], "sex": SEXES, "age_from": MIGRANT_BANDS}
    exchanged = sources.table_grid("PEA03", year=_period(reference), **cells).sum() / len(_period(reference))
    people = by_region(county_totals(authority_counts(sources), "T1_1AGETT"))
    lines = {"slope": normalised(people), "intercept": exchanged * gain}
    return pd.DataFrame({"year_from": sources.census.year + 1, "region": REGIONS, **lines})
