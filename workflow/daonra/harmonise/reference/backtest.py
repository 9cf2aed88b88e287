"""What a run from an earlier census may know, and the later census that judges it.

A table of one period is named `<start year>_<name>`. In the run from 2016, nothing that differs by place comes
from after 2016. The run from 2011 exists to choose parameters, and borrows 2016's local patterns.
"""

import numpy as np
import pandas as pd

from daonra.config.reference import Reference
from daonra.core.ages import FIVE_YEAR_BANDS, by_band, spread
from daonra.core.categories import AGES, BASE_YEAR, Sex
from daonra.core.errors import DaonraError
from daonra.core.geography import (
    AUTHORITIES,
    COUNTIES,
    COUNTY_OF_AUTHORITY,
    REGION_OF_COUNTY,
    REGIONS,
    by_county,
    by_region,
)
from daonra.core.grids import SEXES, long_table
from daonra.core.raking import normalised
from daonra.harmonise.census.areas import SAPS_COLUMNS
from daonra.harmonise.census.cells import SAPS_STARTS
from daonra.harmonise.census.history import growth_trends, zone_authorities
from daonra.harmonise.census.residents import usual_residents
from daonra.harmonise.census.saps_arrays import saps_by_age
from daonra.harmonise.census.start import SIZE_CODES, SIZES
from daonra.harmonise.rates.bundle import rate_tables
from daonra.harmonise.rates.estimates import components
from daonra.io.bundles import Tables, array
from daonra.sources.history import History, read_history
from daonra.sources.store import Settings, Sources

TEST_START, TUNING_START = 2016, 2011
NEXT_CENSUS = {TUNING_START: TEST_START, TEST_START: BASE_YEAR}
REGION_OF_AUTHORITY = REGION_OF_COUNTY[COUNTY_OF_AUTHORITY]


def build(sources: Sources, settings: Settings) -> Tables:
    needed = ("saps_2016", "saps_authority", "PEA04", "PEA11", "PEA15", "VSA32", "VSA104")
    if missing := [name for name in needed if sources.table(name) is None]:
        raise DaonraError(f"the back-test needs downloads or a mirror; this run lacks {', '.join(missing)}")
    history = read_history(settings["history"]) if settings["history"] else None
    if history and (lacking := sorted({2006, *NEXT_CENSUS, BASE_YEAR} - set(history.populations))):
        raise DaonraError(f"{history.file}: the back-test needs the census of {lacking[0]}")
    return {
        f"{start}_{name}": table
        for start in (NEXT_CENSUS if history else [TEST_START])
        for name, table in _period(sources, history, start).items()
    }


def period_tables(bundle: Tables, start: int) -> dict[str, pd.DataFrame]:
    return {name.removeprefix(f"{start}_"): bundle[name] for name in bundle if name.startswith(f"{start}_")}


def _period(sources: Sources, history: History | None, start: int) -> dict[str, pd.DataFrame]:
    end = NEXT_CENSUS[start]
    saps, later = (_by_authority(sources, name) for name in ("saps_2016", "saps_authority"))
    if history is None:
        authority = np.arange(len(AUTHORITIES))
        counts = pd.DataFrame({start: saps["T1_1AGETT"], end: later["T1_1AGETT"]})
        trends = pd.DataFrame(0.0, index=counts.index, columns=["past_growth", "relative_size"])
    else:
        authority = np.array([AUTHORITIES.index(name) for name in zone_authorities(history)])
        counts, trends = history.populations, growth_trends(history, start)
    county = COUNTY_OF_AUTHORITY[authority]
    # Only totals are known for a zone, so it is a scale model of its authority.
    scaled = saps.iloc[authority].mul(
        counts[start].to_numpy() / saps["T1_1AGETT"].to_numpy()[authority], axis=0
    )
    scaled = scaled.reset_index(drop=True)
    names = {"area_id": counts.index, "name": counts.index, "authority": np.array(AUTHORITIES)[authority]}
    areas = pd.DataFrame(
        names | {"county": np.array(COUNTIES)[county], "region": np.array(REGIONS)[REGION_OF_COUNTY[county]]}
    )
    households = scaled[SIZE_CODES].round().set_axis([f"size_{size}" for size in SIZES], axis=1)

    structure = _structure(sources, saps, start)
    reference = Reference(life_table=start, fertility=start, migrants_from=start + 1, migrants_to=end)
    rates = rate_tables(sources, reference, TEST_START)
    return rates | {
        "fertility": _with_regional_levels(rates["fertility"], by_region(by_county(structure))),
        "regional_net": _regional_net(
            sources, rates, by_region(by_county(structure)), range(start + 1, end + 1)
        ),
        "areas": areas.assign(**{name: scaled[code] for name, code in SAPS_COLUMNS.items()}),
        "households": households.assign(largest=SIZES[-1], persons=scaled["T5_2_TP"], estimated=True),
        "trends": trends.reset_index(drop=True),
        "structure": long_table(
            normalised(structure, (1, 2)), "share", authority=AUTHORITIES, sex=SEXES, age=range(AGES)
        ),
        "censuses": counts.loc[:, counts.columns <= end].rename(columns=str).reset_index(drop=True),
    }


def _by_authority(sources: Sources, name: str) -> pd.DataFrame:
    table = sources.table(name)
    assert table is not None
    return table.set_index("authority").loc[list(AUTHORITIES)].select_dtypes("number").astype(float)


def _structure(sources: Sources, saps: pd.DataFrame, year: int) -> np.ndarray:
    """Authority × sex × age: the 2016 census, with the State's single ages; for 2011, moved to its regions' ages."""
    residents = usual_residents(sources, year)
    people = spread(by_band(saps_by_age(saps.reset_index()), SAPS_STARTS), SAPS_STARTS, residents.sum(axis=0))
    if year == TEST_START:
        return people
    bands = by_band(people, FIVE_YEAR_BANDS)
    bands *= (by_band(residents, FIVE_YEAR_BANDS) / by_region(by_county(bands)))[REGION_OF_AUTHORITY]
    return spread(bands, FIVE_YEAR_BANDS, residents.sum(axis=0))


def _regional_net(sources: Sources, rates: Tables, people: np.ndarray, years: range) -> pd.DataFrame:
    """Regions' net migration, in place of the CSO's assumption of 2022.

    While the State's flows balance, a region gains by its share of immigrants and loses by its share of emigrants
    in 2011-2016. The State's net gain is shared by population: where immigrants first land overstates where they stay.
    """
    exchanged = components(sources).set_index("year")["emigrants"].reindex(years).mean()
    shares = by_region(array(rates["county_migrants"], "immigrant_share")) - array(
        rates["regional_emigrants"], "share"
    )
    lines = {"slope": normalised(people.sum(axis=(1, 2))), "intercept": exchanged * shares}
    return pd.DataFrame({"year_from": years.start, "region": REGIONS, **lines})


def _with_regional_levels(fertility: pd.DataFrame, people: np.ndarray) -> pd.DataFrame:
    """No regional rates are published for these years, so each region's level comes from its infants."""
    rates = array(fertility, "rate")
    level = people[..., 0].sum(axis=1) / (rates * people[:, Sex.F]).sum(axis=1)
    return fertility.assign(rate=(rates * level[:, None]).ravel())
