# Two corrections to how Snakemake (9.27) decides what is stale. It has no option for either.
# tests/workflow/test_data_updates.py fails without them.
import os

from snakemake.dag import DAG


def forget_guesses(dag):
    """Until a bundle is harmonised again, every job downstream counts as stale. If its values turn out the same,
    Snakemake takes that back only for the jobs that read the bundle itself, and runs the others.
    """
    made = {path for job in dag.finished_jobs for path in job.output}
    for job in dag.needrun_jobs():
        if job not in dag._running:
            dag.reason(job).updated_input_run.intersection_update(made)
            dag.reason(job).missing_output.clear()


def remake_missing_bundles(dag):
    """A bundle that was deleted, or whose job failed, is not made again while the results downstream look current.
    But until it is, Snakemake does not compare their params, so they always do.
    """
    for job in dag.jobs:
        if job.is_checkpoint and not dag.finished(job) and job not in dag._running:
            dag.reason(job).missing_output.update(path for path in job.output if not os.path.exists(path))


async def update_needrun(dag, *arguments, unpatched=DAG.update_needrun, **options):
    forget_guesses(dag)
    remake_missing_bundles(dag)
    await unpatched(dag, *arguments, **options)


if workflow.is_main_process:
    DAG.update_needrun = update_needrun
