"""`ellicell.sweep`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ellicell.api.design import (
    check_named_once,
    parameter_names,
    points_of,
    replicate_numbers,
    simulations_of,
)
from ellicell.api.parallel import RunNumber, results_of, why_broken
from ellicell.api.protocol import argument_names, check_arguments, with_every
from ellicell.api.randomness import Independence
from ellicell.api.rows import Measuring
from ellicell.api.run import Measures, Run
from ellicell.api.run_cache import RunCache
from ellicell.api.simulation import Schedule, Simulation
from ellicell.api.worker import Result, Shared, Task
from ellicell.formats.options import advice_for_python
from ellicell.measures.catalog import choose, settings_of, traits_named_in
from ellicell.measures.custom import built_in, gather_measures, spread
from ellicell.measures.settings import Settings, squares_for
from ellicell.study.grid import Point, check_columns, describe_point
from ellicell.support.checks import checked
from ellicell.support.errors import EllicellError, warn
from ellicell.support.user_function import Files, user_function
from ellicell.terms.term import gather_terms


class Sweep(NamedTuple):
    """A sweep that has been checked and not yet begun."""

    points: list[Point]
    tasks: Sequence[Task]  # for each point
    runs: list[RunNumber]
    shared: Shared


def _settings(measuring: Any, names: list[str]) -> Settings:
    """Check the argument `measuring` against the measures of these names."""
    if not isinstance(measuring, Mapping):
        raise EllicellError(f"measuring is {measuring!s:.80}, but must be a dict of settings.")
    plain = {k: v.tolist() if isinstance(v, np.ndarray) else v for k, v in measuring.items()}
    settings = checked(Settings, plain, lambda name: f"measuring.{name}")
    used = settings_of(choose(names, traits_named_in(names)).values())
    if idle := [name for name in measuring if name not in used]:
        warn(f"measuring has {', '.join(idle)}: no effect on these measures.")
    for name in squares_for(names):
        settings.check_squares(name, f"measuring.{name}")
    return settings


def _replicate_of(task: Task, fixed: Point) -> int:
    """Return the one replicate of a point, in a sweep without `replicates`."""
    if isinstance(task, Simulation):
        return task.run.replicate
    return checked(Schedule, {"replicate": (fixed | task).get("replicate")}).replicate or 0


def checked_sweep(
    design: Any,
    fixed: Point,
    *,
    protocol: Any,
    replicates: Any,
    measures: Any,
    every: int | None,
    measuring: Any,
    cache: RunCache | None,
) -> Sweep:
    """Check the arguments of `sweep`, and return the runs that they stand for."""
    files, fixed = Files(), dict(fixed)
    names, custom = gather_measures(measures, files)
    function = None if protocol is None else user_function(protocol, "protocol", files)
    if "terms" in fixed and not function:  # a file is read once, whatever becomes of it
        fixed["terms"] = gather_terms(fixed["terms"])
    if every is not None and not function:
        fixed["every"] = every
    numbers = None if replicates is None else replicate_numbers(replicates)
    known = argument_names(function) if function else parameter_names(fixed.get("terms", ()))
    points = points_of(design, len(numbers or [0]), known)
    check_named_once(points, fixed, numbers)
    check_columns(points[0], ["step", "error", *names], "the design")
    ours = built_in(names, custom)

    tasks: Sequence[Task] = points
    if function:
        every = checked(Schedule, {"every": every}).every
        fixed = with_every(function, fixed, every)
        check_arguments(function, [*points[0], *fixed])
    else:
        tasks, fixed = simulations_of(points, fixed, ours, numbers), {}
    settings = _settings({} if measuring is None else measuring, ours)
    runs = [
        (point, number)
        for point, task in enumerate(tasks)
        for number in numbers or [_replicate_of(task, fixed)]
    ]
    shared = Shared(names, Measuring(ours, settings, cache), custom, function, fixed, every)
    return Sweep(points, tasks, runs, shared)


def _run_all(sweep: Sweep, cores: int | None, progress: bool) -> tuple[list[Result], str]:
    """Make the runs, and return their results in order.

    The second value says why the sweep stopped early, and is "" if it did not.
    """
    from tqdm import tqdm

    finished, stopped, independence = {}, "", Independence()
    bar = tqdm(total=len(sweep.runs), unit="run", delay=1, leave=False, disable=not progress)
    try:
        with bar, closing(results_of(sweep.tasks, sweep.runs, sweep.shared, cores)) as results:
            for result in results:
                if not result.error:
                    run = result.point, result.replicate
                    independence.check(*run, result.draws, result.rows[-1].digest)
                finished[result.point, result.replicate] = result
                bar.update()
    except KeyboardInterrupt:
        stopped = "The sweep was interrupted"
    except BrokenExecutor as error:
        stopped = f"{why_broken(error)} The sweep ended"
    return [finished[run] for run in sweep.runs if run in finished], stopped


def _table(points: list[Point], results: list[Result], names: list[str]) -> pd.DataFrame:
    """Return the rows of all results, each with its point's parameters."""
    lengths = [len(result.rows) for result in results]

    def repeated(values: list[Any], kind: type) -> np.ndarray:
        return np.repeat(np.array(values, kind), lengths)

    design = pd.DataFrame(points, index=range(len(points))).drop(
        columns="replicate", errors="ignore"
    )
    table = design.iloc[repeated([each.point for each in results], int)].reset_index(drop=True)
    table["replicate"] = repeated([each.replicate for each in results], int)
    rows = [row for each in results for row in each.rows]
    steps = [row.step for row in rows]  # a protocol that failed has none
    table["step"] = np.array(steps, float if None in steps else int)
    values, columns = spread([row.values for row in rows], names, list(table.columns))
    table = table.join(pd.DataFrame(values, columns=columns, dtype=float))
    if any(each.error for each in results):
        table["error"] = repeated([each.error or None for each in results], object)
    return table


