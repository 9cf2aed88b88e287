"""How many children each woman has had: those at home, and for older women those who have left."""

import numpy as np
import pandas as pd

from daonra.base.draws import draws, where
from daonra.core.categories import NOBODY, Marital, Sex
from daonra.io.person_files import Columns

FIRST_HAVE_LEFT = 38  # before this age a woman's children are all at home


def children_born(people: Columns, mother: np.ndarray, completed: pd.DataFrame) -> np.ndarray:
    """Women of each age take the shares in `completed`, in order of their children at home and ever having married."""
    born = np.bincount(mother[mother != NOBODY], minlength=len(mother)).astype(np.uint8)
    women = where((people["sex"] == Sex.F) & (people["age"] >= FIRST_HAVE_LEFT))
    age = people["age"][women]
    ever_married = people["marital_status"][women] != Marital.SGL
    standing = born[women] + np.where(ever_married, 2, 0.5) * draws("children born", women)
    order = np.argsort(age * 100.0 + standing)
    aged = np.bincount(age)
    rank = np.empty(len(women))
    rank[order] = (np.arange(len(women)) - (aged.cumsum() - aged)[age[order]] + 0.5) / aged[age[order]]
    shares = completed.drop(columns="age").to_numpy()
    limits = (shares.cumsum(axis=1) / shares.sum(axis=1, keepdims=True)).T[:-1]
    drawn = sum(rank > np.interp(np.arange(len(aged)), completed["age"], limit)[age] for limit in limits)
    finished = draws("finished", women) < (age - FIRST_HAVE_LEFT) / (
        completed["age"].min() - FIRST_HAVE_LEFT + 1e-9
    )
    born[women] = np.maximum(born[women], drawn * finished)
    return born
