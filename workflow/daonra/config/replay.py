"""The config of the back-test's run from an earlier census to the next."""

from daonra.config.catalogue import next_census
from daonra.config.reference import Reference
from daonra.config.root import Config
from daonra.config.scenario import Scenario

# The sections of a scenario that are methods. The others are its view of the future, or were fitted to later data.
METHODS = {"mortality", "destinations", "families", "households", "work"}


def replay_config(config: Config, start: int) -> Config:
    """Its only scenario has the methods of `backtest.scenario`, and the State's totals as they turned out."""
    later = next_census(start)
    assert later is not None
    methods = config.scenario(config.backtest.scenario, "backtest.scenario")
    as_it_happened = {
        "follow_estimates_to": later.year,
        "fertility": {"tfr": 0},  # the known births and migrants take the place of these
        "migration": {"immigrants": 0, "emigrants": 0, "age_schedule": "census"},
        "moves": methods.moves.model_dump(exclude={"flows"}),
        "dwellings": {"observed": False} if methods.families.together else {},
    }
    scenario = Scenario.model_validate(methods.model_dump(include=METHODS) | as_it_happened)
    life_table = min(start, config.reference.life_table)
    changes = {
        "census": start,
        "end_year": later.year,
        "drop_visitors": False,  # the later census counts them too
        "cohort": config.cohort.model_copy(update={"base_year": start}),
        "reference": Reference(
            life_table=life_table, fertility=start, migrants_from=start + 1, migrants_to=later.year
        ),
        "scenarios": {config.backtest.scenario: scenario},
    }
    return config.model_copy(update=changes)
