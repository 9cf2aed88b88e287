"""The colours of the figures and the page: Okabe and Ito's, which colour-blind readers can tell apart."""

from collections.abc import Sequence

from daonra.core.categories import CSO_SCENARIOS

BLUE, VERMILION, GREEN, PINK, ORANGE, SKY = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"
INK, MUTED, GREY, GRID = "#1c2530", "#56616e", "#9aa4af", "#e3e7eb"
SERIES = (BLUE, VERMILION, GREEN, PINK, ORANGE, SKY, MUTED)
FEMALE, MALE = ORANGE, BLUE


def scenario_colours(names: Sequence[str]) -> dict[str, str]:
    """M1, M2 and M3 keep their colours wherever they appear."""
    order = [*CSO_SCENARIOS, *(name for name in names if name not in CSO_SCENARIOS)]
    return {name: SERIES[order.index(name) % len(SERIES)] for name in names}
