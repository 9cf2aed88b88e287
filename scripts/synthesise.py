from daonra.config.synthesis import Synthesis
from daonra.harmonise.census.margins import Margins
from daonra.io.bundles import Bundle
from daonra.io.person_files import write_persons
from daonra.io.tables import write_csv
from daonra.runtime.jobs import job
from daonra.synthesis.fit_tests import fit_by_table, tabulate
from daonra.synthesis.population import synthesise

with job(snakemake.log[0]):
    settings = Synthesis.model_validate_json(snakemake.params.settings)
    census = Bundle(snakemake.input.census)
    margins = Margins.from_tables(census)
    persons = synthesise(margins, Bundle(snakemake.input.seed), settings, snakemake.threads)
    persons.metadata["year"] = int(census["about"]["year"][0])
    write_csv(fit_by_table(tabulate(persons.columns, margins), margins), snakemake.output.fit)
    write_csv(census["adjustments"], snakemake.output.adjustments)
    write_persons(persons, snakemake.output.persons)
