"""Going through a run, and noting what its measures need to know of its earlier steps.

Figures, experiments and sweeps `follow` a run as it is simulated. A run that exists already is
`replay`ed from its saved steps. Both yield the same notes, which row.py turns into measures.

Notes are the values that the comment on `Notes` lists. A reported step is one that gets a row of
measures. L_t is the extent of the pattern, and T_0 the winding number's window in steps.
"""

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ellicell.formats.trajectory import Trajectory
from ellicell.measures.tracking import WRAPPED, Tracker
from ellicell.measures.winding import winding_numbers
from ellicell.model.extent import extent
from ellicell.model.geometry import Floats, Integers
from ellicell.model.state import Cells

if TYPE_CHECKING:
    from ellicell.engine.run import Engine

SAMPLES = 100
_OTHER_CELLS = "it follows every cell, and needs the same cells at each step"

# What was noted of a run up to one step. A value that could not be had is a `Gap`.
#
#     extent, touched, msd, travel, winding_100    the measures of these names
#     growth                                       two rows: some steps, and L_t at each
#     track                                        [time, (x, y, angle), cell] in the second half
Notes = dict[str, Any]


class Gap(Exception):
    """The reason why a measure is left empty. Its text says what the measure needs."""


class TooFewSteps(Gap):
    """A gap that more closely saved steps would fill."""


