from pathlib import Path
from typing import Any

from daonra.analysis.housing import housing_table
from daonra.analysis.housing_areas import area_table, simulated_demand
from daonra.bundle import Bundle
from daonra.config.housing import Housing
from daonra.files import write_csv
from daonra.jobs import job
from daonra.simulation.counts import read_counts

snakemake: Any

with job(snakemake.log[0]):
    areas, bundle = Bundle(snakemake.input.areas)["areas"], Bundle(snakemake.input.housing)
    counts = read_counts(Path(snakemake.input.people).parent, ["area_ages"])
    housing = Housing.model_validate_json(snakemake.params.housing)
    by_authority, by_area = simulated_demand(counts, areas, bundle, housing)
    write_csv(area_table(by_area, areas, counts.metadata["scale"]), snakemake.output.areas)
    write_csv(housing_table(by_authority, bundle), snakemake.output.authorities)
