"""A survey's respondents as whole, possible people, and the tables that they give."""

import logging

import numpy as np
import pandas as pd

from daonra.core.categories import ADULT_AGE, COMMUNAL, WORKING_AGE, Education, Status
from daonra.core.raking import margin, normalised
from daonra.harmonise.census.cells import (
    AXES,
    CLASS_OF_AGE,
    SHAPE,
    by_class,
    possible_cells,
    with_empty_cells,
)
from daonra.sources.survey import NO_ANSWER

log = logging.getLogger(__name__)

RESTRICTED = "respondents_restricted"  # the name in the bundle of real respondents
PRIOR_RESPONDENTS = 10  # the weight of the published figures where the survey is thin
SUSPICIOUS_GAP = 0.25  # the share of people by which a survey's margin may differ from the census unremarked
ATTRIBUTES = [name for name in AXES if name != "age"]


def complete(answers: pd.DataFrame, estimate: np.ndarray, ages: np.ndarray) -> pd.DataFrame:
    """Give everyone a single year of age and every attribute, with weights that average 1.

    What is unknown, or impossible at the age, is drawn from the estimate given the other answers. So someone
    of 92 whose status is "not applicable" most likely becomes retired, and never gets a child's status.
    """
    answers = _without_impossible(answers)
    rng = np.random.default_rng(0)
    draws = rng.random(len(answers))
    estimate = with_empty_cells(estimate)
    estimate[:, :, Education.NS] = 0
    in_class = ages / by_class(ages)[:, CLASS_OF_AGE]
    found = np.zeros((len(AXES), len(answers)), np.uint8)
    for (youngest, oldest, *given), rows in answers.groupby(
        ["youngest", "oldest", *ATTRIBUTES]
    ).indices.items():
        open_to = [
            np.arange(n) if code == NO_ANSWER else [code]
            for code, n in zip(given, np.delete(SHAPE, 1), strict=True)
        ]
        years = np.arange(youngest, oldest + 1)
        open_to.insert(1, years)
        sex, _, *rest = np.ix_(*open_to)
        age = years.reshape(1, -1, 1, 1, 1, 1, 1)
        weights = estimate[(sex, CLASS_OF_AGE[age], *rest)] * (in_class[sex, age] + 1e-9)
        running = np.cumsum(weights)
        chosen = np.unravel_index(np.searchsorted(running, draws[rows] * running[-1], "right"), weights.shape)
        found[:, rows] = [np.asarray(options)[place] for options, place in zip(open_to, chosen, strict=True)]
    people = pd.DataFrame(dict(zip(AXES, found, strict=True)))
    kept = answers[[name for name in ("respondent_id", "household") if name in answers]]
    # Rounded, so that weights read from text and from binary formats give the same result.
    return pd.concat([kept, people], axis=1).assign(
        weight=(answers["weight"] / answers["weight"].mean()).round(6).clip(lower=1e-6)
    )


def _without_impossible(answers: pd.DataFrame) -> pd.DataFrame:
    answers = answers.copy()
    child = answers["oldest"] < WORKING_AGE
    answers.loc[child, "economic_status"] = Status.NA
    answers.loc[answers["economic_status"].isin([Status.NA, Status.S]), "education"] = Education.NA
    for name in ATTRIBUTES[1:]:
        # Every limit is a youngest age, so the oldest age of a band decides.
        allowed = margin(possible_cells().astype(int), (1, AXES.index(name))) > 0
        given = answers[name].to_numpy()
        wrong = (given != NO_ANSWER) & ~allowed[CLASS_OF_AGE[answers["oldest"]], given]
        unknown = np.count_nonzero((given == NO_ANSWER) & ~child)
        log.info(
            "%s is estimated for %d adults with no answer and %d people with an impossible one.",
            name,
            unknown,
            wrong.sum(),
        )
        answers.loc[wrong, name] = NO_ANSWER
    return answers


def cell_of(people: pd.DataFrame) -> np.ndarray:
    places = [CLASS_OF_AGE[people[name]] if name == "age" else people[name].to_numpy() for name in AXES]
    return np.ravel_multi_index(places, SHAPE)


def cross_tabulation(people: pd.DataFrame, estimate: np.ndarray) -> np.ndarray:
    """Weighted respondents by cell. The estimate stands in for a sex and age class that has none."""
    table = np.bincount(cell_of(people), people["weight"], estimate.size).reshape(SHAPE)
    _warn_if_unlike_census(table, estimate)
    empty = margin(table, (0, 1)) == 0
    table[empty] = PRIOR_RESPONDENTS * normalised(estimate, axis=(2, 3, 4, 5, 6))[empty]
    return table


def household_sizes(people: pd.DataFrame) -> np.ndarray:
    """Each respondent's class of household size."""
    return np.minimum(people.groupby("household")["age"].transform("size").to_numpy(), COMMUNAL) - 1


def size_weights(people: pd.DataFrame, estimate: np.ndarray) -> np.ndarray:
    """Age class × marital status × household size, as the estimate is. Surveys do not reach the communal."""
    counts = np.zeros(estimate.shape)
    places = (CLASS_OF_AGE[people["age"]], people["marital_status"], household_sizes(people))
    np.add.at(counts, places, people["weight"])
    counts[: CLASS_OF_AGE[ADULT_AGE], :, 0] = 0
    private = normalised((counts + PRIOR_RESPONDENTS * estimate)[..., :COMMUNAL], axis=-1)
    return np.dstack([private, estimate[..., COMMUNAL]])


def _warn_if_unlike_census(table: np.ndarray, estimate: np.ndarray) -> None:
    """A code that is known but means something else in this survey shows only in the totals."""
    for axis, name in enumerate(AXES):
        gap = np.abs(margin(normalised(table) - normalised(estimate), (axis,))).sum() / 2
        if gap > SUSPICIOUS_GAP:
            log.warning(
                "The survey's %s is very unlike the census. Check its codes under survey.%s.", name, name
            )
