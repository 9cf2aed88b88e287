"""Who can exist: the age limits that synthesis and every life event respect."""

from collections.abc import Mapping

import numpy as np

from daonra.categories import ADULT_AGE, MAX_AGE, NOBODY, WORKING_AGE, Education, Marital, Status

# Indexed by Education. These are the model's assumptions: the fastest ordinary route to each level.
YOUNGEST_WITH_LEVEL = np.array([0, 11, 14, 17, 18, 19, 20, 21, 24, 0, 0], dtype=np.uint8)
OLDEST_ON_COURSE = np.array([0, 13, 17, 20] + [MAX_AGE] * 7, dtype=np.uint8)
YOUNGEST_RETIRED = 35


def impossible(people: Mapping[str, np.ndarray]) -> dict[str, int]:
    """Count the people who break each rule, leaving out rules that nobody breaks.

    `people` holds person-file columns. Rules about columns that it lacks are not applied.
    """
    age, status, education = people["age"], people["economic_status"], people["education"]
    married = people["marital_status"] == Marital.MAR
    broken = {
        "older than the oldest age": age > MAX_AGE,
        "child who is not single": (age < ADULT_AGE) & (people["marital_status"] != Marital.SGL),
        "status that does not suit the age": (age < WORKING_AGE) != (status == Status.NA),
        "too young to be retired": (status == Status.R) & (age < YOUNGEST_RETIRED),
        "too young for the education": age < YOUNGEST_WITH_LEVEL[education],
    }
    if "course" in people:
        course = people["course"]
        studying = course != Education.NA
        broken |= {
            "too old for the course": age > OLDEST_ON_COURSE[course],
            "status that does not suit the course": (age >= WORKING_AGE) & (studying != (status == Status.S)),
            "adult without an education": (age >= WORKING_AGE) & (education > Education.D),
        }
    if "spouse_id" in people:
        ids, spouse = people["person_id"], people["spouse_id"]
        linked = spouse != NOBODY
        spouse_of = np.full(max(ids.max(initial=0), spouse.max(initial=0)) + 1, NOBODY, dtype=spouse.dtype)
        spouse_of[ids] = spouse
        broken |= {
            "spouse link that is not mutual": linked & ((spouse_of[spouse] != ids) | (spouse == ids)),
            "spouse of someone who is not married": linked & ~married,
        }
    return {rule: count for rule, mask in broken.items() if (count := int(np.count_nonzero(mask)))}