def sample_steps(steps: int) -> list[int]:
    """Return the steps at which a run is sampled: 0, and each hundredth of its length."""
    return sorted({steps * k // SAMPLES for k in range(SAMPLES + 1)})


class _Paths(NamedTuple):
    """Where the cells that are not pinned were at one step, in the order of their tracks."""

    tracks: Integers
    places: Floats  # [axis, cell]
    unwrapped: Floats  # the same without a periodic box and without edits
    lengths: Floats  # 2a


class History:
    """One pass through a run. At each `reported` step it describes the run as if it ended there.

    `needs` names the notes to take, and `growth` is noted from the share `fit_from` of the run on.
    """

    def __init__(
        self, needs: Collection[str], run: Trajectory, reported: Sequence[int], fit_from: float
    ) -> None:
        """Begin with nothing noted. A run that is yet to be simulated has no frames."""
        self._needs, self._run, self._reported = needs, run, set(reported)
        self._fit_from, self._torus = fit_from, run.setup.torus if run.setup else 0.0
        self._windows = [int(n.removeprefix("winding_")) for n in needs if n.startswith("winding_")]
        self._available: Sequence[int] = ()  # the steps that can be looked at
        self._extents: dict[tuple[int, bool], float] = {}  # by step, and whether with a supply
        self._places: dict[int, Floats] = {}
        self._paths: dict[int, _Paths] = {}
        self._trail: Floats | None = None  # [step, axis, cell], of a run that is followed
        self._wound: tuple[object, list[float]] = None, []  # the last winding numbers
        # msd counts from a cell's first saved step, so its tracker must not see cells any sooner.
        self._for_msd, self._for_paths = Tracker(run), Tracker(run)
        self._touched_at = self._blind_at = (
            np.inf
        )  # the second is when a touch could first be missed

    def follow(self, engine: "Engine") -> Iterator[tuple[Cells, Notes]]:
        """Advance an engine, and yield its cells and the notes at each reported step."""
        first, last = engine.step, max(self._reported)
        self._available = range(first, last + 1)
        extents, place_steps, path_steps = self._sampled()
        saved = {first, *self._reported} if "msd" in self._needs else set()
        lap_steps: set[int] = set()
        if self._torus and (saved or path_steps):  # often enough for cells that move by 1 a step
            lap_steps.update(self._available[:: max(1, min(int(self._torus / 2), 100))])
        trail = np.empty((0, 2, 0))
        if self._windows and not engine.is_supplying:
            cells = engine.state()
            trail = self._trail = np.empty((last - first + 1, 2, len(cells)))
            trail[0] = cells.x, cells.y

        cell_steps = place_steps | path_steps | saved | lap_steps | self._reported
        supply = self._has_supply(last)
        for step in sorted({step for step, _ in extents} | cell_steps):
            engine.advance_to(step, trail[engine.step - first + 1 :])
            if (step, supply) in extents:
                self._extents[step, supply] = engine.extent()
            if step not in cell_steps:
                continue
            cells = engine.state()
            if step in place_steps:
                self._add_places(cells)
            if step in path_steps or (path_steps and step in lap_steps):
                self._add_paths(cells, step in path_steps)
            if step in saved or (saved and step in lap_steps):
                self._for_msd.add(cells, step in saved)
            if step in self._reported:
                if engine.crossings:
                    self._touched_at = min(self._touched_at, step)
                yield cells, self._notes(cells)

    def replay(self) -> Iterator[tuple[Cells, Notes]]:
        """Go through the saved frames, and yield the cells and the notes at each reported step."""
        run = self._run
        steps = self._available = run.steps
        extents, place_steps, path_steps = self._sampled()
        wanted = {step for step, _ in extents} | place_steps | self._reported
        if self._windows:
            path_steps = set(steps)
        if path_steps or not {"msd", "touched"}.isdisjoint(self._needs):
            wanted = set(steps)
        if steps[0] and run.box_at(steps[0] - 1)[1]:
            self._blind_at = -1

        for index, step in enumerate(steps[: steps.index(max(self._reported)) + 1]):
            if step not in wanted:
                continue  # a frame of a file is read only if it is needed
            cells = run.frames[index]
            for supply in False, True:
                if (step, supply) in extents:
                    found = extent(cells, supply, self._torus) if len(cells) else np.nan
                    self._extents[step, supply] = found
            if step in place_steps:
                self._add_places(cells)
            if path_steps:
                self._add_paths(cells, step in path_steps)
            if "msd" in self._needs:
                self._for_msd.add(cells)
            if "touched" in self._needs and (box := run.box_at(step)[1]):
                # The velocities show whether a centre meets the edge of the box in the next step.
                if (abs(np.array([cells.x + cells.vx, cells.y + cells.vy])) > box).any():
                    self._touched_at = min(self._touched_at, step + 1)
                if list(steps[index + 1 : index + 2]) != [step + 1]:
                    self._blind_at = min(self._blind_at, step)
            if step in self._reported:
                yield cells, self._notes(cells)

    def _has_supply(self, step: int) -> bool:
        """Return whether the part of the run that led to a step has the L_t of a supply."""
        setup = self._run.part_at(step).setup
        return bool(setup and setup.start == "supply")

    def _sampled(self) -> tuple[set[tuple[int, bool]], set[int], set[int]]:
        """Return the keys of the extents to note, and the steps for the places and the paths."""
        extents, place_steps, path_steps = set(), set(), set()
        for last in self._reported:
            supply = self._has_supply(last)
            if "extent" in self._needs:
                extents.add((last, supply))
            with suppress(Gap):
                if "growth" in self._needs:
                    extents.update(
                        (step, supply) for step in self._late_steps(last, self._fit_from)
                    )
            with suppress(Gap):
                if "travel" in self._needs:
                    path_steps.update([self._first_late_step(last, 0.5), last])
                if "track" in self._needs:
                    place_steps.update(self._late_steps(last, 0.5))
        return extents, place_steps, path_steps

    def _add_places(self, cells: Cells) -> None:
        """Keep the cells' positions and angles at this step, in order of their numbers."""
        places = np.array([cells.x, cells.y, cells.angle])
        self._places[cells.step] = places.take(np.argsort(cells.cell), axis=1)

    def _add_paths(self, cells: Cells, keep: bool) -> None:
        """Follow the cells to this step, and `keep` where they are if a measure will ask."""
        (tracker := self._for_paths).add(cells)
        if keep:
            cells, order = tracker.cells, np.argsort(tracker.tracks)
            places = np.array([cells.x, cells.y])
            found: Any = tracker.tracks, places, tracker.unwrapped(), 2 * cells.a
            self._paths[cells.step] = _Paths(*(each.take(order, axis=-1) for each in found))

    def _notes(self, cells: Cells) -> Notes:
        """Return every note that is needed at the step of these cells, or a Gap in its place."""
        last, notes = cells.step, {}
        note_takers: dict[str, Callable[[int], Any]] = {
            "extent": lambda last: self._extents[last, self._has_supply(last)],
            "growth": self._growth,
            "track": self._track,
            "travel": self._travel,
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

    def _began(self) -> int:
        """Return the step at which the run began, which it may not have saved."""
        return self._available[0] if self._run.began is None else self._run.began

    def _has_every_step(self, last: int) -> bool:
        """Return whether every step from the run's beginning to `last` is available."""
        return bisect_left(self._available, last) == last - self._began()

    def _is_saved_in_full(self) -> bool:
        """Return whether the run has several steps and lacks none, as with every=1."""
        return len(self._available) > 1 and self._has_every_step(self._available[-1])

    def _near(self, step: int, last: int) -> int | None:
        """Return this step, or one less than a hundredth of the run later, if it is available."""
        found = self._available[bisect_left(self._available, step)]
        return found if found == step or (found - step) * SAMPLES < last else None

    def _first_late_step(self, last: int, share: float) -> int:
        """Return the step at which the late part of a run begins, or raise a Gap."""
        begin = next(step for step in sample_steps(last) if step >= share * last)
        needs = f"it needs {'the second half' if share == 0.5 else 'the late part'} of the run"
        if begin < (began := self._began()) < last:
            raise Gap(f"{needs}, from step {begin}, and this one was continued from step {began}")
        if (first := self._near(begin, last)) is None:
            raise TooFewSteps(f"{needs}, from step {begin}, which is not saved")
        if first == last:
            raise TooFewSteps(f"{needs}, with two or more saved steps in it")
        return first

    def _late_steps(self, last: int, share: float) -> list[int]:
        """Return the `sample_steps` of a run that ends at `last`, from `share` × `last` on.

        If the saved steps are farther apart than those, it returns evenly spaced ones, so that no
        stretch of time counts for more than another.
        """
        first, available = self._first_late_step(last, share), self._available
        near = [self._near(step, last) for step in sample_steps(last) if step >= share * last]
        if None not in near:
            return sorted({step for step in near if step is not None})
        saved = available[bisect_left(available, first) : bisect_left(available, last) + 1]
        even = [*range(first, last, int(np.diff(saved).max())), last]
        if not set(even) <= set(saved):
            raise TooFewSteps(f"it needs evenly spaced saved steps from step {first} on")
        return even

    def _growth(self, last: int) -> Floats:
        """Return two rows: the sampled steps late in the run, and L_t at each."""
        steps, supply = self._late_steps(last, self._fit_from), self._has_supply(last)
        return np.array([steps, [self._extents[step, supply] for step in steps]])

    def _track(self, last: int) -> Floats:
        """Return [time, (x, y, angle), cell] over the second half, or raise a Gap."""
        places = [self._places[step] for step in self._late_steps(last, 0.5)]
        if len({each.shape for each in places}) > 1:
            raise Gap(_OTHER_CELLS)
        return np.array(places)

    def _paths_at(self, steps: Sequence[int]) -> list[_Paths]:
        """Return the paths at these steps, or raise a Gap unless they are of the same cells."""
        paths = [self._paths[step] for step in steps]
        if not all(np.array_equal(each.tracks, paths[0].tracks) for each in paths):
            raise Gap(_OTHER_CELLS)
        if not len(paths[0].tracks):
            raise Gap("every cell is pinned")
        return paths

    def _check_followed(self, tracker: Tracker, since: int) -> None:
        """Raise a Gap if the tracker may have lost a cell's way since that step."""
        if tracker.is_wrapped:
            raise Gap(WRAPPED)
        for before, after in tracker.doubts:
            if before >= since:
                raise TooFewSteps(
                    f"steps {before} and {after} are too far apart to tell how often a cell went "
                    "round the periodic box"
                )
        for step in tracker.breaks:
            if step >= since:
                raise TooFewSteps(f"it needs the cells with which the part from step {step} began")

    def _travel(self, last: int) -> float:
        """Return the mean distance between a cell's places at half-time and at the end, over 2a."""
        self._check_followed(self._for_paths, first := self._first_late_step(last, 0.5))
        before, after = self._paths_at([first, last])
        return float((np.hypot(*(after.unwrapped - before.unwrapped)) / after.lengths).mean())

    def _msd(self, last: int) -> float:
        """Return the mean squared displacement, or raise a Gap if too few steps were saved."""
        if len(self._available) < 2 and last:
            raise TooFewSteps("it needs two or more saved steps")
        if self._began() < self._available[0]:
            raise TooFewSteps(f"it counts from step {self._began()}, which is not saved")
        self._check_followed(self._for_msd, 0)
        return self._for_msd.mean_square()

    def _touched(self, last: int) -> float:
        """Return 1 if a centre has met the edge of a box by the step `last`, and else 0.

        It raises a Gap if the saved steps cannot tell.
        """
        if not self._run.part_at(last).setup:
            raise Gap("a table does not say whether it had a box")
        if self._touched_at <= last:
            return 1.0
        if self._blind_at < last and self._is_saved_in_full():
            raise Gap(
                f"it needs every step from 0, and this run was continued from step {self._began()}"
            )
        if self._blind_at < last:
            raise TooFewSteps("it needs every step from 0")
        return 0.0

    def _trail_to(self, cells: Cells) -> Floats:
        """Return the positions, as [step, axis, cell], at every step up to that of these cells."""
        steps = range(self._available[0], cells.step + 1)
        if self._trail is not None:
            order = np.argsort(cells.cell)
            return self._trail[: len(steps)].take(
                order[~self._run.are_pinned(cells)[order]], axis=2
            )
        if isinstance(self._available, range):  # `follow` began before the supply had ended
            raise Gap(_OTHER_CELLS)
        if self._for_paths.has_moved:
            raise Gap("it follows the direction between cells, and an edit has moved some")
        return np.array([each.places for each in self._paths_at(steps)])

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
                trail = self._trail_to(cells)
                # A winding number changes only when a further window is complete.
                complete = [(len(trail) - 1) // window for window in fitting], trail.shape[2]
                if complete != self._wound[0]:
                    self._wound = complete, winding_numbers(trail, fitting, self._torus)
                found.update(zip(fitting, map(float, self._wound[1]), strict=True))
            except Gap as gap:
                found.update(dict.fromkeys(fitting, gap))
        return {f"winding_{window}": value for window, value in found.items()}
