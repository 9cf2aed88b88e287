"""The State's people by every attribute at once, estimated from published figures for want of a survey."""

import numpy as np
import pandas as pd

from daonra.core.ages import FIVE_YEAR_BANDS, band_of_age, by_band
from daonra.core.categories import (
    ADULT_AGE,
    AGES,
    COMMUNAL,
    HOUSEHOLD_SIZES,
    WORKING_AGE,
    Citizenship,
    Education,
    Marital,
    Sex,
    Status,
    codes,
)
from daonra.core.raking import margin, normalised, rake, scale_to, share
from daonra.harmonise.census.cells import (
    AXES,
    BAND_OF_AGE,
    BAND_OF_CLASS,
    BAND_STARTS,
    CATEGORIES,
    CLASS_OF_AGE,
    CLASS_STARTS,
    by_class,
    possible_cells,
)
from daonra.harmonise.census.single_years import by_sex_and_band, state_ages
from daonra.sources.store import Sources

MARITAL_OF_LABEL = {"single": "SGL", "separated": "SEP", "divorced": "SEP", "widowed": "WID"}
CITIZENSHIP_OF_LABEL = {"irish": "IE", "uk": "UK", "eu14": "EU", "eu15_to_27": "EU", "other": "RW"}
YOUNG_BANDS = BAND_OF_AGE[[15, 20]]
MARRIED_IN_COMMUNAL = 0.5  # assumed: the odds of married people against others of their age


def estimated_seed(sources: Sources) -> np.ndarray:
    """People in each cell of the fitted table. It meets the State totals of the census."""
    ages = state_ages(sources)
    people = by_class(ages)
    work, citizens = _work(sources, people), _citizens(sources, ages)
    immigrants, immigrant_citizens = _immigrants(sources, people, citizens)
    targets = [
        ((5, 6), immigrant_citizens),
        ((0, 1, 6), immigrants),
        ((0, 1, 5), citizens),
        ((0, 1, 4), marital_by_age(sources, people)),
        ((0, 1, 2, 3), work),
    ]
    table = _assumed_odds(sources)
    for _ in range(20):
        for axes, target in targets:
            table = scale_to(table, axes, target)
        table = scale_to(table, (3, 5), _status_by_citizenship(sources, margin(table, (3, 5))))
    return rake(table, targets, "the seed", rounds=5)


def state_counts(sources: Sources, attribute: str, resource: str = "state_margins_2022") -> pd.Series:
    """A State resource for both sexes together, in an attribute's categories."""
    mapping = sources.resource("saps_categories").query("attribute == @attribute")
    category = dict(zip(mapping["column"].str.replace("{sex}", ""), mapping["category"], strict=True))
    rows = sources.resource(resource)
    found = rows.iloc[:, -1].groupby(rows["category"].str.split("+").str[0].map(category)).sum()
    return found.reindex(mapping["category"].unique(), fill_value=0)


def marital_counts(sources: Sources) -> pd.DataFrame:
    rows = sources.resource("marital_status_by_age_sex_2022")
    return rows.assign(marital_status=rows["marital_status"].map(MARITAL_OF_LABEL).fillna("MAR"))


def marital_by_age(sources: Sources, people: np.ndarray) -> np.ndarray:
    """Sex × age class × marital status. Under 25, marriage is assumed to rise with adult years squared."""
    statuses = marital_counts(sources).groupby("marital_status")
    bands = np.dstack([by_sex_and_band(statuses.get_group(code), "count") for code in codes(Marital)])
    table, young = bands[:, BAND_OF_CLASS], CLASS_STARTS < 25
    rise = normalised(np.maximum(CLASS_STARTS[young] - ADULT_AGE + 1.0, 0) ** 2)
    table[:, young] = bands[:, :1] * rise[:, None]
    table[:, young, Marital.SGL] = people[:, young] - table[:, young, Marital.MAR :].sum(axis=-1)
    return table


def with_not_stated(sources: Sources, table: np.ndarray) -> np.ndarray:
    """Move the census's share of everyone with a level of education to "not stated"."""
    not_stated = normalised(state_counts(sources, "education", "state_shares_2022").to_numpy())[-1]
    table = table.copy()
    table[:, :, Education.NS] += table[:, :, : Education.NA].sum(axis=2) * not_stated
    table[:, :, : Education.NA] *= 1 - not_stated
    return table


