from daonra.config.population import ExportSettings
from daonra.io.bundles import Bundle
from daonra.outputs.export import export_population
from daonra.runtime.jobs import job

with job(snakemake.log[0]):
    settings = ExportSettings.model_validate_json(snakemake.params.settings)
    files = dict(zip(sorted(set(settings.years)), snakemake.input.people, strict=True))
    areas, places = Bundle(snakemake.input.areas)["areas"], Bundle(snakemake.input.places)
    export_population(files, areas, settings, snakemake.output[0], places)
