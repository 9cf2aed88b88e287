# The memory and time that each job asks a cluster for. docs/clusters.md has the measurements behind them.
from daonra.runtime.job_resources import minutes_for, megabytes_for


def allow(each):
    """Whatever a rule declares for itself, or is given with --set-resources, stands."""
    undeclared = workflow.get_rule("unknown_scenario").resources

    def is_chosen(*names):
        return any(
            name in each.resources and (name not in undeclared or each.resources[name].raw != undeclared[name].raw)
            for name in names
        )

    if not is_chosen("mem", "mem_mb"):
        each.resources.update({"mem_mb": lambda wildcards, attempt: megabytes_for(each.name, CONFIG, attempt)})
    if not is_chosen("runtime"):
        each.resources["runtime"] = lambda wildcards, attempt: minutes_for(each.name, CONFIG, attempt)


for each in workflow.rules:
    if each.name != "unknown_scenario":
        allow(each)
for name in ("simulate", "simulate_and_save"):
    # The Slurm profile limits this, which decides how many seeds of a batch run side by side.
    workflow.get_rule(name).resources["seeds_at_once"] = 1
