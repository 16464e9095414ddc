"""Going through a run, and noting what its measures need to know of its earlier steps.

Figures, experiments and sweeps `follow` a run as it is simulated. A run that exists already is
`replay`ed from its saved steps. Both yield the same notes, which row.py turns into measures.

Notes are the values that the comment on `Notes` lists. A reported step is one that gets a row of
measures. L_t is the extent of the pattern, and T_0 the winding number's window in steps.
"""

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ellicell.measures.displacement import Displacement
from ellicell.measures.winding import winding_numbers
from ellicell.model.extent import extent
from ellicell.model.geometry import Floats, Integers
from ellicell.model.setup import Setup
from ellicell.model.state import Cells

if TYPE_CHECKING:
    from ellicell.engine.run import Engine

SAMPLES = 100
_OTHER_CELLS = "it follows every cell, and needs the same cells at each step"

# What was noted of a run up to one step. A value that could not be had is a `Gap`.
#
#     extent, touched, msd, winding_100    the measures of these names
#     growth                               two rows: some steps, and L_t at each
#     track                                [time, (x, y, angle), cell] over the run's second half
Notes = dict[str, Any]


class Gap(Exception):
    """The reason why a measure is left empty. Its text says what the measure needs."""


class TooFewSteps(Gap):
    """A gap that more closely saved steps would fill."""


