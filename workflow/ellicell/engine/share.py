"""The part of a run that one thread computes."""

import numpy as np

from ellicell.engine import kernel
from ellicell.engine.layout import CLUSTER, Points, Settings, Tables
from ellicell.engine.tables import new_scratch
from ellicell.model.arrays import Constants
from ellicell.model.geometry import Floats
from ellicell.support.compiler import direct

NO_TRAIL = np.empty((0, 2, 0))

_advance = direct(kernel.advance)


class Share:
    """One thread's working space, and its cells first…last − 1 of the `count` in the run."""

    def __init__(
        self, tables: Tables, constants: Constants, settings: Settings, points: Points
    ) -> None:
        self._run = tables, constants, settings, points
        self.scratch = new_scratch(tables.cells.shape[1], points)
        self.count = self.first = self.last = 0

    def run_stages(self, begin: int, end: int, trail: Floats = NO_TRAIL) -> int:
        """Run the stages begin…end − 1, and return the number of the first stage not completed."""
        return _advance(
            *self._run, self.scratch, trail, self.count, self.first, self.last, begin, end
        )

    def complete_links(self) -> None:
        """If the list of links overflowed in the stage INTERACT, enlarge it and redo the stage.

        Links are the pairs of cells that are listed for users' pair terms.
        """
        scratch = self.scratch
        needed = int(scratch.links[0, 0]) + 1 + CLUSTER
        if needed > scratch.links.shape[1]:
            self.scratch = scratch._replace(links=np.empty((1, needed + needed // 2), np.int64))
            for sums in scratch.sums, scratch.forces, scratch.covered:
                sums.fill(0)
            self.run_stages(kernel.INTERACT, kernel.INTERACT + 1)
