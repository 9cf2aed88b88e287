"""Economic status of those not in education: it persists, while each group keeps its shares.

A group is a sex, age band, citizenship and level of education. Each year its table of transitions is raked from
the published one, so that its people, as they now are, end the year in the group's shares.
"""

import numpy as np

from daonra.core.ages import band_of_age
from daonra.core.categories import LEVEL_CODES, LEVELS, WORKING_AGE, Citizenship, Sex, Status, codes
from daonra.core.grids import SEXES, grid
from daonra.core.raking import normalised, share
from daonra.engine.people import AGE, KEY, SEX, People
from daonra.engine.work_passes import (
    ONE_PERSON,
    RESTLESS,
    STATUSES,
    change_status,
    count_groups,
    employment_by_area,
    rake_transitions,
)
from daonra.io.bundles import array
from daonra.model.run import Run

BANDS = tuple(range(WORKING_AGE, 90, 5))
INACTIVE = [Status.LAHF, Status.R, Status.UTWSD, Status.OTH]
CHANGING = [Status.W, Status.UNE, *INACTIVE]
# Assumptions. The published flows do not tell one kind of inactivity from another.
SWITCH_KIND_OF_INACTIVITY = 0.05
PRIOR_PEOPLE = 20.0  # imagined in every group and area, so that chance in small ones is not chased


class Work:
    def __init__(self, run: Run) -> None:
        axes = {"sex": SEXES, "age_from": BANDS, "citizenship": codes(Citizenship), "education": LEVEL_CODES}
        table = run.bundles["seed"]["status_shares"]
        self._shares = np.zeros((len(Sex) * len(BANDS), len(Citizenship) * LEVELS, STATUSES))
        published = grid(table, "share", "status shares", **axes, status=[status.name for status in CHANGING])
        self._shares[..., CHANGING] = published.reshape(*self._shares.shape[:2], -1)
        self._base_year = run.year
        settings, areas = run.scenario.work, len(run.places.county)
        self._prior = np.ones((STATUSES, STATUSES))
        self._local_odds = np.ones(areas)
        if settings.memory:
            kinds = normalised(run.tally.attainment.sum(axis=(0, 1, 2, 3))[INACTIVE] + 1.0)
            flows = array(run.bundles["lifecourse"]["labour_transitions"], "share")
            self._prior = _transitions(flows, kinds, settings.retired_stay)
            self._local_odds = self._odds_of_work(run.people, areas)

    def __call__(self, run: Run) -> None:
        people, cohorts = run.people, _cohorts(run.people)
        gap = self._local_odds ** (0.5 ** ((run.year - self._base_year) / run.scenario.work.local_half_life))
        factors = np.ones((len(gap), STATUSES))  # on the chance of leaving each status, in each area
        factors[:, Status.W] = gap**-0.5
        factors[:, [Status.UNE, Status.LAHF, Status.UTWSD, Status.OTH]] = gap[:, None] ** 0.5
        restlessness = np.rint(np.clip(factors, 1 / 8, 8) * RESTLESS).astype(np.uint16).ravel()
        columns = (
            people.area,
            people.citizenship,
            people.education,
            people.economic_status,
            people.status_settled,
        )

        counts = np.zeros((len(self._shares), self._shares[0].size), np.uint64)
        count_groups(cohorts, *columns, restlessness, counts)
        number, weight = np.divmod(
            counts.reshape(self._shares.shape) * np.isin(range(STATUSES), CHANGING), ONE_PERSON
        )
        steadied = (number + PRIOR_PEOPLE * self._shares).reshape(-1, STATUSES)
        leaving = rake_transitions(self._prior, steadied, self._shares.reshape(-1, STATUSES))
        cumulative = leaving.cumsum(axis=2).reshape(len(self._shares), -1, STATUSES)
        chance = cumulative[..., -1] * share(number, weight).reshape(len(self._shares), -1)
        change_status(run.salt("status"), cohorts, *columns, restlessness, chance, cumulative)

    def _odds_of_work(self, people: People, areas: int) -> np.ndarray:
        """Each area's odds of being at work, against what its people's groups would lead one to expect."""
        counts = np.zeros((areas, 3))
        employment_by_area(
            _cohorts(people), people.area, people.citizenship, people.education, people.economic_status,
            np.ascontiguousarray(self._shares[..., Status.W]), counts,
        )  # fmt: skip
        observed, expected, variance = counts.T
        surplus = observed - expected - share(variance, variance.sum()) * (observed - expected).sum()
        return np.exp(surplus / (variance + PRIOR_PEOPLE / 4))


def _cohorts(people: People) -> np.ndarray:
    """Start, stop, the sex and band as one number, and the first key."""
    cohorts = people.cohorts[people.cohorts[:, AGE] >= WORKING_AGE]
    group = cohorts[:, SEX] * len(BANDS) + band_of_age(BANDS)[cohorts[:, AGE]]
    return np.column_stack([cohorts[:, :SEX], group, cohorts[:, KEY]])


def _transitions(flows: np.ndarray, kinds: np.ndarray, retired_stay: float) -> np.ndarray:
    """The published flows between employed, unemployed and inactive, spread over the kinds of inactivity."""
    state = [0, 1, 2, 2, 2, 2]
    among = flows[np.ix_(state, state)] * np.append([1, 1], kinds)
    among[2:, 2:] *= SWITCH_KIND_OF_INACTIVITY
    np.fill_diagonal(among, 0)
    table = np.zeros((STATUSES, STATUSES))
    table[np.ix_(CHANGING, CHANGING)] = among
    table[Status.R] = normalised(table[Status.R]) * (1 - retired_stay)
    return table + np.diag(1 - table.sum(axis=1))
