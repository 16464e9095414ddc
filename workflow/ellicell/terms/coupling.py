"""The fields of a run in progress: what the cells read of them, and what the cells add.

A field has three rows in the table of traits, for its value and slopes at each cell. Terms read
them like traits, and what they add to those rows goes to the grid.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ellicell.engine.layout import SLOT, X, Y
from ellicell.model.equations import QUANTUM
from ellicell.model.geometry import Floats, Integers
from ellicell.model.setup import Setup
from ellicell.support.compiler import compiled, direct, inlined
from ellicell.support.errors import warn
from ellicell.terms.diffusion import CLOSED, HELD, PERIODIC, TINY, Diffusion
from ellicell.terms.field import readings
from ellicell.terms.record import TermRecord
from ellicell.terms.stages import equal_substeps
from ellicell.terms.term import Term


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
    limit: float,
    cells: Floats,
    count: int,
    read: Floats,
    places: Floats,
) -> bool:
    """Fill `read` with the value and slopes at each cell. Return whether one is beyond ±`limit`.

    The slope is a central difference, interpolated with the weights that `_deposit` uses. So a
    cell's own deposit, which is symmetric about each square, does not pull it. `places` gets x and
    y of each cell, in the order that the user sees.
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
        places[0, slot], places[1, slot] = x, y
        if abs(x) > limit or abs(y) > limit:
            any_outside, dx, dy = True, 0.0, 0.0
        per_unit = squares / (2 * half_width)
        read[0, slot], read[1, slot], read[2, slot] = value, dx * per_unit, dy * per_unit
    return any_outside


@compiled
def _deposit(
    source: Floats,
    half_width: float,
    squares: int,
    periodic: bool,
    limit: float,
    places: Floats,
    count: int,
    amounts: Integers,
) -> None:
    """Share each cell's amount among four squares, and clear it.

    The cells come in the order that the user sees, so their order in an engine changes no bit.
    """
    spacing = 2 * half_width / squares
    for k in range(np.uint64(count)):
        amount = ((amounts[2, k] * QUANTUM + amounts[1, k]) * QUANTUM + amounts[0, k]) * QUANTUM
        amounts[0, k], amounts[1, k], amounts[2, k] = 0, 0, 0
        x, y, value = places[0, k], places[1, k], amount / (spacing * spacing)
        if amount == 0 or abs(x) > limit or abs(y) > limit:
            continue
        left, right, u = _between(x, half_width, squares, periodic)
        lower, upper, v = _between(y, half_width, squares, periodic)
        for row, of_row in (lower, 1 - v), (upper, v):
            for column, of_column in (left, 1 - u), (right, u):
                source[np.uint64(row), np.uint64(column)] += of_row * of_column * value


_sample_directly, _deposit_directly = direct(_sample), direct(_deposit)


class _Field:
    """One field. Within a wall it diffuses as if that were its edge, and outside it only decays."""

    def __init__(
        self, record: TermRecord, setup: Setup, values: Floats, start: Floats, is_changed: bool
    ) -> None:
        """`start` has the values of any held edges. Some term adds to a field that `is_changed`."""
        assert record.grid
        grid, self.name, self.is_changed = record.grid.fitted(setup.torus), record.name, is_changed
        ratio, decay = record.rates(grid)
        outside = grid.outside(setup.wall)
        self._inner = (slice(outside, grid.squares - outside),) * 2
        self._whole = np.array(values)
        self._kept_outside = equal_substeps(0.0, decay).weights()[0][0] if outside else 1.0
        edges = (
            PERIODIC if setup.torus else HELD if grid.edges == "held" and not outside else CLOSED
        )
        self.diffusion = Diffusion(values[self._inner], start[self._inner], ratio, decay, edges)
        squares = grid.squares - 2 * outside
        self.limit = float(grid.half_width)
        self.geometry = (
            self.limit * (squares / grid.squares),
            squares,
            edges == PERIODIC,
            self.limit,
        )

    def values(self) -> Floats:
        """Return a copy of the whole grid, as [y, x]."""
        whole = self._whole.copy()
        whole[self._inner] = self.diffusion.values
        return whole

    def step(self) -> None:
        self.diffusion.step()
        if self._kept_outside != 1:
            self._whole *= self._kept_outside
            self._whole[self._whole < TINY] = 0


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
        changed, values, held = (
            {term.changes for term in terms},
            {**starts, **state},
            {**state, **starts},
        )
        self._fields = [
            _Field(each, setup, values[each.name], held[each.name], each.name in changed)
            for each in records
            if each.grid
        ]
        self._places, self._warned = np.empty((2, most_cells)), False
        self.rows = [row for each in self._fields for row in readings(each.name)]

    def values(self) -> dict[str, Floats]:
        """Return a copy of each field, as [y, x]."""
        return {each.name: each.values() for each in self._fields}

    def sample(self, cells: Floats, count: int, rows: Floats, step: int) -> None:
        """Fill the fields' `rows` with what each cell reads."""
        for k, each in enumerate(self._fields):
            values, read = each.diffusion.values, rows[3 * k :]
            outside = _sample_directly(values, *each.geometry, cells, count, read, self._places)
            if outside and not self._warned:
                self._warned = True
                warn(
                    f"At step {step}, a cell is outside the grid of the field {each.name}, which "
                    f"ends at ±{each.limit:g}. There it feels no slope and adds nothing. Give the "
                    "field a larger half_width, or the run a wall."
                )

    def step(self, count: int, changes: Integers) -> None:
        """Let each field diffuse and decay, while the `changes` to its rows flow in or out."""
        for k, each in enumerate(self._fields):
            if each.is_changed and count:
                source, amounts = each.diffusion.source, changes[3 * k :]
                _deposit_directly(source, *each.geometry, self._places, count, amounts)
            each.step()
