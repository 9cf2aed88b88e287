from daonra.harmonise.bundles import BUNDLES
from daonra.runtime.reruns import bundle_job


def downloads_read(wildcards):
    reads = BUNDLES[wildcards.bundle].inputs(config_of(wildcards).census)
    return [POINTERS / name for name in reads if name in catalogue()]


rule harmonise:
    input:
        # Any source changes this folder. The pointers and `job` tell whether one of the bundle's own did.
        sources=ancient(SOURCES),
        downloads=downloads_read if uses_downloads(CONFIG) else [],
        manifest=lambda wildcards: SOURCES if wildcards.bundle == "origins" else [],
        survey=lambda wildcards: CONFIG.lfs if wildcards.bundle == "seed" and CONFIG.lfs else [],
    output:
        directory("results/harmonised/{bundle}"),
    log:
        "results/logs/harmonise/{bundle}.log",
    wildcard_constraints:
        bundle="|".join(BUNDLES),
    localrule: True
    params:
        job=lambda wildcards: checked(bundle_job, config_of(wildcards), wildcards.bundle, is_replay(wildcards)),
    script:
        "../scripts/harmonise.py"


checkpoint look_for_boundaries:
    """Whether there can be maps is known only once the boundaries are read."""
    input:
        "results/harmonised/boundaries",
    output:
        touch("results/harmonised/boundaries.read"),
    localrule: True