def household_size_weights(sources: Sources) -> np.ndarray:
    """Age class × marital status × household size. Private sizes add up to 1; communal is relative."""
    rows = sources.resource("household_size_by_age_marital")
    table = rows.pivot_table("share", ["marital_status", "age_from"], "household_size", fill_value=0)
    weights = np.zeros((len(CLASS_STARTS), len(Marital), len(HOUSEHOLD_SIZES)))
    for marital in Marital:
        bands = table.loc[marital.name]
        nearest = np.maximum(np.searchsorted(bands.index, CLASS_STARTS, side="right") - 1, 0)
        weights[:, marital, :COMMUNAL] = bands.to_numpy()[nearest] + 1e-4
    weights[CLASS_STARTS < ADULT_AGE, :, 0] = 0
    weights = normalised(weights, axis=-1)
    weights[..., COMMUNAL] = (
        sources.resource("age_profiles")["communal"].to_numpy()[BAND_OF_CLASS, None] / 100
    )
    weights[:, Marital.MAR, COMMUNAL] *= MARRIED_IN_COMMUNAL
    return weights


def _work(sources: Sources, people: np.ndarray) -> np.ndarray:
    """Sex × age class × education × status."""
    rows = sources.resource("status_education_by_age_sex").fillna({"education": "NA"})
    bands = np.zeros((len(Sex), len(BAND_STARTS), len(Education), len(Status)))
    bands[:, BAND_STARTS < WORKING_AGE, Education.NA, Status.NA] = 1
    for row in rows.itertuples():
        bands[Sex[row.sex], BAND_OF_AGE[row.age_from], Education[row.education], Status[row.status]] = (
            row.share
        )
    table = bands[:, BAND_OF_CLASS] * possible_cells().any(axis=(4, 5, 6))
    table[:, :, Education.NA, Status.S] = 0
    studying = _student_shares(sources, people, bands[:, :, Education.NA, Status.S])
    table = scale_to(table, (0, 1), people * (1 - studying))
    for band in YOUNG_BANDS:  # levels that the youngest cannot hold go to the older ages of the band
        inside = band == BAND_OF_CLASS
        mix = bands[:, band] * (np.arange(len(Status)) != Status.S)
        ages = margin(table[:, inside], (0, 1))
        mix = scale_to(mix, (0,), ages.sum(axis=1))
        table[:, inside] = rake(table[:, inside], [((0, 2, 3), mix), ((0, 1), ages)], "status by age")
    table[:, :, Education.NA, Status.S] = people * studying

    table = with_not_stated(sources, _with_census_unemployment(sources, table))
    status = [*state_counts(sources, "economic_status"), people[:, CLASS_STARTS < WORKING_AGE].sum()]
    adults = people.sum() - status[-1]
    totals = np.array([*normalised(np.array(status[:-1])) * adults, status[-1]])
    return rake(table, [((3,), totals), ((0, 1), people)], "the seed's totals")


def _with_census_unemployment(sources: Sources, table: np.ndarray) -> np.ndarray:
    """Divide the labour force of each sex and age band as the census does."""
    rows = sources.resource("census_unemployment_by_age_sex_2022")
    starts = np.unique([0, *rows["age_from"]])
    rate = by_sex_and_band(rows, "unemployment_percent", starts) / 100
    band = band_of_age(starts.tolist())[CLASS_STARTS]
    both = [Status.W, Status.UNE]
    now = np.add.reduceat(table[..., both].sum(axis=2), CLASS_OF_AGE[starts], axis=1)
    table = table.copy()
    table[..., both] *= share(np.dstack([1 - rate, rate]), normalised(now, axis=-1))[:, band, None]
    return table


def _student_shares(sources: Sources, people: np.ndarray, bands: np.ndarray) -> np.ndarray:
    """Sex × age class. Over 15-24 the assumed curve, its odds shifted to meet each band's share."""
    studying = bands[:, BAND_OF_CLASS]
    curve = sources.resource("student_share_by_age").set_index("age")["share"]
    for band in YOUNG_BANDS:
        inside = band == BAND_OF_CLASS
        shape = curve[CLASS_STARTS[inside]].to_numpy()
        ages = normalised(people[:, inside], axis=-1)
        either = np.stack([bands[:, band], 1 - bands[:, band]], axis=-1)
        start = ages[..., None] * np.stack([shape, 1 - shape], axis=-1)
        studying[:, inside] = normalised(
            rake(start, [((0, 2), either), ((0, 1), ages)], "students"), axis=-1
        )[..., 0]

    # From 25 the census's shares, falling smoothly within its ten-year bands.
    rows, residents = (
        sources.resource("education_adult_student_shares"),
        sources.resource("population_by_region_2022"),
    )
    regions = normalised(residents.groupby("region")["population"].sum().to_numpy())
    rows["share"] *= rows["region"].map(dict(zip(np.unique(residents["region"]), regions, strict=True)))
    for sex, group in rows.groupby("sex"):
        state = group.groupby(["age_from", "age_to"])["share"].sum()
        middles = [(first + last) / 2 for first, last in state.index]
        smooth = np.exp(np.interp(CLASS_STARTS + 2, middles, np.log(state + 1e-9)))
        for (first, last), published in state.items():
            inside = (first <= CLASS_STARTS) & (last >= CLASS_STARTS)
            mean = np.average(smooth[inside], weights=people[Sex[sex], inside])
            studying[Sex[sex], inside] = smooth[inside] * published / mean
    return studying


