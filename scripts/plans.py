import json
from pathlib import Path
from typing import Any

from daonra.core.gazetteer import Gazetteer
from daonra.harmonise.plans import named_areas, sites
from daonra.io.bundles import open_bundles, write_bundle
from daonra.runtime.jobs import job

snakemake: Any

with job(snakemake.log[0]):
    bundles, wanted = open_bundles(snakemake.input), json.loads(snakemake.params.job)
    known = Gazetteer(bundles["areas"]["areas"], bundles["gazetteer"])
    tables = dict(named_areas(wanted["names"], known))
    if wanted["file"]:
        tables |= sites(
            Path(wanted["file"]).expanduser(), known, bundles["boundaries"], range(*wanted["years"])
        )
    write_bundle(tables, snakemake.output[0])
