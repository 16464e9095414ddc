"""An experiment as the arguments of `sweep`, whose code checks it and makes its runs."""

import json
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from ellicell.api.run import Run
from ellicell.api.run_cache import RunCache
from ellicell.api.simulation import Simulation
from ellicell.api.sweep import Sweep, checked_sweep
from ellicell.api.worker import Result, measured_run
from ellicell.experiments import columns
from ellicell.experiments.plan import Plan
from ellicell.formats.options import TableOptions
from ellicell.study.config import MAX_FRAMES
from ellicell.study.grid import check_columns, describe_point
from ellicell.study.loading import config_of
from ellicell.support.checks import suggest_name
from ellicell.support.errors import EllicellError, warn
from ellicell.support.user_function import user_function


def plan_in_job(provenance: Path, name: str, root: Path, inputs: str) -> Plan:
    """Plan an experiment again, and refuse it if its `inputs` are not those that were planned."""
    plan = Plan(config_of(json.loads(provenance.read_bytes())["config"], root), name, root)
    if plan.inputs != inputs:
        raise EllicellError(
            f"The start or the terms of {plan.key} were changed during this run. Run the same "
            "command again."
        )
    return plan


def check_colour(plan: Plan, traits: Iterable[str]) -> None:
    """Refuse to colour the cells by something that is no trait."""
    if (colour := plan.experiment.colour) and colour not in traits:
        hint = suggest_name(colour, traits) if traits else "The cells have none."
        raise EllicellError(f"{plan.key}.colour is {colour}, but must be a trait. {hint}")


def sweep_of(plan: Plan, points: Iterable[int], cache: RunCache | None = None) -> Sweep:
    """Return the checked sweep of some of an experiment's points, given by their numbers."""
    experiment, fixed = plan.experiment, dict(plan.fixed)
    if not plan.protocol:
        fixed["start"] = experiment.start
        fixed["terms"] = plan.configs[0].loaded
        fixed |= experiment.model_dump(include={"traits", "pinned"}, exclude_defaults=True)
    if plan.start:
        fixed["start"] = Run(plan.start)
    else:
        of_tables = TableOptions.model_fields.keys() - {"traits"}
        for name in experiment.model_dump(include=of_tables, exclude_defaults=True):
            warn(f"{plan.key}.{name} has no effect, since the start is no file.")
    try:
        return checked_sweep(
            pd.DataFrame([plan.points[number] for number in points], dtype=object),
            fixed,
            protocol=plan.protocol,
            replicates=plan.replicates,
            measures=plan.measures,
            every=experiment.every,
            measuring=plan.measuring,
            cache=cache,
        )
    except EllicellError as error:
        raise EllicellError(f"{plan.key}: {error}") from None


def check_experiment(plan: Plan) -> None:
    """Make all the checks that need no run."""
    sweep, experiment = sweep_of(plan, range(len(plan.points))), plan.experiment
    taken = [*columns.OF_RUNS, *columns.OF_MEANS, *columns.OF_CELLS]
    taken += columns.OF_RANKING if experiment.observed else ()
    check_columns(experiment.sweep, taken, f"{plan.key}.sweep")
    for task in sweep.tasks:
        if isinstance(task, Simulation):
            check_colour(plan, task.run.traits)
            if len(task.steps) > MAX_FRAMES + 1:
                raise EllicellError(
                    f"{plan.key}.every is {experiment.every}, which would save more than "
                    f"{MAX_FRAMES:,} frames. Make it at least "
                    f"{-(-task.schedule.steps // MAX_FRAMES)}."
                )
    if plan.figure:
        try:
            figure = user_function(plan.figure, "figure")
            figure.check_one_argument("the table of runs")
            if figure.name == "snapshots":
                raise figure.failure("has the name of the sheet of snapshots. Rename it")
        except EllicellError as error:
            raise EllicellError(f"{plan.key}.figure: {error}") from None


def result_of(sweep: Sweep, point: int, replicate: int) -> Result:
    """Make and measure one run, and raise its error if it has one."""
    result = measured_run(point, replicate, sweep.tasks[point], sweep.shared, with_run=True)
    if result.error:
        place = f"Replicate {replicate} at {describe_point(sweep.points[point])}"
        raise EllicellError(f"{place}: {result.error}")
    return result
