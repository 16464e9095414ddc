"""The fields of a run in progress: what the cells read of them, and what the cells add.

A field has three rows in the table of traits, for its value and slopes at each cell. Terms read
them like traits, and what they add to the first row goes to the grid.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ellicell.engine.layout import SLOT, X, Y
from ellicell.model.equations import QUANTUM
from ellicell.model.geometry import Floats, Integers
from ellicell.model.setup import Setup
from ellicell.support.compiler import compiled, direct, inlined
from ellicell.support.errors import EllicellError, warn
from ellicell.terms.diffusion import CLOSED, HELD, PERIODIC, Diffusion
from ellicell.terms.field import readings
from ellicell.terms.record import TermRecord, term_values
from ellicell.terms.term import Term

_MOST_QUANTA = 2**62  # in one square and step


@inlined
def _between(x: float, half_width: float, squares: int, periodic: bool) -> tuple[int, int, float]:
    """Return the two squares whose centres lie around a coordinate, and the second's weight."""
    at = (x + half_width) * (squares / (2 * half_width)) - 0.5
    if periodic:
        low = int(np.floor(at))
        return low if low >= 0 else squares - 1, low + 1 if low + 1 < squares else 0, at - low
    at = min(max(at, 0.0), squares - 1.0)
    low = min(int(at), squares - 2)
    return low, low + 1, at - low


@inlined
def _sides(i: int, squares: int, periodic: bool) -> tuple[Any, Any, float]:
    """Return the squares from which the slope at a square is taken, and 1 over their distance."""
    if i == 0:
        before, after = (squares - 1 if periodic else 0), 1
    elif i == squares - 1:
        before, after = i - 1, (0 if periodic else i)
    else:
        before, after = i - 1, i + 1
    return np.uint64(before), np.uint64(after), 1.0 if after - before == 1 and not periodic else 0.5


@compiled
def _sample(
    values: Floats,
    half_width: float,
    squares: int,
    periodic: bool,
    cells: Floats,
    count: int,
    read: Floats,
) -> bool:
    """Fill `read` with the value and slopes at each cell. Return whether one is outside the grid.

    The slope is a central difference, interpolated with the weights that `_deposit` uses. So a
    cell's own deposit, which is symmetric about each square, does not pull it.
    """
    any_outside = False
    for k in range(np.uint64(count)):
        x, y, slot = cells[X, k], cells[Y, k], np.uint32(cells[SLOT, k])
        left, right, u = _between(x, half_width, squares, periodic)
        lower, upper, v = _between(y, half_width, squares, periodic)
        value = dx = dy = 0.0
        for row, of_row in (lower, 1 - v), (upper, v):
            below, above, per_height = _sides(row, squares, periodic)
            for column, of_column in (left, 1 - u), (right, u):
                before, after, per_width = _sides(column, squares, periodic)
                i, j, weight = np.uint64(row), np.uint64(column), of_row * of_column
                value += weight * values[i, j]
                dx += weight * per_width * (values[i, after] - values[i, before])
                dy += weight * per_height * (values[above, j] - values[below, j])
        if abs(x) > half_width or abs(y) > half_width:
            any_outside, dx, dy = True, 0.0, 0.0
        per_unit = squares / (2 * half_width)
        read[0, slot], read[1, slot], read[2, slot] = value, dx * per_unit, dy * per_unit
    return any_outside


