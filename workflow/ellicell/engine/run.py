"""A run in progress: it picks an engine, supplies cells and counts the steps."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ellicell.engine.edited import edited_files
from ellicell.engine.outside import Outside
from ellicell.model import equations
from ellicell.model.arrays import constants_of
from ellicell.model.geometry import Floats
from ellicell.model.setup import Setup
from ellicell.model.starts import new_cells, supplied
from ellicell.model.state import Cells
from ellicell.support.compiler import INTERPRETED
from ellicell.support.errors import EllicellError, warn

if TYPE_CHECKING:
    from ellicell.engine.fast import Fast
    from ellicell.engine.pinning import Pins
    from ellicell.engine.plain import Plain

_NO_TRAIL = np.empty((0, 2, 0))
_SECONDS_AT_ONCE = 0.1  # compiled code cannot be interrupted, so it is called for about this long


@cache
def _is_accelerated(step: object) -> bool:
    """Return whether the fast engine still matches the equations, and warn once if it does not.

    `step` is `equations.step`, and only serves as the cache's key: reloading that module makes a
    new one, so that the files are checked again.
    """
    if not (edited := edited_files(Path(equations.__file__))):
        return True
    warn(
        f"{edited[0]} has been edited, so the fast engine is switched off, and the slower "
        "plain engine runs your equations. Set the engine to plain to go without this warning."
    )
    return False


class Engine:
    """A run that can be advanced and looked at.

    `state` gives the cells to start or continue from, `terms` adds forces from outside the model,
    and `pins` holds some cells still. The other arguments change only the speed: `skin` is how much
    farther than necessary the list of neighbours reaches, and `columns` is how many columns of the
    sorting grid are as wide as a row is high.
    """

    def __init__(
        self,
        setup: Setup,
        replicate: int = 0,
        state: Cells | None = None,
        threads: int = 1,
        engine: str = "fast",
        terms: Outside | None = None,
        skin: float = 3.0,
        columns: int = 4,
        pins: "Pins | None" = None,
    ) -> None:
        """Make or take the starting cells, with any yet to be supplied, and pick the engine."""
        self.setup, self._supply = setup, setup.start == "supply"
        everyone = new_cells(setup, replicate) if state is None or self._supply else state
        if state is None:
            self.step, self.count = 0, 1 if self._supply else len(everyone)
        else:
            self.step, self.count = state.step, len(state)
            if self._supply:
                # Cells may have been added or removed, so their count does not say who is next.
                to_be_supplied = everyone.select(slice(supplied(setup, state.step), None))
                numbers = np.concatenate([state.cell, to_be_supplied.cell])
                everyone = Cells(0, numbers, *np.hstack([state.values(), to_be_supplied.values()]))
        self._names, constants = everyone.cell, constants_of(setup)
        self._steps_at_once, self._terms = 1, terms
        if not len(everyone):  # an engine needs a cell for its tables, though none will enter
            everyone = new_cells(replace(setup, cells=1), replicate)
        self._run: Fast | Plain
        if engine == "fast" and not INTERPRETED and _is_accelerated(equations.step):
            from ellicell.engine import fast

            self._run = fast.Fast(
                everyone, self.count, constants, terms, threads, skin, columns, pins
            )
        else:
            from ellicell.engine import plain

            self._run = plain.Plain(everyone, self.count, constants, terms, pins)

    @property
    def crossings(self) -> int:
        """How often a centre has met the edge of the box."""
        return self._run.crossings

    def state(self) -> Cells:
        """Return a copy of the cells as they stand, in their original order."""
        return Cells(self.step, self._names[: self.count], *self._run.values())

    def extent(self) -> float:
        """Return L_t, as `model.extent.extent` gives it for `state()`."""
        return self._run.extent(self._supply, self.setup.torus) if self.count else np.nan

    @property
    def is_supplying(self) -> bool:
        """Are some cells yet to be supplied?"""
        return self.count < len(self._names)

    def _advance(self, steps: int, trail: Floats) -> int:
        """Take some steps, and return how many of them stayed finite."""
        if self.count:
            return self._run.advance(self.step, steps, trail)
        if self._terms:
            for _ in range(steps):
                self._terms.step_without_cells()
        return steps

    def advance_to(
        self, step: int, trail: Floats = _NO_TRAIL, progress: Callable[[int], object] = int
    ) -> None:
        """Run to a step, and call `progress` with the number of steps as they are taken.

        On one thread, trail[k, axis, cell] gets the positions k + 1 steps on.
        """
        begun = self.step
        if len(trail) and not (
            trail.dtype == np.float64 and trail.flags.carray and len(trail) >= step - begun
        ):
            raise TypeError("A trail is a contiguous array of floats, with a row for each step.")
        while self.step < step:
            supplying, stop = self.is_supplying, min(step, self.step + self._steps_at_once)
            if supplying:
                stop = min(stop, int(self._names[self.count]) * self.setup.supply_interval)
            steps, clock = stop - self.step, time.perf_counter()
            self.step += self._advance(steps, trail[self.step - begun :])
            fitting = steps * _SECONDS_AT_ONCE / max(time.perf_counter() - clock, 1e-6)
            self._steps_at_once = max(1, min(2 * self._steps_at_once, int(fitting)))
            progress(steps)
            if self.step < stop:
                raise EllicellError(
                    f"The run became non-finite at step {self.step + 1}. "
                    "Start with smaller positions and velocities."
                )
            if supplying and supplied(self.setup, self.step) > self._names[self.count]:
                self.count += 1
                self._run.admit(self.count)
