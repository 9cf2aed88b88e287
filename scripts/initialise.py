from typing import Any

from daonra.bundle import Bundle
from daonra.config.population import StartSettings
from daonra.files import write_csv
from daonra.harmonise.oddities import oddity_table
from daonra.jobs import job
from daonra.personfile import read_persons, write_persons
from daonra.simulation.initialise.ahead import compiling_ahead
from daonra.simulation.initialise.households import shortfall_table
from daonra.simulation.initialise.population import initialise

snakemake: Any

with job(snakemake.log[0]), compiling_ahead(snakemake.input.start, snakemake.threads):
    settings = StartSettings.model_validate_json(snakemake.params.settings)
    areas, start = Bundle(snakemake.input.areas)["areas"], Bundle(snakemake.input.start)
    persons = initialise(read_persons(snakemake.input.synthetic), areas, start, settings)
    write_persons(persons, snakemake.output.population)
    households = shortfall_table(persons.columns, areas, start["households"], settings.scale)
    write_csv(households, snakemake.output.households)
    write_csv(oddity_table(areas), snakemake.output.oddities)
