"""Checks on the columns of a person file."""

import numpy as np

from daonra.core.who_can_exist import broken_marriages, broken_rules


def rows_of(people, link):
    """A column of ids as rows, with -1 for nobody."""
    row_of_id = np.full(people["person_id"].max() + 2, -1)
    row_of_id[people["person_id"]] = np.arange(len(people["person_id"]))
    return row_of_id[people[link]]


def impossible(people):
    """How many break each rule that anyone breaks."""
    broken = broken_rules(people)
    if "spouse_id" in people:
        broken |= broken_marriages(rows_of(people, "spouse_id"), people["marital_status"])
    return {rule: int(mask.sum()) for rule, mask in broken.items() if mask.any()}
