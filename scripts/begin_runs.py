import json
import logging
from pathlib import Path
from typing import Any

from daonra.config.scenario import Scenario
from daonra.io.bundles import Bundle
from daonra.runtime.jobs import job
from daonra.runtime.provenance import versions
from daonra.runtime.remarks import READS, remarks
from daonra.runtime.superseded import begin
from daonra.sources.locate import checksum

snakemake: Any

with job(snakemake.log[0]):
    bundles = {name: Path(path) for name, path in snakemake.input.items() if name != "population"}
    digests = {name: checksum(*sorted(folder.glob("*.parquet"))) for name, folder in bundles.items()}
    made_from = json.loads(snakemake.params.made_from) | {"bundles": digests, "versions": versions()}
    read = {name: Bundle(folder) for name, folder in bundles.items() if name in READS}
    scenario, years = (
        Scenario.model_validate(made_from["assumptions"]),
        range(snakemake.params.census + 1, made_from["end_year"] + 1),
    )
    said = remarks(snakemake.wildcards.scenario, scenario, read, years)
    for line in said:
        logging.getLogger("daonra").warning("%s", line)
    begin(Path(snakemake.output[0]), made_from | {"remarks": said})
