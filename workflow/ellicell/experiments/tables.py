"""An experiment's tables: a row for each run, and the means at each point.

A point is one combination of the swept values, and `names` are those of the measures. `runs` has
the rows of each of a point's replicates, from replicate 0 on.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ellicell.analysis.rows import labelled, mean_exponent
from ellicell.api.rows import Row
from ellicell.experiments.columns import ALIKE, OF_RUNS, swept_text
from ellicell.measures.custom import spread
from ellicell.measures.statistics import mean_interval
from ellicell.study.grid import Point
from ellicell.support.text import without_formula

Runs = Sequence[Sequence[Row]]


def with_point(rows: pd.DataFrame, point: Point) -> pd.DataFrame:
    """Return the rows with a point's swept values before them, as text that loses no digit."""
    return labelled(rows, **{without_formula(n): swept_text(value) for n, value in point.items()})


def _values(rows: list[Row], point: Point, names: list[str]) -> pd.DataFrame:
    """Return the measures of some rows, with a column for each number."""
    flat, columns = spread([row.values for row in rows], names, [*point, *OF_RUNS])
    return pd.DataFrame(flat, columns=columns, dtype=float)


def runs_table(runs: Runs, point: Point, names: list[str], has_steps: bool) -> pd.DataFrame:
    """Return a point's rows of NAME.runs.csv."""
    rows = [row for run in runs for row in run]
    labels: dict[str, list[Any]] = {"replicate": [k for k, run in enumerate(runs) for _ in run]}
    if has_steps:
        labels["step"] = [row.step for row in rows]
    labels["digest"] = [row.digest for row in rows]
    values = _values(rows, point, names).rename(columns=without_formula)
    return with_point(pd.DataFrame(labels).join(values), point)


def _exponent(rows: Sequence[Row], fit_from: float) -> tuple[Any, Any, Any]:
    """Fit the exponent α to the runs' mean L_t, and return it with its 95 % limits.

    All three are NaN unless the runs have their L_t at the same steps.
    """
    curves = [row.growth for row in rows if row.growth]
    if not curves or any(steps != curves[0][0] for steps, _ in curves):
        return np.nan, np.nan, np.nan
    extents = np.array([extents for _, extents in curves])
    with np.errstate(invalid="ignore"):  # too short a run has no slope
        return mean_exponent(np.array(curves[0][0]), extents, fit_from)


def means_table(
    runs: Runs, point: Point, names: list[str], has_steps: bool, fit_from: float | None
) -> pd.DataFrame:
    """Return a point's rows of NAME.csv: each measure's mean over the replicates that have it.

    With `has_steps` there is a row for each step. `fit_from` is the share of the run from which α
    is fitted, or None unless the built-in `exponent` is among the measures.
    """
    rows = [row for run in runs for row in run]
    are_alike = len(runs) > 1 and len({run[-1].digest for run in runs}) == 1
    steps = np.array([row.step if has_steps else 0 for row in rows])
    means = []
    for step, at_step in _values(rows, point, names).groupby(steps):
        for column, values in at_step.items():
            values = values.dropna()
            if column == "exponent" and fit_from is not None:
                value, low, high = _exponent([rows[k] for k in values.index], fit_from)
            else:
                value, low, high = mean_interval(values.to_numpy())
            notes = []
            if len(values) < len(runs):
                notes.append(f"{len(values)} of the {len(runs)} replicates gave a value")
            if are_alike:
                low, high, notes = np.nan, np.nan, [*notes, ALIKE]
            means.append(
                {"step": step, "measure": without_formula(str(column)), "at": np.nan}
                | {"value": float(value), "low": float(low), "high": float(high)}
                | {"replicates": len(values)}
                | ({"note": "; ".join(notes)} if notes else {})
            )
    table = pd.DataFrame(means)
    return with_point(table if has_steps else table.drop(columns="step"), point)
