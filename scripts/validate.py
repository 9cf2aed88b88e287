import json
from pathlib import Path
from typing import Any

from daonra.cohort.scenario import project_scenario
from daonra.config.scenario import Scenario
from daonra.evaluation.validation import against_estimates, gather, validate
from daonra.io.bundles import open_bundles
from daonra.io.run_counts import read_counts, run_folders
from daonra.io.tables import write_csv
from daonra.outputs.ensemble import as_projection
from daonra.runtime.jobs import job
from daonra.sources.cso.projected_events import read_projected
from daonra.sources.cso.pxstat import read_pxstat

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
    if table := snakemake.input.get("published"):
        tables = {"estimates": against_estimates(gather(projections), read_pxstat("PEA08", Path(table))[0])}
    else:
        files = {name: snakemake.input.get(name) for name in ("births", "deaths")}
        births, deaths = (read_projected(file, name) if file else None for name, file in files.items())
        tables = validate(gather(projections), bundles["official"], births, deaths)
    for name, table in tables.items():
        write_csv(table, snakemake.output[name])
