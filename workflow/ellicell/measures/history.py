"""Rows of measures along a run, including those that depend on its earlier steps."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ellicell.measures.catalog import Measure
from ellicell.measures.displacement import Displacement
from ellicell.measures.observables import FIT_FROM, sample_steps, winding_numbers
from ellicell.measures.row import of_sample
from ellicell.measures.settings import Sample, Settings
from ellicell.model.extent import extent
from ellicell.model.geometry import Floats, Integers
from ellicell.model.setup import Setup
from ellicell.model.starts import supplied
from ellicell.model.state import Cells
from ellicell.support.errors import EllicellError

MOST_WINDING_CELLS = 50  # every pair is followed at every step


class Gap(Exception):
    """Why a measure is left empty. Its text says what the measure needs."""


class TooFewSteps(Gap):
    """A gap that closer steps would fill."""


def looks_back(chosen: Mapping[str, Measure]) -> bool:
    """Does any of these measures depend on earlier steps?"""
    return any(
        measure.tracked or (not measure.group and name != "extent")
        for name, measure in chosen.items()
    )


def check_winding(chosen: Mapping[str, Measure], cells: int) -> None:
    for name, measure in chosen.items():
        if measure.tracked and not measure.group and cells > MOST_WINDING_CELLS:
            raise EllicellError(
                f"{name} follows every pair of cells, and so takes at most {MOST_WINDING_CELLS} "
                f"cells, not {cells:,}."
            )


class History:
    """Show it each of its `steps` in order with `add`, and ask for a `row` at those `reported`.

    A row measures the run as if it had ended there. A stored run has only its `saved` steps to
    show. A `live` one can show any between them, and so gives the workflow's numbers.
    """

    def __init__(
        self,
        chosen: Mapping[str, Measure],
        settings: Settings,
        setup: Setup | None,
        saved: Sequence[int],
        reported: Sequence[int],
        live: bool = False,
    ) -> None:
        self._chosen, self._settings, self._setup = chosen, settings, setup
        self._torus = setup.torus if setup else 0.0
        self._supply = bool(setup and setup.start == "supply")
        self._saved = set(saved)
        self._shown = range(saved[0], saved[-1] + 1) if live else saved
        self._tracked = {name: each for name, each in chosen.items() if each.tracked and each.group}
        self._winds = any(each.tracked and not each.group for each in chosen.values())
        # In a box, a stored run shows by its velocities whether it met the edge in the next step.
        self._box = 0.0
        if "touched" in chosen and setup and setup.boundary != "free" and not live:
            self._box = setup.box
        self._touched_at = np.inf
        self._displacement = Displacement(self._torus) if "msd" in chosen else None
        self._extents: dict[int, float] = {}
        self._places: dict[int, tuple[Integers, Floats]] = {}
        self.gaps: dict[str, Gap] = {}  # why the latest row lacks a measure

        self._sampled: set[int] = set()
        if self._tracked or "exponent" in chosen:
            self._sampled = {step for last in reported for step in self._late_samples(last)}
        steps = {*reported, *self._sampled}
        if self._winds or self._box:
            steps.update(self._shown)
        if self._displacement:
            steps.update(saved)
            if live and self._torus:  # often enough for speeds up to about 1 a step
                steps.update(self._shown[:: max(1, min(int(self._torus / 2), 100))])
        self.steps = sorted(step for step in steps if step <= reported[-1])

    def _late_samples(self, last: int) -> list[int]:
        """Each hundredth of the second half of a run that ends there, or the next step shown."""
        late = [step for step in sample_steps(last) if step >= FIT_FROM * last]
        return sorted({self._shown[bisect_left(self._shown, step)] for step in late})

    def add(self, cells: Cells, crossings: int = 0) -> None:
        """A live run tells by `crossings` how often a centre has met the edge of the box."""
        step = cells.step
        if crossings:
            self._touched_at = min(self._touched_at, step)
        if self._displacement:
            self._displacement.add(cells, step in self._saved)
        if "exponent" in self._chosen and step in self._sampled:
            self._extents[step] = extent(cells, self._supply, self._torus)
        if self._winds or (self._tracked and step in self._sampled):
            check_winding(self._chosen, len(cells))
            order = np.argsort(cells.cell)
            places = np.array([cells.x, cells.y, cells.angle])
            self._places[step] = cells.cell[order], places[:, order]
        if self._box and abs(np.array([cells.x + cells.vx, cells.y + cells.vy])).max() > self._box:
            self._touched_at = min(self._touched_at, step + 1)

    def _has_every_step(self, last: int) -> bool:
        return bisect_left(self._shown, last) == last - self._shown[0]

    def _two_samples(self, last: int) -> list[int]:
        half = next(step for step in sample_steps(last) if step >= FIT_FROM * last)
        if half < self._shown[0] < last:
            raise Gap(
                f"it needs the second half of the run, from step {half}, and this one was "
                f"continued from step {self._shown[0]}"
            )
        if len(steps := self._late_samples(last)) < 2:
            raise TooFewSteps("it needs two or more saved steps in the second half of the run")
        return steps

    def _track(self, steps: Sequence[int]) -> Floats:
        numbers, places = zip(*(self._places[step] for step in steps), strict=True)
        if not all(np.array_equal(each, numbers[0]) for each in numbers):
            raise Gap("it follows every cell, and needs the same cells at each step")
        return np.array(places)

    def _exponent(self, last: int) -> float:
        from ellicell.measures.statistics import power_law

        steps = self._two_samples(last)
        curve = np.array([self._extents[step] for step in steps])
        return float(power_law(np.array(steps), curve, FIT_FROM)[0])

    def _msd(self, last: int) -> float:
        assert self._displacement
        if len(self._saved) < 2 and last:
            raise TooFewSteps("it needs two or more saved steps")
        if doubt := self._displacement.in_doubt:
            raise TooFewSteps(
                f"steps {doubt[0]} and {doubt[1]} are too far apart to tell how often a cell went "
                "round the periodic box"
            )
        return self._displacement.mean_square()

    def _touched(self, last: int) -> float:
        if not self._setup:
            raise Gap("a table does not say whether it had a box")
        if self._touched_at <= last:
            return 1.0
        if self._box and (self._shown[0] or not self._has_every_step(last)):
            raise TooFewSteps("it needs every step from 0")
        return 0.0

    def _winding(self, last: int, window: int) -> float:
        if last - self._shown[0] < window or not self._has_every_step(last):
            raise TooFewSteps(f"it needs every step, and {window} steps or more")
        trail = self._track(range(self._shown[0], last + 1))[:, :2]
        return float(winding_numbers(trail, [window], self._torus)[0])

    def _of_run(self, name: str, sample: Sample) -> float:
        cells, last = sample.cells, sample.cells.step
        if name in self._tracked:
            track = self._track(self._two_samples(last))
            sample = Sample(cells.select(np.argsort(cells.cell)), self._torus, None, track)
            return of_sample(sample, {name: self._chosen[name]}, self._settings)[name]
        if name == "extent":
            return extent(cells, self._supply, self._torus)
        if name.startswith("winding_"):
            return self._winding(last, int(name.removeprefix("winding_")))
        ways = {"exponent": self._exponent, "msd": self._msd, "touched": self._touched}
        if name not in ways:
            raise EllicellError(f"The catalogue gives {name} no group. Name its module there.")
        return ways[name](last)

    def row(self, cells: Cells, quadrants: Integers | None) -> dict[str, float]:
        """For the step added last. `quadrants` are where its cells started, if that is known."""
        sample = Sample(cells, self._torus, quadrants)
        if self._setup and self._supply:
            quarters = cells.quarters(supplied(self._setup, cells.step))
            sample = replace(sample, colours=quarters.clip(0, 3))
        at_once = {n: each for n, each in self._chosen.items() if each.group and not each.tracked}
        found, self.gaps = of_sample(sample, at_once, self._settings), {}
        for name in self._chosen:
            if name not in found:
                try:
                    found[name] = self._of_run(name, sample)
                except Gap as why:
                    found[name], self.gaps[name] = np.nan, why
        return {name: found[name] for name in self._chosen}
