"""The growth that an area carries on from its past."""

import numpy as np

from daonra.model.run import Run


def momentum(run: Run) -> np.ndarray:
    """Yearly, and against its county's."""
    if "history" not in run.bundles:
        return np.zeros(len(run.places.areas))
    settings, trends = run.scenario.destinations, run.bundles["history"]["trends"]
    past, size = trends[["past_growth", "relative_size"]].to_numpy().T
    return (settings.momentum * past + settings.size_effect * size) * fading(run)


def fading(run: Run) -> float:
    return 0.5 ** ((run.year - run.demography.years[0]) / run.scenario.destinations.momentum_half_life)
