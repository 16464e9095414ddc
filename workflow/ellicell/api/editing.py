"""`Run.with_cells`: a run whose cells the user has edited."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ellicell.formats.celltable import COLUMNS
from ellicell.formats.given_cells import check_start
from ellicell.formats.options import TableOptions, warn_of_unused
from ellicell.formats.trajectory import Trajectory, yet_to_come
from ellicell.lab.opening import read_cells
from ellicell.model.geometry import Floats, Integers
from ellicell.model.setup import MAX_CELLS, semi_axes
from ellicell.model.starts import supplied
from ellicell.model.state import QUANTITIES, Cells
from ellicell.support.errors import EllicellError
from ellicell.terms.traits import Defaults, value_advice

Columns = dict[str, np.ndarray]


def _arrays(table: pd.DataFrame) -> Columns:
    """Return each column as floats, or as objects if it holds anything but numbers."""
    dtypes = table.dtypes.tolist()
    numeric = [isinstance(dtype, np.dtype) and dtype.kind in "biuf" for dtype in dtypes]
    if all(numeric):  # pandas gives all columns at once much faster than one by one
        return dict(zip(table.columns.tolist(), table.to_numpy(float).T, strict=True))
    kinds = zip(table.columns, numeric, strict=True)
    return {name: table[name].to_numpy(float if number else object) for name, number in kinds}


def _refuse(table: pd.DataFrame, name: str, wrong: np.ndarray, problem: str) -> None:
    """Raise an error for the first row that is marked `wrong`, if there is one.

    It shows that row's value in the column `name`. As in a file, the header counts as row 1.
    """
    if wrong.any():
        row = int(wrong.argmax())
        value = repr(f"{table[name].iloc[row]!s:.40}")
        raise EllicellError(f"The DataFrame, row {row + 2}, column {name}: {value} {problem}.")


def _given_numbers(values: np.ndarray) -> Floats:
    """Return the column `cell` as floats: NaN where it is empty, and −1 for a non-number."""
    if values.dtype == float:
        return values
    given = pd.to_numeric(pd.Series(values), errors="coerce").to_numpy(float, na_value=np.nan)
    return np.where(np.isnan(given) & pd.notna(values), -1, given)


def _filled(
    table: pd.DataFrame, given: Columns, name: str, default: float | None, may_be_empty: np.ndarray
) -> np.ndarray:
    """Return the column `name`, with `default` put into the empty rows that may be left empty.

    `given` holds the table's columns as arrays, and `may_be_empty` is True for each such row. If
    `default` is None, such a row is an error. The whole column may be missing only if there is a
    default and every row may be empty.
    """
    if name not in given and (default is None or not may_be_empty.all()):
        raise EllicellError(f"The table lacks the column {name}. Edit a copy of run.cells.")
    values = given[name] if name in given else np.full(len(table), np.nan)
    to_fill = pd.isna(values) & may_be_empty
    if default is None:
        _refuse(table, name, to_fill, f"is empty. This run has no {name} for new cells, so give it")
        return values
    return np.where(to_fill, default, values)


def _numbers(
    run: Trajectory, table: pd.DataFrame, given: Floats, unused: int
) -> tuple[Integers, int | None]:
    """Check the column `cell`, and give each new cell a number that the run has never used.

    `given` is that column, with NaN for a new cell. Returns the number of every row, and the edited
    run's `next_cell`, which is the first number that is still unused. If the cells' numbers are as
    they were, `next_cell` stays as it was too.
    """
    last, setup, is_new = run.frames[-1], run.setup, np.isnan(given)
    hint = "For a new cell, leave it empty, as with .drop(columns='cell')"
    invalid = (given != np.floor(given)) | (given < 0) | (given > 2**52)
    _refuse(table, "cell", invalid & ~is_new, f"must be a whole number, 0 or more. {hint}")
    _refuse(table, "cell", pd.Index(given).duplicated() & ~is_new, f"is in another row too. {hint}")
    free_from = [unused, int(given[~is_new].max(initial=-1)) + 1]
    if setup and setup.start == "supply":
        waiting = (given >= supplied(setup, last.step)) & (given < setup.cells)
        _refuse(table, "cell", waiting, f"is one that the supply has yet to deliver. {hint}")
        free_from.append(setup.cells)
    numbers = np.where(is_new, max(free_from) + np.cumsum(is_new) - 1, given).astype(np.int64)
    if np.array_equal(numbers, last.cell):
        return numbers, run.next_cell
    return numbers, max(free_from) + int(is_new.sum())


def _new_shape(run: Trajectory) -> tuple[float, float] | tuple[None, None]:
    """Return a new cell's semi-axes: those of the parameters, or else those all cells share."""
    if run.setup and run.setup.start != "given":
        return semi_axes(run.setup.oblateness)
    last = run.frames[-1]
    if not len(last) or np.ptp(last.a) or np.ptp(last.b):
        return None, None
    return last.a[0], last.b[0]