def sample_steps(steps: int) -> list[int]:
    """Return the steps at which a run is sampled: 0, and each hundredth of its length."""
    return sorted({steps * k // SAMPLES for k in range(SAMPLES + 1)})


class History:
    """One pass through a run. At each `reported` step it describes the run as if it ended there.

    `needs` names the notes to take, and `growth` is noted from the share `fit_from` of the run on.
    """

    def __init__(
        self, needs: Collection[str], setup: Setup | None, reported: Sequence[int], fit_from: float
    ) -> None:
        """Begin with nothing noted. `setup` is None for cells from a table."""
        self._needs, self._setup, self._reported = needs, setup, set(reported)
        self._fit_from = fit_from
        self._torus = setup.torus if setup else 0.0
        self._supply = bool(setup and setup.start == "supply")
        self._windows = [int(n.removeprefix("winding_")) for n in needs if n.startswith("winding_")]
        self._available: Sequence[int] = ()  # the steps that can be looked at
        self._extents: dict[int, float] = {}
        self._places: dict[int, tuple[Integers, Floats]] = {}
        self._trail: Floats | None = None  # [step, axis, cell], of a run that is followed
        self._displacement = Displacement(self._torus)
        self._touched_at = np.inf
        self._may_miss_a_touch = False

    def follow(self, engine: "Engine") -> Iterator[tuple[Cells, Notes]]:
        """Advance an engine, and yield its cells and the notes at each reported step."""
        first, last = engine.step, max(self._reported)
        self._available = range(first, last + 1)
        extent_steps, place_steps = self._sampled()
        saved, msd_steps = {first, *self._reported}, set()
        if "msd" in self._needs:
            msd_steps = set(saved)
            if self._torus:  # often enough to count the laps of cells that move by 1 a step
                msd_steps.update(self._available[:: max(1, min(int(self._torus / 2), 100))])
        trail = np.empty((0, 2, 0))
        if self._windows and not engine.is_supplying:
            cells = engine.state()
            trail = self._trail = np.empty((last - first + 1, 2, len(cells)))
            trail[0] = cells.x, cells.y

        cell_steps = place_steps | msd_steps | self._reported
        for step in sorted(extent_steps | cell_steps):
            engine.advance_to(step, trail[engine.step - first + 1 :])
            if step in extent_steps:
                self._extents[step] = engine.extent()
            if step not in cell_steps:
                continue
            cells = engine.state()
            if step in place_steps:
                self._add_places(cells)
            if step in msd_steps:
                self._displacement.add(cells, step in saved)
            if step in self._reported:
                if engine.crossings:
                    self._touched_at = min(self._touched_at, step)
                yield cells, self._notes(cells)

    def replay(
        self, frames: Sequence[Cells], steps: Sequence[int]
    ) -> Iterator[tuple[Cells, Notes]]:
        """Go through saved frames, and yield the cells and the notes at each reported step.

        `steps` holds the step of each frame.
        """
        self._available = steps
        extent_steps, place_steps = self._sampled()
        if self._windows:
            place_steps = set(steps)
        box = 0.0
        if "touched" in self._needs and self._setup and self._setup.boundary != "free":
            box, self._may_miss_a_touch = self._setup.box, True
        wanted = extent_steps | place_steps | self._reported
        if box or "msd" in self._needs:
            wanted = set(steps)

        for index, step in enumerate(steps[: steps.index(max(self._reported)) + 1]):
            if step not in wanted:
                continue  # a frame of a file is read only if it is needed
            cells = frames[index]
            if step in extent_steps:
                self._extents[step] = extent(cells, self._supply, self._torus)
            if step in place_steps:
                self._add_places(cells)
            if "msd" in self._needs:
                self._displacement.add(cells)
            # The velocities show whether a centre meets the edge of the box in the next step.
            if box and abs(np.array([cells.x + cells.vx, cells.y + cells.vy])).max() > box:
                self._touched_at = min(self._touched_at, step + 1)
            if step in self._reported:
                yield cells, self._notes(cells)

    def _samples(self, last: int, share: float) -> list[int]:
        """Return the `sample_steps` of a run that ends at `last`, from `share` × `last` on.

        A step that is not available is replaced by the next one that is.
        """
        late = [step for step in sample_steps(last) if step >= share * last]
        return sorted({self._available[bisect_left(self._available, step)] for step in late})

    def _sampled(self) -> tuple[set[int], set[int]]:
        """Return the steps at which to note the extent, and those at which to note the places."""
        extent_steps, place_steps = set(), set()
        for last in self._reported:
            if "extent" in self._needs:
                extent_steps.add(last)
            if "growth" in self._needs:
                extent_steps.update(self._samples(last, self._fit_from))
            if "track" in self._needs:
                place_steps.update(self._samples(last, 0.5))
        return extent_steps, place_steps

    def _add_places(self, cells: Cells) -> None:
        """Keep the cells' numbers, positions and angles at this step, in order of their numbers."""
        order = np.argsort(cells.cell)
        places = np.array([cells.x, cells.y, cells.angle])
        self._places[cells.step] = cells.cell[order], places.take(order, axis=1)

    def _notes(self, cells: Cells) -> Notes:
        """Return every note that is needed at the step of these cells, or a Gap in its place."""
        last, notes = cells.step, {}
        note_takers: dict[str, Callable[[int], Any]] = {
            "extent": self._extents.get,
            "growth": self._growth,
            "track": lambda last: self._track(self._late_steps(last, 0.5)),
            "msd": self._msd,
            "touched": self._touched,
        }
        for name in self._needs:
            if name in note_takers:
                try:
                    notes[name] = note_takers[name](last)
                except Gap as gap:
                    notes[name] = gap
        return notes | self._windings(cells)

    def _has_every_step(self, last: int) -> bool:
        """Return whether every step from the first available one to `last` is available."""
        return bisect_left(self._available, last) == last - self._available[0]

    def _is_saved_in_full(self) -> bool:
        """Return whether the run has several steps and lacks none, as with every=1."""
        return len(self._available) > 1 and self._has_every_step(self._available[-1])

    def _late_steps(self, last: int, share: float) -> list[int]:
        """Return `_samples`, or raise a Gap if the run lacks too many of them."""
        begin = next(step for step in sample_steps(last) if step >= share * last)
        part = "the second half" if share == 0.5 else "the late part"
        if begin < self._available[0] < last:
            raise Gap(
                f"it needs {part} of the run, from step {begin}, and this one was continued from "
                f"step {self._available[0]}"
            )
        if len(steps := self._samples(last, share)) < 2:
            raise TooFewSteps(f"it needs two or more saved steps in {part} of the run")
        return steps

    def _growth(self, last: int) -> Floats:
        """Return two rows: the sampled steps late in the run, and L_t at each."""
        steps = self._late_steps(last, self._fit_from)
        return np.array([steps, [self._extents[step] for step in steps]])

    def _track(self, steps: Sequence[int]) -> Floats:
        """Return [time, (x, y, angle), cell] at these steps, or raise a Gap if the cells differ."""
        numbers, places = zip(*(self._places[step] for step in steps), strict=True)
        if not all(np.array_equal(each, numbers[0]) for each in numbers):
            raise Gap(_OTHER_CELLS)
        return np.array(places)

    def _msd(self, last: int) -> float:
        """Return the mean squared displacement, or raise a Gap if too few steps were saved."""
        if len(self._available) < 2 and last:
            raise TooFewSteps("it needs two or more saved steps")
        if doubt := self._displacement.in_doubt:
            raise TooFewSteps(
                f"steps {doubt[0]} and {doubt[1]} are too far apart to tell how often a cell went "
                "round the periodic box"
            )
        return self._displacement.mean_square()

    def _touched(self, last: int) -> float:
        """Return 1 if a centre has met the edge of the box by the step `last`, and else 0.

        It raises a Gap if the saved steps cannot tell.
        """
        if not self._setup:
            raise Gap("a table does not say whether it had a box")
        if self._touched_at <= last:
            return 1.0
        if self._may_miss_a_touch and (first := self._available[0]) and self._is_saved_in_full():
            raise Gap(f"it needs every step from 0, and this run was continued from step {first}")
        if self._may_miss_a_touch and (self._available[0] or not self._has_every_step(last)):
            raise TooFewSteps("it needs every step from 0")
        return 0.0

    def _trail_to(self, cells: Cells) -> Floats:
        """Return the positions, as [step, axis, cell], at every step up to that of these cells."""
        steps = range(self._available[0], cells.step + 1)
        if self._trail is not None:
            return self._trail[: len(steps)].take(np.argsort(cells.cell), axis=2)
        if isinstance(self._available, range):  # `follow` began before the supply had ended
            raise Gap(_OTHER_CELLS)
        return self._track(steps)[:, :2]

    def _windings(self, cells: Cells) -> Notes:
        """Return the winding number, or a Gap, for each window T_0, all from one trail."""
        kind = Gap if self._is_saved_in_full() else TooFewSteps
        found: dict[int, Any] = {
            window: kind(f"it needs every step, and {window} steps or more")
            for window in self._windows
        }
        fitting = [window for window in found if window <= cells.step - self._available[0]]
        if fitting and self._has_every_step(cells.step):
            try:
                numbers = winding_numbers(self._trail_to(cells), fitting, self._torus)
                found.update(zip(fitting, map(float, numbers), strict=True))
            except Gap as gap:
                found.update(dict.fromkeys(fitting, gap))
        return {f"winding_{window}": value for window, value in found.items()}
