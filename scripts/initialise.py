from daonra.base.households import shortfall_table
from daonra.base.population import initialise
from daonra.config.population import StartSettings
from daonra.harmonise.census.visitors import visitor_table
from daonra.io.bundles import Bundle, open_bundles
from daonra.io.person_files import read_persons, write_persons
from daonra.io.tables import write_csv
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    settings = StartSettings.model_validate_json(snakemake.params.settings)
    areas, start = Bundle(snakemake.input.areas)["areas"], Bundle(snakemake.input.start)
    persons = initialise(read_persons(snakemake.input.synthetic), open_bundles(snakemake.input), settings)
    write_persons(persons, snakemake.output.population)
    households = shortfall_table(persons.columns, areas, start["households"], settings.scale)
    write_csv(households, snakemake.output.households)
    write_csv(visitor_table(areas), snakemake.output.oddities)
