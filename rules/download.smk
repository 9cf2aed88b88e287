from daonra.config.sources import SourceSettings
from daonra.config.catalogue import catalogue, catalogue_files
from daonra.runtime.terminal import say
from daonra.sources.download.retry import look_again
from daonra.sources.locate import CURRENT, POINTERS, checksum, contents_fingerprint, uses_downloads

SOURCES = "results/sources"
# How files are fetched changes no result.
SOURCE_SETTINGS = CONFIG.model_dump_json(include=set(SourceSettings.model_fields) - {"download"})


rule download:
    """Fetch the sources that are not yet held. With `source: auto`, decide here whether the CSO is used."""
    output:
        CURRENT,
        [POINTERS / name for name in catalogue()],
    log:
        "results/logs/download.log",
    localrule: True
    params:
        source=CONFIG.source,
        download=uncompared(CONFIG.download),  # a new time-out is no reason to rerun
        code=code("download"),
        catalogue=checksum(*catalogue_files()),
    script:
        "../scripts/download.py"


def downloads_in_use(wildcards):
    """What failed before is asked for while jobs are planned. As a job, it would rerun them all though nothing came."""
    if CALL.runs_jobs() and not NARRATOR.news:
        NARRATOR.news = checked(look_again, CONFIG, say)
    return rules.download.output


# A checkpoint, so that the jobs after it are judged once it is done. Snakemake passes over whatever follows a
# stale job, and an `ancient` input does not mark it stale either.
checkpoint sources:
    """Parse and check every source file and replacement table."""
    input:
        downloads_in_use if uses_downloads(CONFIG) else [],
    output:
        directory(SOURCES),
    log:
        "results/logs/sources.log",
    localrule: True
    params:
        # A function, or Snakemake would take braces in a path for a wildcard.
        settings=lambda wildcards: SOURCE_SETTINGS,
        contents=lambda wildcards: contents_fingerprint(CONFIG),
        code=code("sources"),
    script:
        "../scripts/sources.py"


rule refresh:
    """Ask the CSO which tables changed, download those, and say what is different."""
    log:
        "results/logs/refresh.log",
    localrule: True
    # First, and on every core there is, so that no job reads a release about to be superseded.
    priority: 100
    threads: 1024
    params:
        settings=lambda wildcards: CONFIG.part(SourceSettings),
        sources=SOURCES,
    script:
        "../scripts/refresh.py"


# It has no input on purpose: bringing the sources up to date first would export those of another run.
rule export_mirror:
    """Save the sources of the last run as a mirror."""
    log:
        "results/logs/export_mirror.log",
    localrule: True
    params:
        sources=SOURCES,
        exports="results/mirrors",
    script:
        "../scripts/export_mirror.py"
