"""The bundle `seed`: how attributes go together, from a survey or else from published figures."""

from pathlib import Path

import numpy as np
import pandas as pd

from daonra.config.synthesis import SynthesisSettings
from daonra.harmonise.census.cells import with_empty_cells
from daonra.harmonise.census.single_years import state_ages
from daonra.harmonise.seed import respondents
from daonra.harmonise.seed.estimated_seed import estimated_seed, household_size_weights, with_not_stated
from daonra.harmonise.seed.status_shares import status_shares
from daonra.harmonise.seed.survey_sample import synthetic_survey
from daonra.io.bundles import Tables
from daonra.sources.store import Settings, Sources
from daonra.sources.survey import read_survey


def build(sources: Sources, settings: Settings) -> Tables:
    options = SynthesisSettings(lfs=settings.get("lfs"), survey=settings.get("survey", {}))
    cells = estimate = estimated_seed(sources)
    sizes, ages = household_size_weights(sources), state_ages(sources)
    households = sources.resource("state_shares_2022").query("table == 'T5_2'")["percent"].to_numpy()
    sample = synthetic_survey(estimate, sizes, households * np.arange(1, len(households) + 1), ages)
    tables, source = {"synthetic_survey": sample}, "published figures"
    if options.lfs:
        answers = read_survey(Path(options.lfs), options.survey)
        people = respondents.complete(answers.table, estimate, ages)
        cells = with_not_stated(sources, respondents.cross_tabulation(people, estimate))
        if "household" in people:
            sizes = respondents.size_weights(people, sizes)
        tables["respondents" if answers.synthetic else respondents.RESTRICTED] = people
        source = "synthetic survey" if answers.synthetic else "survey"
    return tables | {
        "about": pd.DataFrame({"source": [source]}),
        "cells": _flat(with_empty_cells(cells)),
        "household_sizes": _flat(sizes),
        "status_shares": status_shares(cells, estimate),
    }


def _flat(table: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame({"weight": table.ravel()})
