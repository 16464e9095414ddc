"""A sweep's design, checked point by point before anything runs."""

import math
import warnings
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from ellicell.api.run import log_note, prepared
from ellicell.api.simulation import Schedule, Simulation
from ellicell.formats.options import TableOptions
from ellicell.measures.catalog import check_measures, choose
from ellicell.model.geometry import Floats
from ellicell.model.state import Cells
from ellicell.study.grid import Point, axis_values, describe_point, grid_points
from ellicell.support.checks import as_number, checked
from ellicell.support.digests import key_of_arrays
from ellicell.support.errors import EllicellError, warn
from ellicell.terms.term import TAKEN, Term, term_defaults

MAX_RUNS = 10_000_000


def _check_count(runs: int) -> None:
    if runs > MAX_RUNS:
        raise EllicellError(
            f"The sweep has more runs than the limit of {MAX_RUNS:,}. Make it smaller."
        )


def _with_index(design: pd.DataFrame, known: Collection[str]) -> pd.DataFrame:
    """Turn each level of the index that has a `known` name into a column."""
    named = [name for name in design.index.names if name is not None and name not in design]
    if other := [str(name) for name in named if name not in known]:
        warn(f"The design's index {other[0]} is no parameter, and has no effect.")
    levels = [name for name in named if name in known]
    return design.reset_index(levels) if levels else design


def points_of(design: Any, replicates: int, known: Collection[str]) -> list[Point]:
    """Return the parameter values of each run: a DataFrame's rows, or a dict's combinations.

    `known` are the names of the parameters, and `replicates` counts toward the limit on runs.
    """
    if not isinstance(design, pd.DataFrame | Mapping):
        raise EllicellError(
            f"The design is a {type(design).__name__}, but must be a dict of lists, for a grid, or "
            "a DataFrame with a row for each point."
        )
    if isinstance(design, pd.DataFrame):
        design = _with_index(design, known)
    names = list(design)
    if len(set(names)) < len(names) or not all(isinstance(name, str) for name in names):
        raise EllicellError(
            f"The design has the columns {names!s:.200}. Give each the name of one parameter."
        )
    if isinstance(design, pd.DataFrame):
        if design.empty:
            raise EllicellError("The design is empty. Give it a row for each point.")
        _check_count(len(design) * replicates)
        return [{str(k): value for k, value in row.items()} for row in design.to_dict("records")]
    if sets := [name for name in names if isinstance(design[name], set | frozenset)]:
        raise EllicellError(f"The design has a set for {sets[0]}, which has no order. Give a list.")
    return grid_points(design, MAX_RUNS // replicates, "the design")


def parameter_names(terms: Sequence[Term]) -> set[str]:
    """Return the names of all that `simulate` takes with these terms."""
    return {*TAKEN, *TableOptions.model_fields, *term_defaults(terms)}


def replicate_numbers(replicates: Any) -> list[int]:
    """Return the replicates' numbers: 0 to n − 1 for a count n, or else those that are listed."""
    if isinstance(replicates, Iterable) and not isinstance(replicates, str):
        listed = axis_values(replicates, MAX_RUNS)
        _check_count(len(listed))
        found = [checked(Schedule, {"replicate": number}).replicate for number in listed]
        if found and len(set(found) - {None}) == len(found):
            return [number or 0 for number in found]
    elif 1 <= (count := as_number(replicates)) < math.inf and count == int(count):
        _check_count(int(count))
        return list(range(int(count)))
    raise EllicellError(
        f"replicates is {replicates!s:.80}, but must be a whole number from 1, or different "
        "numbers such as range(10, 20)."
    )


def check_named_once(points: list[Point], fixed: Point, replicates: list[int] | None) -> None:
    """Refuse a parameter that is given in two ways."""
    if twice := [name for name in points[0] if name in fixed]:
        raise EllicellError(f"{twice[0]} is both in the design and fixed. Leave one out.")
    if replicates and "replicate" in {**points[0], **fixed}:
        raise EllicellError("Both replicate and replicates are given. Leave one out.")


def _with_replicates(options: Point, replicates: list[int] | None) -> Simulation:
    """Return the checked simulation of one point, and check that its replicates can differ."""
    simulation = prepared(**options)
    if replicates and replicates[1:] and not simulation.is_random():
        if not simulation.terms:
            raise EllicellError(
                "Replicates differ in their random numbers, and these cells go on in just one way. "
                "Leave out replicates."
            )
        warn("Nothing differs between replicates: the cells are given, and no term draws noise.")
    return simulation


def simulations_of(
    points: list[Point], fixed: Point, names: list[str], replicates: list[int] | None
) -> list[Simulation]:
    """Check each point of the design, and return a simulation for each.

    `fixed` holds the parameters that all points share, and `names` the measures to take. A warning
    that several points cause is given once.
    """
    simulations: list[Simulation] = []
    starts: dict[tuple[Any, ...], Cells] = {}
    fields: dict[str, Floats] = {}
    with warnings.catch_warnings(record=True, action="always") as caught:
        for number, point in enumerate(points):
            try:
                simulation = _with_replicates(fixed | point, replicates)
                run, state = simulation.run, simulation.state
                assert run.setup
                count = run.setup.cells if state is None else len(state)
                check_measures(
                    choose(names, run.traits), run.setup.start, count, simulation.schedule.every
                )
            except EllicellError as error:
                raise EllicellError(
                    f"Point {number} of the design ({describe_point(point)}): {error} Nothing was "
                    "run."
                ) from None
            # To save memory, equal starts share one copy, and random starts are not kept.
            if (cells := simulation.state) is None:
                simulation = replace(simulation, run=replace(simulation.run, quadrants=None))
            else:
                key = cells.step, cells.digest(), cells.cell.tobytes(), *cells.traits
                simulation = replace(simulation, state=starts.setdefault(key, cells))
            own = simulation.field_starts.items()
            shared = {name: fields.setdefault(key_of_arrays([at]), at) for name, at in own}
            simulations.append(replace(simulation, field_starts=shared))
    for note in dict.fromkeys(simulation.run.note for simulation in simulations):
        log_note(note)
    for message in {str(each.message): each.message for each in caught or ()}.values():
        warn(message)
    return simulations
