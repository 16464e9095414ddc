"""One large run on several threads, which synchronise between the stages of `kernel.advance`.

Every thread has sums of its own. Those are integers, so adding them up afterwards gives the same
bits however the work was shared.

A share is one thread's cells and working arrays. Links are the pairs of cells that are listed for
users' pair terms.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np

from ellicell.engine.kernel import ARRANGE, EARLY_MOVE, INTERACT, LATE_MOVE, ORIENT, STAGES
from ellicell.engine.layout import CONTACTS, LINKS, NON_FINITE, RECORD, STALE, TILE, Scratch
from ellicell.engine.outside import Outside
from ellicell.engine.share import Share
from ellicell.engine.simd import add_to, load_and_clear
from ellicell.model.geometry import Floats
from ellicell.support.compiler import compiled


@compiled
def transfer_sums(source: Scratch, target: Scratch, first: int, last: int) -> None:
    """Add one thread's sums for the cells first…last − 1 to another's, and clear the former."""
    for tile in range(first // TILE, (last + TILE - 1) // TILE):
        if not source.reached[tile]:
            continue
        for row in range(len(source.sums)):
            at = row, TILE * tile
            add_to(target.sums, at, load_and_clear(source.sums, at, TILE))
        for i in range(TILE * tile, TILE * (tile + 1)):
            add_to(target.forces, RECORD * i, load_and_clear(source.forces, RECORD * i, RECORD))
            for group in range(len(source.covered)):
                target.covered[group, i] |= source.covered[group, i]
                source.covered[group, i] = 0


class Threads:
    """Advances one run's table of cells with a thread for each share."""

    def __init__(self, cells: Floats, shares: list[Share], terms: Outside | None) -> None:
        self._cells, self._shares, self._terms = cells, shares, terms

    def advance(self, count: int, first: int, steps: int) -> int:
        """Take steps from the step `first`, and return how many ended with all positions finite."""
        threads = len(self._shares)
        cuts = [count * k // threads // TILE * TILE for k in range(threads)]
        for share, (start, stop) in zip(self._shares, pairwise([*cuts, count]), strict=True):
            share.count, share.first, share.last = count, start, stop
        with ThreadPoolExecutor(threads - 1) as self._pool:
            for step in range(steps):
                self._each(lambda share: share.run_stages(EARLY_MOVE, ARRANGE))
                if self._any(NON_FINITE):
                    return step
                if self._any(STALE):
                    self._arrange()
                self._each(lambda share: share.run_stages(ORIENT, INTERACT))
                self._each(self._interact)
                if self._terms:
                    self._each(self._collect)
                    self._add_terms(self._terms, count, first + step)
                self._each(self._finish)
                if self._any(NON_FINITE):
                    return step
        return steps

    def _each(self, work: Callable[[Share], object]) -> None:
        """Call `work` on every share in parallel, and wait for all of them."""
        others = [self._pool.submit(work, share) for share in self._shares[1:]]
        work(self._shares[0])
        for other in others:
            other.result()

    def _any(self, entry: int) -> bool:
        """Say whether any thread has set this entry of its `status`."""
        return any(share.scratch.status[entry] for share in self._shares)

    def _arrange(self) -> None:
        """Arrange all the cells on one thread, and mark every thread's list of tiles as stale."""
        for share in self._shares:
            share.scratch.status[STALE] = 1
            share.scratch.reached.fill(False)
        self._shares[0].run_stages(ARRANGE, ORIENT)

    def _interact(self, share: Share) -> None:
        """Compute a share's sums over pairs, with all its links if users' terms need them."""
        share.run_stages(INTERACT, LATE_MOVE)
        if self._terms and self._terms.needs == LINKS:
            share.complete_links()

    def _collect(self, share: Share) -> None:
        """Add to a share's sums what the threads of earlier cells have summed for its cells."""
        for other in self._shares[: self._shares.index(share)]:
            transfer_sums(other.scratch, share.scratch, share.first, share.last)

    def _add_terms(self, terms: Outside, count: int, step: int) -> None:
        """Run users' terms on one thread, and copy what they add back to each share.

        A term may read the counts of any cell, so all counts and links are first gathered in one
        place.
        """
        sums = self._shares[0].scratch.sums[CONTACTS:]
        parts = [(share.scratch.sums[CONTACTS:], share.first, share.last) for share in self._shares]
        for own, first, last in parts[1:]:
            sums[:, first:last] = own[:, first:last]
        lists = [share.scratch.links[0] for share in self._shares]
        links = np.concatenate(
            [[sum(one[0] for one in lists)], *(one[1 : one[0] + 1] for one in lists)]
        )
        terms.add(self._cells, count, self._shares[0].scratch.sums, links[None], step)
        for own, first, last in parts[1:]:
            own[:, first:last] = sums[:, first:last]
            sums[:, first:last] = 0

    def _finish(self, share: Share) -> None:
        """Collect a share's sums, unless that was done for the terms, and complete its step."""
        if not self._terms:
            self._collect(share)
        share.run_stages(LATE_MOVE, STAGES)
