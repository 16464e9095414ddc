"""Following each cell through a run: round a periodic box, and across the edits of a joined run."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ellicell.formats.trajectory import Trajectory, continued_rows
from ellicell.model.geometry import Floats, Integers
from ellicell.model.state import Cells

WRAPPED = (
    "its cells leap as if they went round a periodic box, which a table does not record. Use the "
    "run itself, or save it as .npz"
)


def go_round(start: Floats, end: Floats, at_start: Floats, at_end: Floats) -> bool:
    """Return whether any move leads from one edge of all to the other, against its velocities.

    The arguments are places and velocities, as [axis, move].
    """
    if not start.size:
        return False
    move, extent = end - start, np.ptp(np.hstack([start, end]), axis=1, keepdims=True)
    against = (move * at_start <= 0) & (move * at_end < 0)
    return bool((against & (abs(move) > 0.75 * extent)).any())


@dataclass(frozen=True)
class _Followed:
    """What is known of the cells, which lie along the last axis in order of their numbers."""

    numbers: Integers
    tracks: Integers  # 0, 1, 2, … as the cells were first seen; an edit does not change them
    origin: Floats
    place: Floats
    velocity: Floats
    laps: Floats  # whole laps round the box, which unlike summed offsets gather no rounding
    shift: Floats  # what undoes the moves of edits

    def take(self, rows: np.ndarray) -> "_Followed":
        return _Followed(*(values[..., rows] for values in vars(self).values()))


class Tracker:
    """Follows the cells over the steps that are added. A pinned cell is not followed.

    In a periodic box a cell is taken to have gone the shortest way from one step to the next. That
    is in doubt if its velocity would carry it half the box's side in that time, or if it is found
    a quarter of the side away both from where it was and from where that velocity leads.
    """

    def __init__(self, run: Trajectory) -> None:
        self._run, self._torus, self._step = run, run.setup.torus if run.setup else 0.0, 0
        self._parts = {part.end: part for part in run.earlier}
        self._all = _Followed(*np.empty((2, 0), np.int64), *np.empty((5, 2, 0)))
        self._present, self._count = np.empty(0, np.int64), 0
        self.cells: Cells  # those of the latest step that are followed
        self.doubts: list[tuple[int, int]] = []  # pairs of steps too far apart to count the laps
        self.breaks: list[int] = []  # the steps after which all cells begin new tracks
        self.has_moved = False  # whether an edit has moved a cell
        self.is_wrapped = False  # whether a table's cells go round a box that it does not state

    def _rows_of(self, cells: Cells) -> tuple[Integers, np.ndarray]:
        """Return where each cell is among those that are followed, and whether it is."""
        numbers = self._all.numbers
        rows = np.searchsorted(numbers, cells.cell)
        return rows, np.append(numbers, np.iinfo(np.int64).max)[rows] == cells.cell

    def _admit(self, new: Cells) -> None:
        """Begin a track for each of these cells."""
        new = new.select(np.argsort(new.cell))
        place, zero = np.array([new.x, new.y]), np.zeros((2, len(new)))
        tracks, velocity = self._count + np.arange(len(new)), np.array([new.vx, new.vy])
        added: Any = new.cell, tracks, place, place, velocity, zero, zero
        both = zip(vars(self._all).values(), added, strict=True)
        grown = _Followed(*(np.concatenate(each, axis=-1) for each in both))
        self._all, self._count = grown.take(np.argsort(grown.numbers)), self._count + len(new)

    def _move_to(self, cells: Cells, is_pinned: np.ndarray, admit: bool) -> None:
        """Note where the cells are now."""
        if is_pinned.any():
            self._all = self._all.take(~np.isin(self._all.numbers, cells.cell[is_pinned]))
            cells = cells.select(~is_pinned)
        at, known = self._rows_of(cells)
        if not known.all():
            if admit:
                self._admit(cells.select(~known))
            else:
                cells, known = cells.select(known), known[known]
            at, _ = self._rows_of(cells)
        followed, place, velocity = self._all, [cells.x, cells.y], [cells.vx, cells.vy]
        if half := self._torus:
            offset = place - followed.place[:, at]
            laps = np.round(offset / (2 * half))
            moved = offset - 2 * half * laps
            expected = (velocity + followed.velocity[:, at]) / 2 * (cells.step - self._step)
            astray = np.minimum(abs(moved), abs(moved - expected)) > half / 2
            if (astray | (abs(expected) >= half))[:, known].any():
                self.doubts.append((self._step, cells.step))
            followed.laps[:, at] -= laps
        elif not self._run.setup:
            before, speed = followed.place[:, at], followed.velocity[:, at]
            self.is_wrapped |= go_round(before, np.array(place), speed, np.array(velocity))
        followed.place[:, at], followed.velocity[:, at] = place, velocity
        self.cells, self._present, self._step = cells, at, cells.step

    def _edit(self, before: Cells, after: Cells) -> None:
        """Carry each track over to the cell that an edit has made of it, and end the others."""
        rows = continued_rows(before, after)
        before, after = before.select(rows[rows >= 0]), after.select(rows >= 0)
        at, known = self._rows_of(before)
        after, kept = after.select(known), self._all.take(at[known])
        place = np.array([after.x, after.y])
        self.has_moved |= bool((place != kept.place).any())
        kept = replace(kept, numbers=after.cell, place=place, shift=kept.shift + kept.place - place)
        self._all = kept.take(np.argsort(after.cell))

    def add(self, cells: Cells, admit: bool = True) -> None:
        """Add the next step. Without `admit`, it leaves out any cell that is new."""
        if (last := self._parts.get(self._step)) and self._count and not last.is_edit_known:
            self._all = self._all.take(np.empty(0, np.int64))
            self.breaks.append(self._step)
        if (part := self._parts.get(cells.step)) and part.before_edit is not None:
            self._move_to(part.before_edit, self._run.are_pinned(part.before_edit), admit)
            self._edit(part.before_edit, cells)
        self._move_to(cells, self._run.are_pinned(cells), admit)

    @property
    def tracks(self) -> Integers:
        """The track of each of `cells`."""
        return self._all.tracks[self._present]

    def unwrapped(self) -> Floats:
        """Return [axis, cell]: where `cells` would be without the box and without edits."""
        each = self._all
        return (each.place + 2 * self._torus * each.laps + each.shift)[:, self._present]

    def mean_square(self) -> float:
        """Return the mean squared displacement of `cells`, each from where it was first seen."""
        each = self._all.take(self._present[self.cells.cell >= 0])  # not a film's stray spots
        offset = each.place - each.origin + 2 * self._torus * each.laps + each.shift
        return float((offset * offset).sum(axis=0).mean()) if offset.size else np.nan
