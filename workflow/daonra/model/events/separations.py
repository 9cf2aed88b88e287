"""Separations and divorces, at one rate for every marriage."""

from daonra.core.categories import NOBODY, Marital
from daonra.io.bundles import named
from daonra.model.run import Run


class Separations:
    def __init__(self, run: Run) -> None:
        figures = named(run.bundles["lifecourse"]["parameters"])
        self._chance = (
            2 * (figures["divorces_per_year"] + figures["separations_per_year"]) / figures["married_persons"]
        )

    def __call__(self, run: Run) -> None:
        people = run.people
        rows = run.choose("separation", self._chance)
        # One spouse's draw decides for the couple.
        rows = rows[(people.marital_status[rows] == Marital.MAR) & (people.spouse[rows] < rows)]
        run.record("separations", rows)
        spouses = people.spouse[rows]
        for parted in (rows, spouses[spouses != NOBODY]):
            people.marital_status[parted] = Marital.SEP
            people.spouse[parted] = NOBODY