def _report(points: list[Point], results: list[Result]) -> None:
    """Repeat the runs' warnings, and warn of those that failed."""
    for message in dict.fromkeys(message for each in results for message in each.warnings):
        warn(message)
    if failed := [each for each in results if each.error]:
        first = failed[0]
        warn(
            f"{len(failed):,} of {len(results):,} runs failed, and lack some measures. The "
            f"column `error` says why. The first was replicate {first.replicate} at "
            f"{describe_point(points[first.point])}: {first.error}"
        )


def _warn_if_replicates_are_alike(results: list[Result]) -> None:
    """Warn if there are several replicates, and at every point they end in the same state."""
    ends = [(each.point, each.rows[-1].digest) for each in results if not each.error]
    if len(ends) > len(set(ends)) == len(dict(ends)):
        warn(
            "All replicates of a point end in the same state, since nothing in the protocol is "
            "random. Leave out replicates."
        )


@advice_for_python()
def sweep(
    design: Mapping[str, Any] | pd.DataFrame,
    *,
    protocol: Callable[..., Run] | str | None = None,
    replicates: int | Iterable[int] | None = None,
    measures: Measures = ("dimension",),
    every: int | None = None,
    measuring: Mapping[str, Any] | None = None,
    cache: str | Path | None = None,
    cores: int | None = None,
    progress: bool = True,
    **fixed: Any,
) -> pd.DataFrame:
    """Simulate and measure each point of a design, on all cores.

        rows = ellicell.sweep({"oblateness": [0.2, 0.5, 0.8]}, replicates=10, steps=2000)

    A dict of lists is a grid, and a DataFrame has a row for each point. Its keys, and `fixed`, are
    whatever `simulate` takes. The whole design is checked before the first run.

    A `protocol` takes the place of `simulate`. It is a function, or "file.py:function", that gets
    `replicate`, the point's values and `fixed` as keywords, and returns a Run. With `every`, that
    run must have saved the steps of its rows.

    The result has the point's parameters, `replicate`, `step` and the `measures`. These are names
    from docs/measures.md, or your own functions of a Run that return a number or a dict of numbers.
    Each run gives a row for its last step; `every=k` adds its first step and every kth. Rows
    are in the design's order, and do not depend on `cores`.

    `replicates` is a count, by default 1, or their numbers, such as range(10, 20). Replicate k is
    the workflow's, and has the same random numbers at every point. `measuring` changes the
    measures' settings, as in {"box_sides": [2, 4, 8]}. `progress=False` hides the bar.

    `cache` is a folder that keeps each call of `simulate`, and our own measures, so that a stopped
    or a larger sweep simulates nothing twice. Your own functions are run every time.

    A run or a measure that fails gets a warning, empty values, and its cause in a column
    `error`. Ctrl-C returns the finished runs with a warning, and with `attrs["complete"]` False.
    """
    cores = checked(Schedule, {"threads": cores}, lambda _: "cores").threads
    planned = checked_sweep(
        design,
        fixed,
        protocol=protocol,
        replicates=replicates,
        measures=measures,
        every=every,
        measuring=measuring,
        cache=None if cache is None else RunCache(cache),
    )
    results, stopped = _run_all(planned, cores, progress)
    table, total = _table(planned.points, results, planned.shared.names), len(planned.runs)
    table.attrs["complete"] = len(results) == total
    _report(planned.points, results)
    if protocol is not None:
        _warn_if_replicates_are_alike(results)
    if stopped:
        warn(f"{stopped} after {len(results):,} of {total:,} runs, whose rows are returned.")
    return table
