"""What a call says: its stages, a bar, and how it ended. Snakemake's own account is kept in its log.

This filters Snakemake's logger, and reads the events that it gives to logger plugins. A plugin proper would have
to be installed before the Snakefile is read, and a clone need not be installed.
"""

import atexit
import gc
import logging
import os
import signal
import sys
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from types import TracebackType
from typing import Any

from daonra.config.root import Config
from daonra.runtime.closing import closing_lines, error_lines
from daonra.runtime.fallbacks import look_again
from daonra.runtime.jobs import ERROR_PREFIX, plain_cause
from daonra.runtime.progress import show
from daonra.runtime.startup import checked
from daonra.runtime.targets import no_such_target, stage_of
from daonra.runtime.terminal import Terminal

NOTHING_TO_DO = "Nothing to be done"
STOPPED = "Stopped. The same command carries on from here."
# The rules that simulate, and how many other jobs take as long as one of theirs at full size.
RUNS, RUN_WEIGHT = ("simulate", "simulate_and_save", "save_people"), 8
# These read no source, or ask for every one themselves.
NO_SOURCES = {"targets", "refresh", "export_mirror"}


class Narrator:
    """The Snakefile calls `start`, `succeed` and `fail` from its hooks."""

    def __init__(self, workflow: Any, logger: logging.Logger, config: Config, warnings: list[str]) -> None:
        self._workflow, self._config, self._warnings = workflow, config, warnings
        self._began = time.time()
        self._is_calm = self._is_stopped = False
        self._terminal: Terminal | None = None
        self._news: Callable[[], list[str]] = list
        self._ending: list[str] = []
        self._stages: set[str] = set()
        self._rule_of_job: dict[int, str] = {}
        self._planned: Counter[str] = Counter()
        self._done: Counter[str] = Counter()
        self._held: list[logging.LogRecord] = []
        self._screens = [each for each in logger.handlers if _is_screen(each)]
        if workflow.is_main_process:
            logger.addFilter(self._hear)
            for handler in self._screens:
                handler.addFilter(lambda record: not getattr(record, "is_for_the_log", False))
            logging.raiseExceptions = (
                False  # or a disk that fills up brings a traceback for each line of the log
            )
            sys.excepthook = _without_traceback_for_ctrl_c
            atexit.register(self._end)
            atexit.register(gc.freeze)  # as in a job, it ends sooner

    def start(self) -> None:
        _say(*self._warnings)
        if self._is_calm:
            self._terminal = Terminal(self._share_done)
            if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
                signal.signal(signal.SIGINT, self._stop)

    def succeed(self, *first: str) -> None:
        dag = self._workflow.dag
        asked = [*sorted(dag.targetfiles)]
        asked += [file for job in sorted(dag.targetjobs) for file in job.output or job.input]
        behind = {Path(file) for job in dag.jobs for file in job.output}
        warnings = [*self._warnings, *self._news()] if asked else []
        self._ending = [*first, *closing_lines(list(map(Path, asked)), behind, warnings)]

    def fail(self, logs: list[str]) -> None:
        """Snakemake's account of a failure is shown only if nothing else gives its cause."""
        failed = [record for record in self._held if _event(record) in ("job_error", "group_error")]
        explained = [error_lines(map(Path, getattr(record, "log", ())), self._began) for record in failed]
        causes = error_lines(Path("results/logs").rglob("*.log"), self._began)
        if not (self._ending or (causes and all(explained))):
            self._ending = [*self._held_back(), *(f"The whole log is {log}" for log in logs)]
        self._ending += [cause for cause in causes if cause not in self._ending]

    def _hear(self, record: logging.LogRecord) -> bool:
        event, error = _event(record), sys.exception()
        if event == "workflow_started":
            self._begin()
        elif event == "run_info":
            self._planned = Counter(record.__dict__["stats"])
        elif event == "progress":
            self._planned["total"] = record.__dict__["total"]  # a checkpoint may change it
        elif event == "job_info":
            self._job_starts(record.__dict__["jobid"], record.__dict__["rule_name"])
        elif event == "job_finished":
            self._done[self._rule_of_job.get(record.__dict__["job_id"], "")] += 1
        elif str(record.msg).startswith(NOTHING_TO_DO) and not self._workflow.dryrun:
            self.succeed(*[f"{NOTHING_TO_DO}: the results are up to date."] * self._is_calm)
        elif isinstance(error, SystemExit) and isinstance(error.code, str) and error.code not in self._ending:
            self._ending.append(error.code)  # of `checked`, which the scheduler takes for Ctrl-C
        self._is_calm &= not (self._workflow.dryrun or self._workflow.touch)  # known only after the start
        record.is_for_the_log = self._is_calm and not self._is_worth_showing(record, error)
        return True

    def _is_worth_showing(self, record: logging.LogRecord, error: BaseException | None) -> bool:
        if record.levelno < logging.ERROR:
            return record.levelno >= logging.WARNING
        if _event(record) == "error" and error and (cause := self._cause(error)):
            self._ending = [ERROR_PREFIX + cause]
        elif self._terminal:  # whether it adds anything is known once the jobs' logs are read
            self._held.append(record)
        return not (self._ending or self._terminal)

    def _cause(self, error: BaseException) -> str | None:
        """Ordinary slips, in one line."""
        kind, said, rules = type(error).__name__, str(error), list(self._workflow.rules)
        patterns = {rule.name for rule in rules if rule.has_wildcards()}
        unmade = [*patterns.intersection(self._workflow.dag_settings.targets)]
        if kind == "MissingRuleException":
            unmade = [said.partition("to produce ")[2].partition(" (if you")[0].strip()]
        if unmade:
            return no_such_target(unmade[0], rules, list(self._config.scenarios))
        if kind == "MissingInputException":
            return f"{said.partition('affected files:')[2].strip().splitlines()[0]}: no such file"
        if "Signals.SIGKILL" in said:
            return "a job was killed, most likely for lack of memory; lower `scale` or --cores"
        if kind == "LockException":
            return (
                "another run is making these files. If none is, on any machine, `daonra --unlock` frees them"
            )
        return plain_cause(error)

    def _begin(self) -> None:
        """Snakemake is about to plan jobs, and not to list, unlock or report."""
        workflow, output = self._workflow, self._workflow.output_settings
        if output.dryrun:
            return
        flags = (
            output.verbose,
            output.printshellcmds,
            output.quiet,
            output.debug_dag,
            output.show_failed_logs,
        )
        others = (output.log_handler_settings, workflow.execution_settings.no_hooks, os.name != "posix")
        self._is_calm = not any((*flags, *others))
        if not NO_SOURCES & set(workflow.dag_settings.targets):
            self._news = checked(look_again, self._config, _say)

    def _job_starts(self, job: int, rule: str) -> None:
        self._rule_of_job[job] = rule
        if self._terminal and (stage := stage_of(self._workflow.get_rule(rule))):
            if stage not in self._stages:
                self._stages.add(stage)
                _say(stage)
            show(rule.replace("_", " "))

    def _share_done(self, runs_reported: float) -> float:
        extra = RUN_WEIGHT * min(self._config.scale, 1) + 1
        runs, runs_done = (sum(jobs[rule] for rule in RUNS) for jobs in (self._planned, self._done))
        done = self._done.copy().total() + extra * max(runs_done, runs_reported)
        return done / max(self._planned["total"] + extra * runs, 1)

    def _stop(self, *_: object) -> None:
        assert self._terminal
        self._is_stopped = self._terminal.muted = True
        raise KeyboardInterrupt

    def _held_back(self) -> list[str]:
        return [screen.format(record).strip() for record in self._held for screen in self._screens]

    def _end(self) -> None:
        if self._terminal:
            self._terminal.close()
        if self._is_stopped:
            self._ending = [STOPPED]
        elif not self._ending:  # Snakemake itself failed, and called no hook
            self._ending = self._held_back()
        if self._ending:
            _say(*[""] * bool(self._rule_of_job), *self._ending)


def _say(*lines: str) -> None:
    sys.stderr.write("".join(f"{line}\n" for line in lines))


def _event(record: logging.LogRecord) -> str | None:
    return getattr(record, "event", None)


def _is_screen(handler: logging.Handler) -> bool:
    return isinstance(handler, logging.StreamHandler) and not isinstance(handler, logging.FileHandler)


def _without_traceback_for_ctrl_c(
    kind: type[BaseException], error: BaseException, traceback: TracebackType | None
) -> None:
    if issubclass(kind, KeyboardInterrupt):
        _say(STOPPED)
    else:
        sys.__excepthook__(kind, error, traceback)
