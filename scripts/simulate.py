import json
from pathlib import Path
from typing import Any

from daonra.config.scenario import Scenario
from daonra.io.bundles import open_bundles
from daonra.io.run_counts import write_counts
from daonra.model.simulate import Simulation
from daonra.runtime.jobs import job
from daonra.runtime.progress import year_progress
from daonra.runtime.superseded import check_same, withdraw_unless_summarised

snakemake: Any

with job(snakemake.log[0]):
    record, seed = Path(snakemake.input.made_from), int(snakemake.wildcards.seed)
    check_same(record, json.loads(snakemake.params.made_from))
    if snakemake.params.in_ensemble:
        withdraw_unless_summarised(record.parents[1], seed)
    save = {int(Path(path).stem.rpartition("_")[2]): path for path in snakemake.output.get("people") or []}
    wants_counts = bool(snakemake.output.get("counts"))
    last_year = snakemake.params.end_year if wants_counts else max(*save, snakemake.params.census + 1)
    scenario = Scenario.model_validate_json(snakemake.params.scenario)
    bundles = open_bundles(snakemake.input)
    simulation = Simulation(snakemake.input.population, bundles, scenario, last_year, seed)
    report = year_progress(f"{snakemake.wildcards.scenario} seed {seed}", simulation.run.year, last_year)
    counts = simulation.finish(save, report)
    del simulation  # writing takes memory too
    if wants_counts:
        write_counts(
            counts, bundles["areas"]["areas"]["area_id"].tolist(), Path(snakemake.output.counts[0]).parent
        )