@compiled
def _deposit(
    values: Floats,
    half_width: float,
    squares: int,
    periodic: bool,
    cells: Floats,
    count: int,
    amounts: Integers,
    quanta: Integers,
    touched: Integers,
) -> bool:
    """Share each cell's amount among four squares, and clear it. Return False on an overflow.

    Squares sum whole `quanta`, so the order of the cells changes no bit and nothing is lost.
    `touched` lists the squares, so that the cost does not grow with the grid.
    """
    listed, fits = 0, True
    for k in range(np.uint64(count)):
        x, y, slot = cells[X, k], cells[Y, k], np.uint32(cells[SLOT, k])
        amount, amounts[slot] = amounts[slot], 0
        if amount == 0 or abs(x) > half_width or abs(y) > half_width:
            continue
        left, right, u = _between(x, half_width, squares, periodic)
        lower, upper, v = _between(y, half_width, squares, periodic)
        to_upper = np.int64(np.rint(amount * v))
        for row, to_row in (lower, amount - to_upper), (upper, to_upper):
            to_right = np.int64(np.rint(to_row * u))
            for column, share in (left, to_row - to_right), (right, to_right):
                square = np.uint64(row * len(values) + column)
                quanta[square] += share
                fits &= abs(quanta[square]) < _MOST_QUANTA
                touched[np.uint64(listed)] = square
                listed += 1
    spacing = 2 * half_width / squares
    per_quantum, flat = QUANTUM / (spacing * spacing), values.flat
    for k in range(np.uint64(listed)):
        square = np.uint64(touched[k])
        flat[square] = max(flat[square] + quanta[square] * per_quantum, 0.0)
        quanta[square] = 0
    return fits


_sample_directly, _deposit_directly = direct(_sample), direct(_deposit)


class _Field(NamedTuple):
    name: str
    diffusion: Diffusion
    grid: tuple[float, int, bool]  # its half-width, its squares along a side, and if it is periodic
    quanta: Integers | None  # None if no term changes it


class Fields:
    """All fields of a run. Those that `state` lacks begin at their `starts`."""

    def __init__(
        self,
        terms: Sequence[Term],
        records: Sequence[TermRecord],
        setup: Setup,
        starts: Mapping[str, Floats],
        state: Mapping[str, Floats],
        most_cells: int,
    ) -> None:
        """Make a grid for each term that is a field. `state` has the values of a continued run."""
        values, changed = term_values(records), {term.changes for term in terms}
        self._fields: list[_Field] = []
        self._touched, self._warned = np.empty(4 * most_cells, np.int64), False
        for term in terms:
            if not term.grid:
                continue
            name, grid = term.name, term.grid.fitted(setup.torus)
            start = starts[name] if name in starts else state[name]
            side = 2 * grid.half_width / grid.squares
            edges = PERIODIC if setup.torus else HELD if grid.edges == "held" else CLOSED
            ratio = values[f"{name}_diffusion"] / (side * side)
            diffusion = Diffusion(start, ratio, values[f"{name}_decay"], edges)
            if name in state:
                diffusion.values[: grid.squares, : grid.squares] = state[name]
            quanta = np.zeros(diffusion.values.size, np.int64) if name in changed else None
            geometry = float(grid.half_width), grid.squares, edges == PERIODIC
            self._fields.append(_Field(name, diffusion, geometry, quanta))
        self.rows = [row for each in self._fields for row in readings(each.name)]

    def values(self) -> dict[str, Floats]:
        """Return a copy of each field, as [y, x]."""
        return {
            name: diffusion.values[:squares, :squares].copy()
            for name, diffusion, (_, squares, _), _ in self._fields
        }

    def sample(self, cells: Floats, count: int, rows: Floats, step: int) -> None:
        """Fill the fields' `rows` with what each cell reads."""
        for k, (name, diffusion, grid, _) in enumerate(self._fields):
            outside = _sample_directly(diffusion.values, *grid, cells, count, rows[3 * k :])
            if outside and not self._warned:
                self._warned = True
                warn(
                    f"At step {step}, a cell is outside the grid of the field {name}, which ends "
                    f"at ±{grid[0]:g}. There it feels no slope and adds nothing. Give the field a "
                    "larger half_width, or the run a wall."
                )

    def step(self, cells: Floats, count: int, changes: Integers) -> None:
        """Deposit the `changes` to the fields' rows, and let each field diffuse and decay."""
        for k, (name, diffusion, grid, quanta) in enumerate(self._fields):
            if quanta is not None and not _deposit_directly(
                diffusion.values, *grid, cells, count, changes[3 * k], quanta, self._touched
            ):
                raise EllicellError(
                    f"The cells change one square of the field {name} by more than "
                    f"{_MOST_QUANTA * QUANTUM:.0e} in a step. Give the field a larger unit."
                )
            diffusion.step()
