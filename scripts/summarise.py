import json
from pathlib import Path
from typing import Any

from daonra.analysis.ensemble import read_ensemble
from daonra.analysis.provenance import provenance
from daonra.analysis.summary import age_table, area_table, summary_table
from daonra.bundle import Bundle
from daonra.files import write_csv, write_json
from daonra.jobs import job
from daonra.simulation.counts import run_folders, write_counts

snakemake: Any

with job(snakemake.log[0]):
    name, config = snakemake.wildcards.scenario, json.loads(snakemake.params.config)
    areas = Bundle(snakemake.input.areas)["areas"]
    ensemble = read_ensemble(
        run_folders(snakemake.input.runs), seed_noise=not config["scenarios"][name]["draw_paths"]
    )
    write_counts(ensemble.mean, areas["area_id"].tolist(), Path(snakemake.output.mean[0]).parent)
    write_csv(area_table(ensemble, areas), snakemake.output.areas)
    write_csv(age_table(ensemble), snakemake.output.ages)
    config = json.loads(snakemake.params.source_settings) | config
    record = provenance(Path(snakemake.input.sources), name, config, Path(snakemake.input.made_from))
    write_json(record, snakemake.output.provenance)
    write_csv(summary_table(ensemble, areas), snakemake.output.summary)
