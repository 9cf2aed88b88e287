"""Add up a scenario's expectations year by year: the expected value of the microsimulation."""

from dataclasses import dataclass

import numpy as np

from daonra.assumptions.demography import Demography
from daonra.core.categories import Sex

COMPONENTS = ("births", "deaths", "immigrants", "emigrants", "net_internal")


@dataclass
class Projection:
    """What either engine projects for counties. The base year is first, and has no events."""

    years: range
    population: np.ndarray  # year × county × sex × age
    components: dict[str, np.ndarray]  # each year × county
    births_by_age: np.ndarray  # year × county × mother's age at the start of the year
    life_expectancy: np.ndarray  # year × sex


def project(base: np.ndarray, expected: Demography) -> Projection:
    years = expected.years
    population = np.zeros((len(years), *base.shape))
    population[0] = base
    components = {name: np.zeros(population.shape[:2]) for name in COMPONENTS}
    births_by_age = np.zeros_like(population[:, :, Sex.F])
    for at, year in enumerate(years[1:], start=1):
        people = population[at]
        deaths = population[at - 1] * expected.death_chances(year, population[at - 1])
        people[..., 1:] = (population[at - 1] - deaths)[..., :-1]

        moves = expected.between_counties(year, people)
        net_internal = moves.arrivals - moves.leavers
        people += net_internal

        emigrants, immigrants = expected.emigrants(year, people), expected.immigrants(year)
        people += immigrants - emigrants

        births_by_age[at] = expected.births(year, population[at - 1])
        births = births_by_age[at].sum(axis=1)[:, None] * expected.birth_shares
        infant_deaths = births * expected.infant_death_chances(year)
        people[..., 0] += births - infant_deaths
        deaths[..., 0] += infant_deaths

        for name, events in zip(
            COMPONENTS, (births, deaths, immigrants, emigrants, net_internal), strict=True
        ):
            components[name][at] = events.reshape(len(base), -1).sum(axis=1)
    return Projection(years, population, components, births_by_age, expected.life_expectancies())