def _read(columns: Columns, traits: Defaults, torus: float) -> Cells:
    """Check the columns and return them as cells, with positions wrapped into any periodic box.

    They go through the reader of tables that `simulate` uses, so that both refuse the same values.
    `torus` is the half-width of the periodic box, or 0.
    """
    if not len(columns["x"]):
        none = np.empty(0)
        return Cells(0, none.astype(np.int64), *(none,) * 7, dict.fromkeys(traits, none))
    options = TableOptions(format="ellicell", traits=dict.fromkeys(traits))
    all_floats = all(values.dtype == float for values in columns.values())
    if all_floats and not np.isnan(columns["x"]).any():  # one block is quicker to make
        names = pd.Index(list(columns), dtype="object")
        frame = pd.DataFrame(np.array([*columns.values()]).T, columns=names, copy=False)
    else:
        frame = pd.DataFrame(columns).assign(step=0)  # or the reader would skip an empty row
    try:
        (cells,) = read_cells(frame, options).frames
    except EllicellError as error:
        raise EllicellError(
            f"{error} But with_cells has no options for reading: give it cells as in run.cells."
        ) from None
    x, y = cells.x, cells.y
    if torus:
        x, y = (np.where(abs(at) <= torus, at, (at + torus) % (2 * torus) - torus) for at in (x, y))
    # A saved run may hold an angle of exactly π. Keep it, though the reader has turned it into 0.
    angle = np.where(columns["angle"] == np.pi, np.pi, cells.angle)
    return replace(cells, x=x, y=y, angle=angle)


def _check_table(table: Any) -> None:
    """Refuse anything but a DataFrame of a possible size, with one level of distinct names."""
    if not isinstance(table, pd.DataFrame):
        raise EllicellError(
            f"with_cells takes a DataFrame, not {type(table).__name__}. Edit a copy of run.cells."
        )
    if len(table) > MAX_CELLS:
        raise EllicellError(f"The table has {len(table):,} cells, and the limit is {MAX_CELLS:,}.")
    if table.columns.nlevels > 1:
        raise EllicellError("The table's columns have several levels. Keep one, with .droplevel.")
    if table.columns.has_duplicates:
        twice = table.columns[table.columns.duplicated()][0]
        raise EllicellError(f"The table has the column {twice} twice. Drop one.")


def with_cells(
    run: Trajectory, table: pd.DataFrame, added_traits: Defaults, unused: int
) -> Trajectory:
    """Return the run at its last step, with its cells replaced by the rows of `table`.

    A row whose `cell` number is not in that step is a new cell. It may leave out its velocity, and
    its shape and traits if the run has defaults for them. `added_traits` names further columns to
    keep as traits, each with its value for empty rows, or None. New numbers begin at `unused`.
    """
    _check_table(table)
    if "cell" in table.index.names and "cell" not in table:
        table = table.reset_index("cell")
    given, last, defaults = _arrays(table), run.frames[-1], dict(run.traits)
    if "step" in given and pd.notna(pd.unique(given["step"])).sum() > 1:
        raise EllicellError("The table holds several steps. Give one, such as run.cells.")
    for name, default in added_traits.items():
        defaults[name] = run.traits.get(name) if default is None else default
    warn_of_unused([str(name) for name in given if name not in {*COLUMNS, *defaults}], "the table")
    cell = given.get("cell", np.full(len(table), np.nan))
    numbers, next_cell = _numbers(run, table, _given_numbers(cell), unused)
    old_row = pd.Index(last.cell).get_indexer(pd.Index(numbers))  # each cell's row in the run
    is_new, (a, b) = old_row < 0, _new_shape(run)
    new_cell_defaults = {"vx": 0.0, "vy": 0.0, "a": a, "b": b}
    columns = {
        name: _filled(table, given, name, new_cell_defaults.get(name), is_new)
        for name in QUANTITIES
    }
    for name, default in defaults.items():
        if default is None and yet_to_come(run.setup, last.step):
            raise EllicellError(
                f"Cells that are yet to be supplied need the trait {name}. {value_advice(name)}"
            )
        columns[name] = _filled(table, given, name, default, is_new | (name in added_traits))
    cells = _read(columns, defaults, run.setup.torus if run.setup else 0.0)
    edited = {name: getattr(cells, name) for name in QUANTITIES}
    cells = replace(last, cell=numbers, traits=cells.traits, **edited)
    if run.setup:
        check_start(cells, run.setup, "The table")
    quadrants = None
    if run.quadrants is not None:
        quadrants = cells.quadrants()
        quadrants[~is_new] = run.quadrants[old_row[~is_new]]
    return replace(
        run,
        frames=[cells],
        quadrants=quadrants,
        traits=defaults,
        next_cell=next_cell,
        # How a table was read no longer applies: these cells are as the user gave them.
        note="",
        unused=(),
        has_shapes=True,
        has_ids=True,
    )
