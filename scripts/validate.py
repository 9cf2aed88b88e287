import json
from typing import Any

from daonra.cohort.scenario import project_scenario
from daonra.config.scenario import Scenario
from daonra.evaluation.validation import gather, validate
from daonra.io.bundles import open_bundles
from daonra.io.run_counts import read_counts, run_folders
from daonra.io.tables import write_csv
from daonra.outputs.ensemble import as_projection
from daonra.runtime.jobs import job
from daonra.sources.cso.projected_births import read_projected_births

snakemake: Any

with job(snakemake.log[0]):
    bundles, projections = open_bundles(snakemake.input), {}
    scenarios = json.loads(snakemake.params.scenarios)
    for (name, scenario), folder in zip(scenarios.items(), run_folders(snakemake.input.means), strict=True):
        mean = as_projection(read_counts(folder, ["areas", "ages"]), bundles["areas"]["areas"])
        projections[name] = (
            mean,
            project_scenario(bundles, Scenario.model_validate_json(scenario), mean.years[-1]),
        )
    births = read_projected_births(snakemake.input.births) if snakemake.input.births else None
    for name, table in validate(gather(projections), bundles["official"], births).items():
        write_csv(table, snakemake.output[name])
