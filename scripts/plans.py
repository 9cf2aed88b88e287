import json

from daonra.config.own_files import SitesFile
from daonra.harmonise.plans import plan_tables
from daonra.io.bundles import open_bundles, write_bundle
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    bundles, wanted = open_bundles(snakemake.input), json.loads(snakemake.params.job)
    file = SitesFile.model_validate(wanted["file"]) if wanted["file"] else None
    tables = plan_tables(wanted["names"], file, bundles, range(*wanted["years"]))
    write_bundle(tables, snakemake.output[0])
