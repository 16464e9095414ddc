"""The fast engine: it holds a run's tables, and takes them through the stages of kernel.py."""

from typing import TYPE_CHECKING

import numpy as np

from ellicell.engine import layout
from ellicell.engine.extent import extent
from ellicell.engine.kernel import LATE_MOVE, STAGES
from ellicell.engine.layout import (
    ANGLE,
    CARRIED,
    CROSSINGS,
    SLOT,
    STALE,
    UNTIL_SORT,
    VX,
    VY,
    Settings,
)
from ellicell.engine.outside import Outside
from ellicell.engine.share import Share
from ellicell.engine.tables import grouped_points, new_tables
from ellicell.engine.threads import Threads
from ellicell.model.arrays import PERIODIC, Constants
from ellicell.model.equations import farthest_effect
from ellicell.model.geometry import Floats
from ellicell.model.state import Cells
from ellicell.support.compiler import direct

if TYPE_CHECKING:
    from ellicell.engine.pinning import Pins

CELLS_PER_THREAD = 5000  # with fewer, handing the work over costs more than it saves
ROW_HEIGHT = 2 / 3  # of the reach of the list of tiles; the time hardly depends on it
MARGIN = 1 + 1e-6  # keeps the cutoff on the safe side of rounding

_extent = direct(extent)


class Fast:
    """A run on the fast engine. Of all its cells, the first `count` have entered."""

    def __init__(
        self,
        everyone: Cells,
        count: int,
        constants: Constants,
        terms: Outside | None,
        threads: int,
        skin: float,
        columns: int,
        pins: "Pins | None" = None,
    ) -> None:
        """Allocate the tables, and a `Share` of the work for each thread that is worth using.

        `everyone` includes the cells yet to be supplied. `Engine` in run.py explains the rest.
        """
        longest = float(everyone.a.max())
        cutoff = farthest_effect(longest, constants) * MARGIN
        noting = terms.needs if terms else layout.NOTHING
        height = ROW_HEIGHT * (cutoff + skin)
        settings = Settings(
            cutoff=cutoff,
            close=cutoff if noting == layout.LINKS else 2 * longest * MARGIN,
            torus=constants.box if constants.boundary == PERIODIC else 0.0,
            alike=bool(everyone.a.min() == longest and everyone.b.min() == everyone.b.max()),
            noting=noting,
            skin=float(skin),
            row_height=height,
            column_width=height / columns,
        )
        total, points = len(everyone), grouped_points(constants.sample_points)
        self._terms, self._pins, self._tables = terms, pins, new_tables(total)
        self._shares = [
            Share(self._tables, constants, settings, points)
            for _ in range(max(min(threads, total // CELLS_PER_THREAD), 1))
        ]
        entering = np.vstack([everyone.values(), np.arange(total), everyone.cell])
        self._tables.cells[:CARRIED, :count] = entering[:, :count]
        self._count, self._waiting = count, entering[:, count:].copy()

    def admit(self, count: int) -> None:
        """Let the waiting cells enter, until there are `count`."""
        new = count - self._count
        self._tables.cells[:CARRIED, self._count : count] = self._waiting[:, :new]
        self._count, self._waiting = count, self._waiting[:, new:]
        status = self._shares[0].scratch.status
        status[STALE], status[UNTIL_SORT] = 1, 0

    @property
    def crossings(self) -> int:
        """How often a centre has met the edge of the box."""
        return sum(int(share.scratch.status[CROSSINGS]) for share in self._shares)

    def values(self) -> Floats:
        """Return a row for each of QUANTITIES, with the cells in their original order."""
        cells, values = self._tables.cells[:, : self._count], np.empty((SLOT, self._count))
        values[:, cells[SLOT].astype(np.int64)] = cells[:SLOT]
        return values

    def extent(self, supply: bool, torus: float) -> float:
        """Return L_t, the extent of the pattern."""
        return _extent(self._tables.cells, self._count, supply, float(torus), self._tables.spare)

    def advance(self, step: int, steps: int, trail: Floats) -> int:
        """Take some steps, beginning at `step`. Return how many of them stayed finite."""
        if not self._pins:
            return self._take_steps(step, steps, trail)
        cells = self._tables.cells[:, : self._count]
        motion = cells[SLOT], cells[VX], cells[VY], cells[ANGLE]
        return self._pins.advance(self._take_steps, motion, step, steps, trail)

    def _take_steps(self, step: int, steps: int, trail: Floats) -> int:
        """Do `advance` without regard to pinned cells, stopping in each step to add any terms."""
        count, terms, share = self._count, self._terms, self._shares[0]
        if len(self._shares) > 1 and count >= 2 * CELLS_PER_THREAD:
            return Threads(self._tables.cells, self._shares, terms).advance(count, step, steps)
        share.count = share.last = count
        if not terms:
            return share.run_stages(0, STAGES * steps, trail) // STAGES
        reached = 0
        for taken in range(steps):
            stop = STAGES * taken + LATE_MOVE
            reached = share.run_stages(reached, stop, trail)
            if reached < stop:
                return reached // STAGES
            if terms.needs == layout.LINKS:
                share.complete_links()
            sums, links = share.scratch.sums, share.scratch.links
            terms.add(self._tables.cells, count, sums, links, step + taken)
        return share.run_stages(reached, STAGES * steps, trail) // STAGES