def _citizens(sources: Sources, ages: np.ndarray) -> np.ndarray:
    """Sex × age class × citizenship, from the assumed age profiles."""
    rows = sources.resource("citizenship_by_sex_2022")
    by_sex = (
        rows.groupby(["sex", rows["citizenship"].map(CITIZENSHIP_OF_LABEL)])["population"].sum().unstack()
    )
    totals = normalised(state_counts(sources, "citizenship")[codes(Citizenship)].to_numpy()) * ages.sum()
    totals = normalised(by_sex.loc[codes(Sex), codes(Citizenship)].to_numpy(), axis=0) * totals
    profiles, people = sources.resource("age_profiles"), by_class(ages)
    table = np.zeros((*people.shape, len(Citizenship)))
    in_band = people / by_band(ages, FIVE_YEAR_BANDS)[:, BAND_OF_CLASS]
    for group in list(Citizenship)[1:]:
        profile = normalised(profiles[group.name].to_numpy(float))[BAND_OF_CLASS]
        table[..., group] = totals[:, [group]] * profile * in_band
    table[..., Citizenship.IE] = people - table.sum(axis=-1)
    return table


def _immigrants(sources: Sources, people: np.ndarray, citizens: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Others and recent immigrants, by sex × age class and by citizenship."""
    total = state_counts(sources, "recent_immigrant")["yes"]
    rows = sources.resource("international_migrants_age_sex")
    starts = np.unique(rows["age_from"])
    broad = band_of_age(starts.tolist())
    profile = sources.resource("age_profiles")["recent_immigrant"].to_numpy()[BAND_OF_AGE] * (
        np.arange(AGES) > 0
    )
    within = profile / by_band(profile, starts.tolist())[broad]
    published = normalised(by_sex_and_band(rows, "immigrant_share", starts), axis=(0, 1))
    by_age = by_class(total * published[:, broad] * within)
    by_age[:, CLASS_OF_AGE[0]] = 0
    passports = sources.resource("international_migrants_citizenship").set_index("citizenship")[
        "immigrant_share"
    ]
    by_citizenship = total * normalised(passports[codes(Citizenship)].to_numpy())
    return (
        np.stack([people - by_age, by_age], axis=-1),
        np.stack([citizens.sum(axis=(0, 1)) - by_citizenship, by_citizenship], axis=-1),
    )


def _status_by_citizenship(sources: Sources, current: np.ndarray) -> np.ndarray:
    """Status × citizenship: the census's workers and unemployed, shared out by each group's ILO rates."""
    rows = sources.resource("labour_by_citizenship_2022")
    ilo = rows.groupby(rows.pop("citizenship").map(CITIZENSHIP_OF_LABEL)).sum().loc[codes(Citizenship)]
    adults = current[: Status.NA].sum(axis=0)
    target = current.copy()
    for status, count in [(Status.W, ilo["employed"]), (Status.UNE, ilo["labour_force"] - ilo["employed"])]:
        target[status] = current[status].sum() * normalised(
            adults * (count / ilo["population_15_plus"]).to_numpy()
        )
    inactive = [Status.S, Status.LAHF, Status.R, Status.UTWSD, Status.OTH]
    others = (adults - target[Status.W] - target[Status.UNE]).clip(min=0)
    target[inactive] *= share(others, current[inactive].sum(axis=0))
    return target


def _assumed_odds(sources: Sources) -> np.ndarray:
    table = possible_cells().astype(float)
    for row in sources.resource("seed_odds").itertuples():
        pair = {row.attribute: row.category, row.other_attribute: row.other_category}
        table[tuple(CATEGORIES[a].index(pair[a]) if a in pair else slice(None) for a in AXES)] *= row.odds
    return table
