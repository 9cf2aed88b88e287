from daonra.io.tables import read_parquet, write_csv
from daonra.outputs.places import place_ages
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    write_csv(place_ages(read_parquet(snakemake.input[0])), snakemake.output[0])
