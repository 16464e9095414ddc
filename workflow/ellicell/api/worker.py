"""One run of a sweep or an experiment, from its start to its rows."""

import os
import pickle
import signal
import threading
import time
import warnings
from dataclasses import dataclass, field, replace
from functools import lru_cache

from ellicell.api.protocol import reported_steps, run_protocol
from ellicell.api.randomness import Draws, noting_draws
from ellicell.api.rows import Measuring, Row
from ellicell.api.run_cache import using
from ellicell.api.simulation import Simulation
from ellicell.formats.trajectory import Trajectory
from ellicell.measures.custom import call_measures
from ellicell.study.grid import Point
from ellicell.support.errors import EllicellError, describe
from ellicell.support.user_files import PrivateImports, cause_of
from ellicell.support.user_function import UserFunction

# What is run at a point of the design: a simulation, or a protocol with these arguments.
Task = Simulation | Point


@dataclass
class Shared:
    """What all the runs of one sweep have in common. Each process has a copy of its own."""

    names: list[str]  # of all the measures, in order
    ours: Measuring
    custom: list[UserFunction]
    protocol: UserFunction | None
    fixed: Point  # the protocol's other arguments
    every: int | None  # for the protocol's rows
    imports: PrivateImports = field(default_factory=PrivateImports)

    @property
    def functions(self) -> list[UserFunction]:
        """The user's functions: the custom measures, and the protocol if there is one."""
        return [*self.custom, *filter(None, [self.protocol])]


@dataclass
class Result:
    """The outcome of one run. It has the run itself only if that was asked for."""

    point: int
    replicate: int
    rows: list[Row] = field(default_factory=list)
    error: str = ""
    warnings: list[str] = field(default_factory=list)
    draws: Draws = field(default_factory=list)  # of a protocol
    run: Trajectory | None = None


def start_worker(parent: int, *state: object) -> None:
    """Make a new worker ignore Ctrl-C, and exit once the process `parent` has ended.

    `state` is not used here. joblib reuses workers only if these arguments are unchanged.
    """

    def end_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.getppid() == parent:
        threading.Thread(target=end_with_parent, daemon=True).start()


def _make(result: Result, task: Task, shared: Shared, with_run: bool) -> None:
    """Give the result its run, and its rows with our own measures, as far as they get."""
    if isinstance(task, Simulation):
        simulation = task.of_replicate(result.replicate)
        result.run = replace(simulation.run, frames=(frames := []))
        for row, cells in shared.ours.of_simulation(simulation, with_run, bool(shared.custom)):
            result.rows.append(row)
            if with_run:
                frames.append(cells)
    else:
        assert shared.protocol
        with noting_draws(result.draws):
            result.run = run = run_protocol(shared.protocol, result.replicate, shared.fixed | task)
        result.rows = shared.ours.of_run(run, reported_steps(run.steps, shared.every))


def _add_custom(result: Result, shared: Shared) -> list[str]:
    """Add the user's measures to each row, and return the messages of those that failed.

    They see the run's saved steps up to that of the row.
    """
    from ellicell.api.run import Run  # which is slow to import

    errors = []
    for row in result.rows:
        assert result.run and row.step is not None
        found, failed = call_measures(shared.custom, Run(result.run.until(row.step)), shared.names)
        row.values = row.values | found
        errors += failed
    return errors


def measured_run(
    point: int, replicate: int, task: Task, shared: Shared, with_run: bool = False
) -> Result:
    """Make and measure one run. An error ends this run alone, and is returned with its rows."""
    result, errors = Result(point, replicate), []
    recording = warnings.catch_warnings(record=True, action="default")
    with recording as caught, shared.imports, using(shared.ours.cache):
        warnings.simplefilter("ignore", ResourceWarning)  # as Python does by default
        try:
            _make(result, task, shared, with_run or bool(shared.custom))
        except (EllicellError, OSError, MemoryError) as cause:
            errors.append(describe(cause))
        except Exception as cause:
            errors.append(f"{type(cause).__name__}: {cause}")
        if shared.custom:
            errors += _add_custom(result, shared)
    result.error = " ".join(dict.fromkeys(errors))[:1000]
    result.warnings = [str(each.message) for each in caught or ()]
    if result.rows:  # early rows often lack a measure, so only the last counts
        result.warnings += result.rows[-1].gaps
    steps = task.steps if isinstance(task, Simulation) else [None]
    result.rows += [Row(step) for step in steps[len(result.rows) :]]
    return result if with_run else replace(result, run=None)


_unpickled = lru_cache(maxsize=1)(pickle.loads)  # a worker reads what the runs share only once


def measured_in_worker(
    point: int, replicate: int, task: Simulation | bytes, shared: bytes
) -> Result:
    """Do `measured_run` in another process, to which the user's functions come as pickles."""
    try:
        own = pickle.loads(task) if isinstance(task, bytes) else task
        in_common = _unpickled(shared)
    except Exception as cause:  # unpickling runs the objects' own code
        return Result(point, replicate, error=cause_of(cause))
    return measured_run(point, replicate, own, in_common)
