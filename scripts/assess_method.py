from daonra.config.synthesis import Synthesis
from daonra.harmonise.census.margins import Margins
from daonra.io.bundles import Bundle
from daonra.io.tables import write_csv
from daonra.runtime.jobs import job
from daonra.synthesis.comparison import assess

with job(snakemake.log[0]):
    row, fit = assess(
        Margins.from_tables(Bundle(snakemake.input.census)),
        Bundle(snakemake.input.seed),
        Bundle(snakemake.input.unfitted),
        Bundle(snakemake.input.areas)["areas"]["region"],
        Synthesis.model_validate_json(snakemake.params.settings),
        snakemake.params.areas,
        snakemake.threads,
    )
    write_csv(fit, snakemake.output.fit)
    write_csv(row, snakemake.output.summary, decimals=6)
