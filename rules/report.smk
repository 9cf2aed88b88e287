from daonra.core.categories import CSO_SCENARIOS
from daonra.core.errors import unknown
from daonra.core.geography import AUTHORITIES, find_authority
from daonra.core.paths import RESOURCES
from daonra.report.catalogue import GEOPACKAGE, PAGE, PROFILE, WORKBOOK, figure_files
from daonra.sources.locate import checksum


include: "figures.smk"


report: "captions/workflow.rst"


for name in CONFIG.report_scenarios:
    checked(CONFIG.scenario, name, "report_scenarios")

VALIDATED = set(CSO_SCENARIOS) <= set(CONFIG.report_scenarios)


rule page:
    """The page on which to look up any place."""
    input:
        *reading(PAGE + ("checks",) * VALIDATED + ("backtest",) * CONFIG.report_backtest),
    output:
        report("results/report.html", caption="captions/page.rst", category="Overview", labels={"result": "page"}),
    log:
        "results/logs/page.log",
    params:
        scenarios=CONFIG.report_scenarios,
        descriptions={name: CONFIG.scenarios[name].description for name in CONFIG.report_scenarios},
        code=code("page"),
        assets=checksum(*sorted((PACKAGE / "report/page/assets").glob("[a-z]*")), *sorted(RESOURCES.glob("*/SOURCES.csv"))),
    resources:
        **allowance("page"),
    script:
        "../scripts/page.py"


rule workbook:
    """A scenario's tables in one workbook."""
    input:
        *reading(WORKBOOK),
    output:
        report("results/{scenario}/projection.xlsx", caption="captions/workbook.rst", category="Scenario {scenario}", labels={"result": "workbook"}),
    log:
        "results/logs/workbook/{scenario}.log",
    params:
        description=lambda wildcards: CONFIG.scenarios[wildcards.scenario].description,
        code=code("workbook"),
    resources:
        **allowance("workbook"),
    script:
        "../scripts/workbook.py"


def authority_of(wildcards):
    return find_authority(wildcards.authority) or sys.exit(f"Error: {unknown('local authority', wildcards.authority, AUTHORITIES)}")


rule authority_profile:
    """A local authority's profile."""
    input:
        *reading(PROFILE),
    output:
        workbook="results/{scenario}/profiles/{authority}.xlsx",
        page="results/{scenario}/profiles/{authority}.html",
    log:
        "results/logs/profile/{scenario}/{authority}.log",
    params:
        authority=authority_of,
        description=lambda wildcards: CONFIG.scenarios[wildcards.scenario].description,
        code=code("authority_profile"),
        template=checksum(PACKAGE / "report/profile/profile.html"),
    resources:
        **allowance("authority_profile"),
    script:
        "../scripts/authority_profile.py"


rule profiles:
    """Every authority's profile under the first of `report_scenarios`."""
    localrule: True
    input:
        expand("results/{scenario}/profiles/{authority}.html", scenario=CONFIG.report_scenarios[0], authority=AUTHORITIES),


rule geopackage:
    """The areas' results with their boundaries, for a GIS."""
    input:
        *reading(GEOPACKAGE),
    output:
        report("results/{scenario}/areas.gpkg", caption="captions/geopackage.rst", category="Scenario {scenario}", labels={"result": "geopackage"}),
    log:
        "results/logs/geopackage/{scenario}.log",
    params:
        code=code("geopackage"),
    resources:
        **allowance("geopackage"),
    script:
        "../scripts/geopackage.py"


def with_boundaries(paths):
    """These inputs if the run turns out to have boundaries, and otherwise none."""

    def inputs(wildcards):
        read = checkpoints.look_for_boundaries.get().output[0]
        return [read, *paths] if Path("results/harmonised/boundaries/shapes.parquet").exists() else [read]

    return inputs


def figures_of(scenarios):
    files, maps = figure_files(scenarios, VALIDATED, CONFIG.report_backtest)
    return [*files, with_boundaries(maps)]


rule figures:
    """The figures of every scenario in `report_scenarios`."""
    localrule: True
    input:
        *figures_of(CONFIG.report_scenarios),


rule exports:
    """A workbook, and where there are boundaries a GeoPackage, of every scenario in `report_scenarios`."""
    localrule: True
    input:
        expand("results/{scenario}/projection.xlsx", scenario=CONFIG.report_scenarios),
        with_boundaries(expand("results/{scenario}/areas.gpkg", scenario=CONFIG.report_scenarios)),
