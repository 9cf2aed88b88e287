"""A synthetic survey: households of people drawn from the estimated seed. Nobody in it is real."""

import numpy as np
import pandas as pd

from daonra.config.survey import CATEGORIES, Survey
from daonra.core.categories import ADULT_AGE, COMMUNAL, Education, Marital, Sex
from daonra.core.raking import margin, normalised, rake, scale_to
from daonra.core.rounding import round_systematically
from daonra.harmonise.census.cells import AXES, CLASS_OF_AGE, SHAPE
from daonra.sources.survey import SYNTHETIC

RESPONDENTS = 31_000  # about one quarter of the Labour Force Survey
YOUNG_HEAD = 25
AGE_BLUR = 3  # years of noise in who is matched with whom


def draw_people(
    cells: np.ndarray,
    size_weights: np.ndarray,
    size_totals: np.ndarray,
    ages: np.ndarray,
    count: int,
    rng: np.random.Generator,
) -> pd.DataFrame:
    """People in proportion to the cells, with ages and household sizes like the given ones."""
    numbers = round_systematically(normalised(cells.ravel(), axis=-1) * count, rng.random())
    places = np.unravel_index(np.repeat(np.arange(cells.size), numbers), SHAPE)
    people = dict(zip(AXES, places, strict=True))
    sizes = rake(
        size_weights,
        [((2,), cells.sum() * normalised(size_totals, axis=-1)), ((0, 1), margin(cells, (1, 4)))],
        "household sizes",
    )
    people["household_size"] = pick_in_rows(sizes, (people["age"], people["marital_status"]), rng)
    in_class = np.arange(SHAPE[1])[:, None] == CLASS_OF_AGE
    people["age"] = pick_in_rows((ages[:, None] + 1e-9) * in_class, (people["sex"], people["age"]), rng)
    return pd.DataFrame(people).astype(np.uint8)


def synthetic_survey(
    cells: np.ndarray, size_weights: np.ndarray, persons_by_size: np.ndarray, ages: np.ndarray
) -> pd.DataFrame:
    """Respondents in private households, with the columns that a real survey's get."""
    rng = np.random.default_rng(0)
    stated = cells.copy()
    stated[:, :, Education.NS] = 0
    stated = scale_to(stated, (0, 1, 3), margin(cells, (0, 1, 3)))
    people = draw_people(stated, size_weights, np.append(persons_by_size, 0), ages, RESPONDENTS, rng)
    people = people.iloc[rng.permutation(len(people))]
    groups = [
        _households(people[people["household_size"] == size], size + 1, rng) for size in range(COMMUNAL)
    ]
    households = [household for group in groups for household in group]
    households = [households[place] for place in rng.permutation(len(households))]
    people = people.loc[np.concatenate(households), list(AXES)].reset_index(drop=True)
    people.insert(0, "respondent_id", np.arange(1, len(people) + 1))
    people.insert(1, "household", np.repeat(np.arange(len(households)), [len(h) for h in households]))
    return people.assign(weight=1.0)


def as_survey_file(people: pd.DataFrame) -> pd.DataFrame:
    """The sample under the default variables and codes, to be given as `lfs`."""
    defaults = Survey()
    file = {SYNTHETIC: 1, "HHNUM": people["household"] + 1, "COEFFQ": people["weight"], "AGE": people["age"]}
    examples = {"citizenship": ["IE", "UK", "EU27_2020", "EFTA"], "recent_immigrant": ["999", "0"]}
    examples["education"] = ["0", "100", "200", "344", "450", "550", "600", "700", "800", "999"]
    for name, categories in CATEGORIES.items():
        variable = getattr(defaults, name)
        first_code = {meaning: code for code, meaning in reversed(variable.codes.items())}
        codes = examples.get(name) or [first_code.get(label, "") for label in [*categories, "unknown"]]
        file[variable.column[0]] = np.array(codes)[people[name]]
    return pd.DataFrame(file)


def pick_in_rows(
    weights: np.ndarray, rows: tuple[np.ndarray, np.ndarray], rng: np.random.Generator
) -> np.ndarray:
    """For each person a place on the last axis, in proportion to the weights in their row."""
    row = np.ravel_multi_index(rows, weights.shape[:-1])
    running = np.cumsum(normalised(weights.reshape(-1, weights.shape[-1]), axis=-1), axis=1)
    running += np.arange(len(running))[:, None]
    return np.searchsorted(running.ravel(), row + rng.uniform(1e-9, 1 - 1e-9, len(row))) % weights.shape[-1]


def _households(people: pd.DataFrame, size: int, rng: np.random.Generator) -> np.ndarray:
    """Household × member. Couples and then other adults head them, and younger heads get younger members."""
    count = len(people) // size
    people = people.iloc[: count * size]
    age = people["age"] + rng.normal(0, AGE_BLUR, len(people))
    married = people[people["marital_status"] == Marital.MAR]
    women, men = (married.index[married["sex"] == sex] for sex in Sex)
    couples = min(len(women), len(men), count) if size > 1 else 0
    wives, husbands = (age[side[:couples]].sort_values().index for side in (women, men))
    others = people.drop([*wives, *husbands])
    seniority = np.digitize(others["age"], [ADULT_AGE, YOUNG_HEAD])
    heads = np.concatenate([wives, others.index[np.argsort(-seniority, kind="stable")[: count - couples]]])
    members = np.full((count, size), -1)
    members[:, 0] = heads
    if couples:
        members[:couples, 1] = husbands
    members = members[np.argsort(age[heads].to_numpy(), kind="stable")]
    members[members < 0] = age.drop(members[members >= 0]).sort_values().index
    return members
