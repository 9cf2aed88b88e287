"""Everyone who survives grows a year older (SEMIPro, section 3.5), and last year's marks are cleared."""

from daonra.model.run import Run


def ageing(run: Run) -> None:
    run.people.grow_older()
    run.survivors = run.real_counts()
    run.people.recent_immigrant = False
    run.people.status_settled = False
