import json
from pathlib import Path
from typing import Any

from daonra.config.scenario import Scenario
from daonra.io.bundles import open_bundles
from daonra.io.run_counts import write_counts
from daonra.model.simulate import Simulation
from daonra.runtime.idle_cores import IdleCores
from daonra.runtime.jobs import job
from daonra.runtime.progress import year_progress
from daonra.runtime.superseded import check_same, withdraw_unless_summarised

snakemake: Any

with job(snakemake.log[0]):
    idle_cores = IdleCores(snakemake.params.cores)
    record, seed = Path(snakemake.input.made_from), int(snakemake.wildcards.seed)
    check_same(record, json.loads(snakemake.params.made_from))
    if snakemake.params.in_ensemble:
        withdraw_unless_summarised(record.parents[1], seed)
    save = {int(Path(path).stem.rpartition("_")[2]): path for path in snakemake.output.get("people") or []}
    wants_counts = bool(snakemake.output.get("counts"))
    last_year = snakemake.params.end_year if wants_counts else max(*save, snakemake.params.census + 1)
    scenario = Scenario.model_validate_json(snakemake.params.scenario)
    bundles = open_bundles(snakemake.input)
    idle_cores.take()
    simulation = Simulation(snakemake.input.population, bundles, scenario, last_year, seed)
    report = year_progress(f"{snakemake.wildcards.scenario} seed {seed}", simulation.run.year, last_year)

    def after_each(year: int) -> None:
        report(year)
        idle_cores.take()

    counts = simulation.finish(save, after_each)
    if wants_counts:
        write_counts(
            counts, simulation.run.places.areas["area_id"].tolist(), Path(snakemake.output.counts[0]).parent
        )
