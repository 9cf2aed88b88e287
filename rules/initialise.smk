from daonra.config.population import StartSettings, person_file

EXPORT_SEED = CONFIG.seeds[0] if CONFIG.export.seed is None else CONFIG.export.seed


rule initialise:
    """The usual residents of the base year, in families and households."""
    input:
        harmonised("areas", "start", "study", "households"),
        synthetic=lambda wildcards: f"{folder_of(wildcards)}/base/synthetic.parquet",
    output:
        population="results/base/population.parquet",
        households="results/base/households.csv",
        oddities="results/base/oddities.csv",
    log:
        "results/logs/initialise.log",
    params:
        settings=lambda wildcards: config_of(wildcards).part(StartSettings),
        code=code("initialise"),
    resources:
        **allowance("initialise"),
    script:
        "../scripts/initialise.py"


def exported_people(wildcards):
    """The person file of each year to export, in order of year."""
    years = checked(CONFIG.export.checked_years, CONFIG.end_year, CONFIG.census)
    checked(CONFIG.scenario, CONFIG.export.scenario)
    return [person_file("results", year, CONFIG.export.scenario, EXPORT_SEED, CONFIG.census).as_posix() for year in years]


rule export_population:
    """The people that the config's `export` section chooses."""
    input:
        harmonised("areas", "places"),
        people=exported_people,
    output:
        "results/export/population.{format}",
    log:
        "results/logs/export/{format}.log",
    wildcard_constraints:
        format="parquet|csv",
    params:
        # A function, or Snakemake would take braces in a place's name for a wildcard.
        settings=lambda wildcards: CONFIG.export.model_copy(update={"seed": EXPORT_SEED}).model_dump_json(exclude={"format"}),
        code=code("export_population"),
    resources:
        **allowance("export_population"),
    script:
        "../scripts/export_population.py"


rule export:
    """Write the people that the config's `export` section chooses."""
    localrule: True
    input:
        f"results/export/population.{CONFIG.export.format}",
