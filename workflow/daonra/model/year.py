"""The year: the life events in their order, and where a user's own go."""

import importlib.util
from collections.abc import Callable
from pathlib import Path
from typing import Any

from daonra.config.scenario import OwnEvent
from daonra.core.errors import DaonraError, unknown
from daonra.model.events.ageing import ageing
from daonra.model.events.births import Births
from daonra.model.events.education import Schooling
from daonra.model.events.emigration import Emigration
from daonra.model.events.immigration import Immigration
from daonra.model.events.marriages import Marriages
from daonra.model.events.mortality import mortality
from daonra.model.events.moves import Moves
from daonra.model.events.naturalisation import naturalisation
from daonra.model.events.plans import Plans
from daonra.model.events.separations import Separations
from daonra.model.events.work import Work
from daonra.model.run import Run

# An event is called with the Run once a year. A class is first made from the Run in the base year.
Event = Callable[[Run], None]

EVENTS: dict[str, Any] = {
    "mortality": mortality,
    "ageing": ageing,
    "moves": Moves,
    "emigration": Emigration,
    "immigration": Immigration,
    "naturalisation": naturalisation,
    "births": Births,
    "separations": Separations,
    "marriages": Marriages,
    "plans": Plans,
    "education": Schooling,
    "work": Work,
}


def prepare_events(run: Run) -> list[tuple[str, Event]]:
    events = list(EVENTS.items())
    for own in reversed(run.scenario.events):
        if own.after not in EVENTS:
            raise DaonraError(f"events: after: {unknown('event', own.after, EVENTS)}")
        events.insert(
            [name for name, _ in events].index(own.after) + 1, (f"{own.file}:{own.function}", _load(own))
        )
    return [(name, event(run) if isinstance(event, type) else event) for name, event in events]


def _load(own: OwnEvent) -> Callable[[Run], Any]:
    spec = importlib.util.spec_from_file_location(Path(own.file).stem, own.file)
    if spec is None or spec.loader is None or not Path(own.file).is_file():
        raise DaonraError(f"events: {own.file} is not a Python file")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    if not callable(event := getattr(module, own.function, None)):
        raise DaonraError(f"{own.file}: there is no function or class named '{own.function}'")
    return event
