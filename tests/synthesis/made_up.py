"""Made-up areas: known people, and the SAPS rows that a census of them would give."""

from collections import Counter

import numpy as np
import pandas as pd

from daonra.core.categories import Citizenship, Education, Marital, Status
from daonra.harmonise.census import bundle as census
from daonra.harmonise.census.cells import AXES, CLASS_STARTS, SHAPE
from daonra.harmonise.census.margins import Margins
from daonra.sources.store import Sources

AGE_GROUPS = [*map(str, range(20)), *(f"{age}_{age + 4}" for age in range(20, 85, 5)), "GE_85"]
# The first code of a category is the one that made-up people are counted under.
MARITAL = {"SGL": "SGL", "MAR": "MAR", "SEP": "DIV SEP", "WID": "WID"}
STATUS = {code: code for code in ["W", "S", "LAHF", "R", "UTWSD", "OTH"]} | {"UNE": "LTU STU LFFJ"}
LEVEL = {code: code for code in ["NF", "P", "LS", "US", "HC", "PD", "D", "NS"]}
LEVEL |= {"PLC": "ACCA TV", "DEG": "HDPQ ODND"}
CITIZEN = {"IE": "IE NS", "UK": "UK", "EU": "PL EU", "RW": "IN RW"}
CLASSES = ["PW", "MT", "NM", "S", "SS", "US", "OTHGEU"]
OCCUPATIONS = ["MDSO", "PO", "APTO", "ASO", "STO", "CLOSO", "SCSO", "PPMO", "EO", "NS"]
INDUSTRIES = ["AFF", "BC", "MI", "CT", "TC", "PA", "PS", "OTH"]


class WithSaps(Sources):
    def __init__(self, saps):
        super().__init__()
        self.saps = saps

    def table(self, name):
        return self.saps if name == "saps_ed" else None


def draw(weights, count, seed=0):
    """People from the cells of a seed, each at the first age of their class."""
    cells = np.random.default_rng(seed).choice(weights.size, count, p=weights.ravel() / weights.sum())
    people = pd.DataFrame(dict(zip(AXES, np.unravel_index(cells, SHAPE), strict=True)))
    return people.assign(age=CLASS_STARTS[people["age"]])


def saps_row(people):
    row = {"T1_1AGETT": len(people)}

    def table(pattern, values, category, codes):
        counts = Counter(category(value).name for value in values)
        for label, listed in codes.items():
            row.update({pattern % code: counts[label] * (i == 0) for i, code in enumerate(listed.split())})

    def evenly(pattern, codes, total):
        row.update({pattern % code: len(range(i, total, len(codes))) for i, code in enumerate(codes)})

    for sex, letter in enumerate("FM"):
        group = people[people["sex"] == sex]
        ages = Counter(age if age < 20 else 16 + age // 5 for age in group["age"])
        row |= {f"T1_1AGE{name}{letter}": ages[i] for i, name in enumerate(AGE_GROUPS)}
        table(f"T1_2%s{letter}", group["marital_status"], Marital, MARITAL)
        table(f"T8_1_%s{letter}", group["economic_status"], Status, STATUS)
        table(f"T10_4_%s{letter}", group["education"], Education, LEVEL)
        evenly(f"T9_1_%s{letter}", CLASSES, len(group))
        evenly(f"T13_1_%s{letter}", OCCUPATIONS, row[f"T8_1_W{letter}"] + row[f"T8_1_LTU{letter}"])
        evenly(f"T14_1_%s{letter}", INDUSTRIES, row[f"T8_1_W{letter}"])
    table("T2_1%sC", people["citizenship"], Citizenship, CITIZEN)
    arrived = int(people["recent_immigrant"].sum())
    row |= {"T2_3SA": int((people["age"] > 0).sum()) - arrived, "T2_3EC": 0, "T2_3EI": 0, "T2_3OI": arrived}
    sizes = {size: len(people) // (6 * size) * size for size in (2, 3, 4, 5)}
    sizes[1] = min(len(people) // 12, int((people["age"] >= 18).sum()))
    sizes[4] += (len(people) - sum(sizes.values())) // 4 * 4
    return row | {f"T5_2_{size}PP": sizes.get(size, 0) for size in [*range(1, 8), "GE8"]}


def saps(*areas):
    rows = pd.DataFrame(map(saps_row, areas))
    names = {
        "area_id": [f"id{n}" for n in range(len(areas))],
        "name": [f"Area {n}" for n in range(len(areas))],
    }
    return pd.concat([pd.DataFrame(names | {"authority": "Carlow"}), rows], axis=1)


def harmonise(table, **synthesis):
    return census.build(WithSaps(table), {"geography": "ed", "synthesis": synthesis})


def margins_of(table, **synthesis):
    return Margins.from_tables(harmonise(table, **synthesis))
