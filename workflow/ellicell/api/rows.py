"""From a run to its rows of measures, for sweeps and experiments."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any

from ellicell.api.run_cache import RunCache, noting_warnings
from ellicell.api.simulation import Simulation
from ellicell.formats.trajectory import Trajectory
from ellicell.measures.catalog import choose, looks_back
from ellicell.measures.history import Gap, History, Notes
from ellicell.measures.row import history_for, measure_step, sample_of
from ellicell.measures.settings import Settings
from ellicell.model.state import Cells
from ellicell.support.digests import key_of
from ellicell.support.errors import warn


@dataclass
class Row:
    """The measures of one run at one step. A run that failed before its first has no step."""

    step: int | None
    # A number for each measure of ours, and a dict of numbers for each of the user's.
    values: dict[str, Any] = field(default_factory=dict)
    digest: str = ""  # of the cells
    gaps: list[str] = field(default_factory=list)  # a message for each measure that is left empty
    growth: list[list[float]] | None = None  # some steps, and L_t at each, if α is measured


@dataclass(frozen=True)
class Measuring:
    """Our own measures, as they are taken of each run, and the cache that may have them."""

    names: list[str]
    settings: Settings
    cache: RunCache | None

    def _history(self, run: Trajectory, reported: list[int]) -> History:
        return history_for(choose(self.names, run.traits), self.settings, run, reported)

    def _row(self, run: Trajectory, cells: Cells, notes: Notes) -> Row:
        """Measure the cells of one step, given the notes of the steps before it."""
        sample = sample_of(run, cells, notes, run.quadrants_of(cells))
        values, gaps = measure_step(sample, notes, choose(self.names, run.traits), self.settings)
        messages = [f"{name} is left empty: {reason}." for name, reason in gaps.items()]
        growth = notes.get("growth")
        curve = None if growth is None or isinstance(growth, Gap) else growth.tolist()
        return Row(cells.step, values, cells.digest(), messages, curve)

    def _replayed(self, run: Trajectory, reported: list[int]) -> list[Row]:
        """Measure a finished run at some of its saved steps."""
        noted = self._history(run, reported).replay()
        return [self._row(run, cells, notes) for cells, notes in noted]

    def key(self, of_run: str) -> str:
        """Return the key of these measures of the run with this key."""
        return key_of(of_run, self.names, self.settings.model_dump())

    def of_run(self, run: Trajectory, reported: list[int]) -> list[Row]:
        """Return the rows of a protocol's run at the `reported` steps."""
        if not (self.cache and self.names):
            return self._replayed(run, reported)
        key = self.key(key_of(self.cache.key_of_run(run), reported))
        if kept := self.cache.get(key):
            return [Row(**row) for row in kept[0]]
        rows = self._replayed(run, reported)
        self.cache.put(key, [vars(row) for row in rows])
        return rows

    def _followed(self, simulation: Simulation) -> Iterator[tuple[Row, Cells]]:
        """Simulate, and yield each row with its cells. It sees the steps that are not saved too."""
        history = self._history(simulation.run, simulation.steps)
        for cells, notes in history.follow(simulation.begin()):
            yield self._row(simulation.run, cells, notes), cells

    def of_simulation(
        self, simulation: Simulation, with_cells: bool, with_fields: bool
    ) -> Iterator[tuple[Row, Cells | None]]:
        """Yield the row of each saved step, and its cells if `with_cells` is set.

        Fields are large, so the cells have them, here and in the cache, only `with_fields`.
        """
        if with_fields:
            simulation.check_memory()
        if not self.cache:
            yield from self._followed(simulation)
            return
        run, run_key = simulation.run, self.cache.key_of_simulation(simulation)
        rows_key = self.key(run_key)
        if without_fields := bool(run.grids) and not with_fields:
            run, run_key = replace(run, terms=()), key_of(run_key, "without fields")

        kept = self.cache.get(rows_key)
        rows = [Row(**row) for row in kept[0]["rows"]] if kept else []
        messages = kept[0]["warnings"] if kept else []
        frames: list[Cells] = []
        if (with_cells or not rows) and (kept := self.cache.get(run_key)):
            about, frames = kept
            if not rows and not looks_back(choose(self.names, run.traits)):
                rows = self._replayed(replace(run, frames=frames), simulation.steps)
                for row, digest in zip(rows, about.get("digests", ()), strict=False):
                    row.digest = digest  # which covers the fields too
                messages = about["warnings"]
                self.cache.put(rows_key, {"rows": list(map(vars, rows)), "warnings": messages})
        if rows and (frames or not with_cells):
            for message in messages:
                warn(message)
            yield from zip_longest(rows, frames)
            return

        rows, frames = [], []
        with noting_warnings() as messages:
            for row, cells in self._followed(simulation):
                rows.append(row)
                frames.append(replace(cells, fields={}) if without_fields else cells)
                yield row, frames[-1]
        about = {"warnings": messages, "digests": [row.digest for row in rows]}
        self.cache.put(run_key, about, replace(run, frames=frames))
        self.cache.put(rows_key, {"rows": list(map(vars, rows)), "warnings": messages})
