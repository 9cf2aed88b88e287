"""What a call says: its stages, a bar, and how it ended. Snakemake's own account is kept in its log.

This filters Snakemake's logger, and reads the events that it gives to logger plugins. A plugin proper would have
to be installed before the Snakefile is read, and a clone need not be installed.
"""

import atexit
import gc
import logging
import os
import sys
import time
from collections import Counter
from collections.abc import Callable
from functools import cached_property
from pathlib import Path

from daonra.config.root import Config
from daonra.runtime.closing import closing_lines, error_lines
from daonra.runtime.internals import NOTHING_TO_DO, Call, event_of, screens, slip
from daonra.runtime.jobs import ERROR_PREFIX, plain_cause
from daonra.runtime.progress import show
from daonra.runtime.startup import checked
from daonra.runtime.targets import no_such_target, stage_of
from daonra.runtime.terminal import STOPPED, Terminal, say, without_traceback_for_ctrl_c
from daonra.warnings.config import of_config, table_warnings
from daonra.warnings.files import of_files

# The rules that simulate, and how many other jobs take as long as one of theirs at full size.
RUNS, RUN_WEIGHT = ("simulate", "simulate_and_save", "save_people"), 8


class Narrator:
    """The Snakefile calls `start`, `succeed` and `fail` from its hooks."""

    def __init__(self, call: Call, logger: logging.Logger, config: Config) -> None:
        self._call, self._config, self._began = call, config, time.time()
        self.news: Callable[[], list[str]] | None = None  # of sources that an earlier run went without
        self._terminal: Terminal | None = None
        self._ending: list[str] = []
        self._stages: set[str] = set()
        self._rule_of_job: dict[int, str] = {}
        self._planned: Counter[str] = Counter()
        self._done: Counter[str] = Counter()
        self._held: list[logging.LogRecord] = []
        self._screens = screens(logger.handlers)
        if call.is_main:
            logger.addFilter(self._hear)
            for handler in self._screens:
                handler.addFilter(lambda record: not getattr(record, "is_for_the_log", False))
            logging.raiseExceptions = False  # or a full disk brings a traceback for each line of the log
            sys.excepthook = without_traceback_for_ctrl_c
            atexit.register(self._end)
            atexit.register(gc.freeze)  # as in a job, it ends sooner

    @property
    def _is_calm(self) -> bool:
        return self._call.runs_jobs() and not self._call.wants_own_account() and os.name == "posix"

    @cached_property
    def _warnings(self) -> list[str]:
        """Of the scenarios behind the targets."""
        config, files = self._config, self._call.files
        names = sorted(self._call.scenarios())
        return [*of_config(config, *names), *of_files(Path(), files), *table_warnings(config, *names)]

    def start(self) -> None:
        if self._is_calm:
            self._terminal = Terminal(self._share_done)
        say(*self._warnings)

    def succeed(self, *first: str) -> None:
        asked = self._call.asked_for()
        warnings = [*self._warnings, *(self.news or list)()] if asked else []
        self._ending = [*first, *checked(closing_lines, asked, self._call.outputs(), warnings)]

    def fail(self, logs: list[str]) -> None:
        """Snakemake's account of a failure is shown only if nothing else gives its cause."""
        failed = [record for record in self._held if event_of(record) in ("job_error", "group_error")]
        explained = [error_lines(map(Path, getattr(record, "log", ())), self._began) for record in failed]
        causes = error_lines(Path("results/logs").rglob("*.log"), self._began)
        if not (self._ending or (causes and all(explained))):
            self._ending = [*self._held_back(), *(f"The whole log is {log}" for log in logs)]
        self._ending += [cause for cause in causes if cause not in self._ending]

    def _hear(self, record: logging.LogRecord) -> bool:
        event, error = event_of(record), sys.exception()
        if event == "run_info":
            self._planned = Counter(record.__dict__["stats"])
        elif event == "progress":
            self._planned["total"] = record.__dict__["total"]  # a checkpoint may change it
        elif event == "job_info":
            self._job_starts(record.__dict__["jobid"], record.__dict__["rule_name"])
        elif event == "job_finished":
            self._done[self._rule_of_job.get(record.__dict__["job_id"], "")] += 1
        elif str(record.msg).startswith(NOTHING_TO_DO) and self._call.runs_jobs():
            self.succeed(*[f"{NOTHING_TO_DO}: the results are up to date."] * self._is_calm)
        elif isinstance(error, SystemExit) and isinstance(error.code, str) and error.code not in self._ending:
            self._ending.append(error.code)  # of `checked`, which the scheduler takes for Ctrl-C
        elif event == "error" and error and (cause := self._cause(error)):
            self._ending = [ERROR_PREFIX + cause]
        record.is_for_the_log = self._is_calm and not self._is_worth_showing(record)
        return True

    def _is_worth_showing(self, record: logging.LogRecord) -> bool:
        if record.levelno < logging.ERROR:
            return record.levelno >= logging.WARNING
        if self._terminal:  # whether it adds anything is known once the jobs' logs are read
            self._held.append(record)
        return not (self._ending or self._terminal)

    def _cause(self, error: BaseException) -> str | None:
        if target := self._call.unmade(error):
            return no_such_target(target, self._call.rules().values(), list(self._config.scenarios))
        return slip(error) or plain_cause(error)

    def _job_starts(self, job: int, rule: str) -> None:
        self._rule_of_job[job] = rule
        if self._terminal and (stage := stage_of(self._call.rules()[rule])):
            if stage not in self._stages:
                self._stages.add(stage)
                say(stage)
            show(rule.replace("_", " "))

    def _share_done(self, runs_reported: float) -> float:
        extra = RUN_WEIGHT * min(self._config.scale, 1) + 1
        runs, runs_done = (sum(jobs[rule] for rule in RUNS) for jobs in (self._planned, self._done))
        done = self._done.copy().total() + extra * max(runs_done, runs_reported)
        return done / max(self._planned["total"] + extra * runs, 1)

    def _held_back(self) -> list[str]:
        return [screen.format(record).strip() for record in self._held for screen in self._screens]

    def _end(self) -> None:
        if self._terminal:
            self._terminal.close()
            self._ending = [line for line in self._ending if line not in self._terminal.warned]
        if self._terminal and self._terminal.is_stopped:
            self._ending = [STOPPED]
        elif not self._ending:  # Snakemake itself failed, and called no hook
            self._ending = self._held_back()
        if self._ending:
            say(*[""] * bool(self._rule_of_job), *self._ending)
