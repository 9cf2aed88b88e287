from pathlib import Path

from daonra.cohort.housing import housing_table
from daonra.config.housing import Housing
from daonra.io.bundles import Bundle
from daonra.io.run_counts import read_counts
from daonra.io.tables import write_csv
from daonra.outputs.housing_areas import area_demand, simulated_demand
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    areas, bundle = Bundle(snakemake.input.areas)["areas"], Bundle(snakemake.input.housing)
    counts = read_counts(Path(snakemake.input.people).parent, ["area_ages"])
    housing = Housing.model_validate_json(snakemake.params.housing)
    by_authority, by_area = simulated_demand(counts, areas, bundle, housing)
    write_csv(area_demand(by_area, areas, counts.metadata["scale"]), snakemake.output.areas)
    write_csv(housing_table(by_authority, bundle), snakemake.output.authorities)
