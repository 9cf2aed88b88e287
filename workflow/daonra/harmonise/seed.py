"""The bundle `seed`: how attributes go together, from a survey or else from published figures."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from daonra.bundle import Tables
from daonra.harmonise.cells import with_empty_cells
from daonra.harmonise.estimated_seed import estimated_seed, household_size_weights
from daonra.harmonise.status_shares import status_shares
from daonra.sources.store import Sources


def build(sources: Sources, settings: Mapping[str, Any]) -> Tables:
    people = estimated_seed(sources)
    return {
        "cells": _flat(with_empty_cells(people)),
        "household_sizes": _flat(household_size_weights(sources)),
        "status_shares": status_shares(people, people),
    }


def _flat(table: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame({"weight": table.ravel()})
