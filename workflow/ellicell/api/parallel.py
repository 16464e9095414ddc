"""Sharing a sweep's runs among the cores."""

import os
import sys
import warnings
from collections.abc import Generator, Iterable, Sequence
from concurrent.futures import BrokenExecutor
from dataclasses import replace
from typing import Any

from ellicell.api.simulation import Simulation
from ellicell.api.worker import Result, Shared, Task, measured_in_worker, measured_run, start_worker
from ellicell.cache.keys import package_key
from ellicell.engine.cost import run_seconds
from ellicell.measures.catalog import choose, measuring_seconds
from ellicell.support.errors import EllicellError, warn
from ellicell.support.user_files import cause_of
from ellicell.terms.pickling import pickled

_WORTH_SHARING = 2.0  # seconds of work; with less, starting other processes would not pay
_SECONDS_PER_CUSTOM_MEASURE = 0.1  # a guess, high enough that a slow one gets the cores

RunNumber = tuple[int, int]  # the numbers of its point and of its replicate


def _seconds(task: Task, shared: Shared) -> float:
    """Estimate the time of a run with its measures. A protocol is taken to be slow."""
    if not isinstance(task, Simulation):
        return _WORTH_SHARING
    setup, schedule = task.run.setup, task.schedule
    assert setup
    cells = setup.cells if task.state is None else len(task.state)
    row = measuring_seconds(choose(shared.ours.names, task.run.traits).values(), cells)
    row += _SECONDS_PER_CUSTOM_MEASURE * len(shared.custom)
    steps = run_seconds(setup, cells, schedule.steps, task.engine, bool(task.terms))
    return steps + len(schedule.saved) * row


def _count_workers(cores: int | None, tasks: Sequence[Task], runs: int, shared: Shared) -> int:
    """Return how many processes to use: `cores`, or without it, all if the work is long enough."""
    from joblib import cpu_count

    if cores is None:
        some = tasks[:: 1 + len(tasks) // 100]
        seconds = runs * sum(_seconds(each, shared) for each in some) / len(some)
        cores = cpu_count() if seconds > _WORTH_SHARING else 1
    return min(cores, runs)


def _copies(tasks: Sequence[Task], shared: Shared) -> tuple[bytes, Sequence[Any]] | None:
    """Return what the workers need, with the user's objects pickled, or None if that fails."""
    try:
        in_common, *points = pickled([shared, *(tasks if shared.protocol else ())])
    except Exception as error:  # pickling runs the objects' own code
        warn(
            f"The sweep runs on one core, since a function or an argument holds something that "
            f"cannot be copied ({cause_of(error):.200}). Make or open that inside the function."
        )
        return None
    return in_common, points or tasks


def _is_kept(task: Task, replicate: int, shared: Shared) -> bool:
    """Return whether the cache has all of a run's rows, which leaves no work to share."""
    if not shared.ours.cache or shared.functions or not isinstance(task, Simulation):
        return False
    key = shared.ours.cache.key_of_simulation(task.of_replicate(replicate))
    return shared.ours.key(key) in shared.ours.cache


def _with_threads(task: Task, threads: int) -> Task:
    """Return a simulation with this many threads, unless it has its own number or is a protocol."""
    if not isinstance(task, Simulation) or task.schedule.threads:
        return task
    return replace(task, schedule=task.schedule.replace(threads=threads))


def _compile(tasks: Iterable[Task]) -> set[tuple[str, ...]]:
    """Compile each distinct engine and set of terms by taking one step, and return those kinds.

    Workers then find the machine code in the cache. A term that cannot be compiled stops the sweep
    here. One that fails on a point's values fails again in that point's runs.
    """
    from ellicell.terms.compiling import TermError

    done: set[tuple[str, ...]] = set()
    for simulation in (task for task in tasks if isinstance(task, Simulation)):
        kind = simulation.engine, *(term.hash for term in simulation.run.terms)
        try:
            if kind not in done:
                engine = simulation.begin()
                engine.advance_to(engine.step + 1)
                done.add(kind)
        except TermError:
            raise
        except (EllicellError, MemoryError):
            continue
    return done


def _process_state() -> tuple[object, ...]:
    """Return the state that a worker inherits. An old worker is reused only if this is the same."""
    libraries = [each for each in sys.path if each.endswith("-packages") and os.path.isdir(each)]
    last_installs = list(map(os.path.getmtime, libraries))
    return os.getcwd(), dict(os.environ), list(sys.path), last_installs, package_key()


def results_of(
    tasks: Sequence[Task], runs: list[RunNumber], shared: Shared, cores: int | None
) -> Generator[Result, None, None]:
    """Make the runs, and yield their results in the order in which they finish."""
    from joblib import Parallel, cpu_count, delayed

    due = []
    for point, replicate in runs:
        if _is_kept(tasks[point], replicate, shared):
            yield measured_run(point, replicate, tasks[point], shared)
        else:
            due.append((point, replicate))
    if not due:
        return
    workers = _count_workers(cores, tasks, len(due), shared)
    threads = max(1, (cores or cpu_count()) // workers)
    tasks = [_with_threads(task, threads) for task in tasks]
    kinds = sorted(_compile(tasks[point] for point in dict(due)))
    if workers == 1 or not (copies := _copies(tasks, shared)):
        yield from (measured_run(*run, tasks[run[0]], shared) for run in due)
        return
    # The user's code gets new workers, since an old one would remember what it had imported.
    fresh = os.urandom(16) if shared.functions else None
    parallel = Parallel(
        workers,
        backend="loky",  # whichever the user has chosen for other work
        return_as="generator_unordered",
        max_nbytes=None,
        initializer=start_worker,
        initargs=(os.getpid(), *_process_state(), *kinds, fresh),
    )
    in_common, copied = copies
    results = parallel(delayed(measured_in_worker)(*run, copied[run[0]], in_common) for run in due)
    try:
        for result in results:
            if result.error:  # the worker may lack something that only this process has
                result = measured_run(result.point, result.replicate, tasks[result.point], shared)
            yield result
    finally:
        with warnings.catch_warnings(action="ignore"):  # joblib's, of the tasks that it cancels
            results.close()


def why_broken(error: BrokenExecutor) -> str:
    """Return a sentence on why the workers stopped."""
    from joblib.externals.loky.process_executor import TerminatedWorkerError

    if isinstance(error, TerminatedWorkerError):
        return "A worker was killed, perhaps for lack of memory; try fewer cores."
    cause = str(error.__cause__ or "").strip("\n\"'").rpartition("\n")[2] or cause_of(error)
    return f"A worker could not load its run ({cause:.200}); try cores=1."
