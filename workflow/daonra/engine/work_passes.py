"""The compiled passes of the work event. A cohort here is a start, a stop, a sex and age band, and a key."""

import numpy as np

from daonra.core.categories import LEVELS, Status
from daonra.core.compiled import kernel
from daonra.engine.people import nth_key
from daonra.engine.sampling import CHUNK
from daonra.engine.streams import DRAWS, quick_bits

STATUSES = len(Status)
AT_WORK, STUDENT, NONE = Status.W.value, Status.S.value, Status.NA.value
TOP_LEVEL = LEVELS - 1
RAKING_ROUNDS = 40
# One sum counts people in its high bits, and their restlessness, in units of 1/RESTLESS, in its low bits.
ONE_PERSON, RESTLESS = np.uint64(1 << 38), 1024


@kernel
def _cells(
    first: int,
    length: int,
    area: np.ndarray,
    citizenship: np.ndarray,
    education: np.ndarray,
    status: np.ndarray,
    settled: np.ndarray,
    in_group: np.ndarray,
    in_area: np.ndarray,
) -> None:
    """Each person's status within their group and within their area, in a loop that vectorises."""
    for i in range(np.uint64(length)):
        row = np.uint64(first) + i
        current = np.uint8(status[row] | np.uint8(settled[row]) * NONE)  # NONE has every bit set
        in_group[i] = (
            citizenship[row] * LEVELS + min(education[row], np.uint8(TOP_LEVEL))
        ) * STATUSES + current
        in_area[i] = area[row] * STATUSES + current


@kernel
def count_groups(
    cohorts: np.ndarray,
    area: np.ndarray,
    citizenship: np.ndarray,
    education: np.ndarray,
    status: np.ndarray,
    settled: np.ndarray,
    restlessness: np.ndarray,
    counts: np.ndarray,
) -> None:
    """The people of each group and status, and their restlessness: see ONE_PERSON."""
    in_group, in_area = np.empty(CHUNK, np.uint16), np.empty(CHUNK, np.uint32)
    for cohort in range(len(cohorts)):
        sums = counts[cohorts[cohort, 2]]
        for first in range(cohorts[cohort, 0], cohorts[cohort, 1], CHUNK):
            length = min(CHUNK, cohorts[cohort, 1] - first)
            _cells(first, length, area, citizenship, education, status, settled, in_group, in_area)
            for i in range(np.uint64(length)):
                sums[in_group[i]] += np.uint64(restlessness[in_area[i]]) + ONE_PERSON


@kernel
def rake_transitions(prior: np.ndarray, people: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """Group × from × to: the chance of each change of status. Staying is left as zero."""
    chances = np.zeros((len(people), STATUSES, STATUSES))
    pull, inflow = np.empty(STATUSES), np.empty(STATUSES)
    for group in range(len(people)):
        total = people[group].sum()
        pull[:] = shares[group]
        for _ in range(RAKING_ROUNDS):
            inflow[:] = 0
            for old in range(STATUSES):
                if people[group, old] > 0:
                    reach = 1e-300
                    for new in range(STATUSES):
                        reach += prior[old, new] * pull[new]
                    for new in range(STATUSES):
                        chances[group, old, new] = prior[old, new] * pull[new] * (1 / reach)
                        inflow[new] += people[group, old] * chances[group, old, new]
            for new in range(STATUSES):
                if inflow[new] > 0:
                    pull[new] *= shares[group, new] * total / inflow[new]
        for old in range(STATUSES):
            chances[group, old, old] = 0
    return chances


@kernel
def change_status(
    salt: np.uint64,
    cohorts: np.ndarray,
    area: np.ndarray,
    citizenship: np.ndarray,
    education: np.ndarray,
    status: np.ndarray,
    settled: np.ndarray,
    restlessness: np.ndarray,
    chance: np.ndarray,
    cumulative: np.ndarray,
) -> None:
    in_group, in_area = np.empty(CHUNK, np.uint16), np.empty(CHUNK, np.uint32)
    drawn, changing = np.empty(CHUNK, np.uint32), np.empty(CHUNK + 1, np.uint32)
    limits = (chance * DRAWS).astype(np.uint64)
    for cohort in range(len(cohorts)):
        limit, options = limits[cohorts[cohort, 2]], cumulative[cohorts[cohort, 2]]
        for first in range(cohorts[cohort, 0], cohorts[cohort, 1], CHUNK):
            length = min(CHUNK, cohorts[cohort, 1] - first)
            _cells(first, length, area, citizenship, education, status, settled, in_group, in_area)
            key = nth_key(cohorts[cohort, 3], first - cohorts[cohort, 0])
            for i in range(np.uint64(length)):
                drawn[i] = quick_bits(salt, nth_key(key, i))
            found = np.uint32(0)
            for i in range(np.uint64(length)):
                changing[found] = i
                found += np.uint32(drawn[i] < limit[in_group[i]] * restlessness[in_area[i]])
            for i in changing[:found]:
                cell = in_group[i]
                own = min(limit[cell] * restlessness[in_area[i]], DRAWS)
                draw = min(drawn[i] / own, 1 - 1e-12) * options[cell, STATUSES - 1]
                new = 0
                for option in range(STATUSES - 1):
                    new += options[cell, option] <= draw
                status[first + i] = new


@kernel
def employment_by_area(
    cohorts: np.ndarray,
    area: np.ndarray,
    citizenship: np.ndarray,
    education: np.ndarray,
    status: np.ndarray,
    at_work: np.ndarray,
    counts: np.ndarray,
) -> None:
    """For each area: those at work, the number expected, and its variance."""
    for cohort in range(len(cohorts)):
        for row in range(cohorts[cohort, 0], cohorts[cohort, 1]):
            if status[row] != STUDENT and status[row] != NONE:
                expected = at_work[
                    cohorts[cohort, 2], citizenship[row] * LEVELS + min(education[row], TOP_LEVEL)
                ]
                counts[area[row], 0] += status[row] == AT_WORK
                counts[area[row], 1] += expected
                counts[area[row], 2] += expected * (1 - expected)
