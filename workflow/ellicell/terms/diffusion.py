"""Diffusion and decay on a square grid, in the explicit stages that stages.py works out."""

import numpy as np

from ellicell.model.geometry import Floats
from ellicell.support.compiler import compiled, direct, inlined
from ellicell.terms.stages import equal_substeps, fewest_stages

CLOSED, HELD, PERIODIC = range(3)
TINY = 1e-100  # a smaller value counts as 0, before it reaches the slow subnormal numbers


@inlined
def _set_edges(values: Floats, start: Floats, edges: int) -> None:
    """Reset held edges, or else fill the rim round the grid with what the stencil should see."""
    last = len(start)
    if edges == HELD:
        for k in range(last):
            values[1, k + 1], values[last, k + 1] = start[0, k], start[last - 1, k]
            values[k + 1, 1], values[k + 1, last] = start[k, 0], start[k, last - 1]
        return
    low, high = (last, 1) if edges == PERIODIC else (1, last)
    for k in range(1, last + 1):
        values[0, k], values[last + 1, k] = values[low, k], values[high, k]
        values[k, 0], values[k, last + 1] = values[k, low], values[k, high]


@inlined
def _stage(older: Floats, values: Floats, source: Floats, weights: Floats) -> None:
    """Overwrite `older` with the next stage. Uptake empties a square at most.

    One loop over all rows is the quickest. What it leaves in the rim is of no use.
    """
    own, side, share, of_older = weights[0], weights[1], weights[2], weights[3]
    new, old, added = older.flat, values.flat, source.flat
    one, row = np.uint64(1), np.uint64(values.shape[1])
    for k in range(row, np.uint64(values.size) - row):
        around = (old[k - row] + old[k + row]) + (old[k - one] + old[k + one])
        value = (own * old[k] + side * around) + (share * added[k] + of_older * new[k])
        new[k] = 0.0 if (value < 0) & (added[k] < 0) else value


@compiled
def _advance(
    values: Floats,
    spare: Floats,
    source: Floats,
    start: Floats,
    edges: int,
    weights: Floats,
    substeps: int,
) -> bool:
    """Take one step in `values`. Return False if it has made a value negative."""
    now, older = values, spare
    _set_edges(now, start, edges)
    for _ in range(substeps):
        for stage in range(len(weights)):
            _stage(older, now, source, weights[stage])
            now, older = older, now
            _set_edges(now, start, edges)
    negatives, first, end = 0, np.uint64(1), np.uint64(len(start) + 1)
    for i in range(first, end):
        for j in range(first, end):
            value = now[i, j]
            negatives += value < -TINY
            now[i, j] = value if value >= TINY else 0.0
    if substeps * len(weights) % 2:
        result, target = now.flat, values.flat
        for k in range(np.uint64(values.size)):
            target[k] = result[k]
    return negatives == 0


_advance_directly = direct(_advance)


def _with_rim(squares: int) -> Floats:
    """Return zeros for a grid with a rim, in which each row begins on a line of the cache."""
    rows, columns = squares + 2, -(-(squares + 2) // 8) * 8
    room = np.zeros(rows * columns + 8)
    first = -room.ctypes.data % 64 // 8
    return room[first : first + rows * columns].reshape(rows, columns)


class Diffusion:
    """A grid that diffuses and decays. `source` is what the next step adds to each square."""

    def __init__(
        self, values: Floats, start: Floats, ratio: float, decay: float, edges: int
    ) -> None:
        """`ratio` is D / spacing², and `decay` is k. Held edges keep their values in `start`."""
        self._values, self._source, spare = (_with_rim(len(values)) for _ in range(3))
        inner = (slice(1, len(values) + 1),) * 2
        self.values, self.source = self._values[inner], self._source[inner]
        self.values[:] = values
        self._arrays = self._values, spare, self._source, np.array(start), edges
        self._quick, self._safe = fewest_stages(ratio, decay), equal_substeps(ratio, decay)
        self._weights = {each: np.array(each.weights()) for each in (self._quick, self._safe)}

    def step(self) -> None:
        """Take a step. If Legendre's stages undershoot, take it again in equal substeps."""
        quick, safe = self._quick, self._safe
        before = self._values if quick == safe else self._values.copy()
        if not _advance_directly(*self._arrays, self._weights[quick], quick.substeps):
            self._values[:] = before
            _advance_directly(*self._arrays, self._weights[safe], safe.substeps)
        self._source.fill(0)
