"""Separations and divorces, at the courts' one rate for every marriage (SEMIPro, section 3.9)."""

import numpy as np

from daonra.core.categories import NOBODY, Marital
from daonra.io.bundles import named
from daonra.model.run import Run


def separations(run: Run) -> None:
    people, published = run.people, named(run.bundles["lifecourse"]["parameters"])
    granted = published["divorces_per_year"] + published["separations_per_year"]
    drawn = run.choose(
        "separation", granted / (published["married_persons"] / 2), run.who(marital_status=Marital.MAR)
    )
    parting = drawn[people.spouse[drawn] < drawn]  # one spouse's draw decides for the couple
    run.record("separations", parting)
    spouses = people.spouse[parting]
    both = np.append(parting, spouses[spouses != NOBODY])
    people.marital_status[both], people.spouse[both] = Marital.SEP, NOBODY
