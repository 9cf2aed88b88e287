from pathlib import Path

from daonra.evaluation.evidence import evidence_page
from daonra.io.atomic import atomic
from daonra.runtime.jobs import job

with job(snakemake.log[0]), atomic(snakemake.output[0]) as draft:
    draft.write_text(evidence_page(Path("results"), snakemake.params.backtest_seeds), encoding="utf-8")
