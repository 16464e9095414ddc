"""The saved steps of a run, with where they came from."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ellicell.model.geometry import Integers
from ellicell.model.setup import Setup
from ellicell.model.starts import supplied
from ellicell.model.state import Cells
from ellicell.support.errors import EllicellError, warn
from ellicell.terms.record import Grid, TermRecord
from ellicell.terms.traits import Defaults, MissingTraitError, value_advice


def yet_to_come(setup: Setup | None, step: int) -> int:
    """Return how many cells a supply has still to deliver after a step."""
    return setup.cells - supplied(setup, step) if setup and setup.start == "supply" else 0


def continued_rows(before: Cells, after: Cells) -> Integers:
    """Return for each cell after an edit its row before it, or −1 for a new cell.

    A cell is known by its place, even under a new number. A moved one is known by its number.
    """
    rows, is_taken = np.full(len(after), -1), np.zeros(len(before), bool)
    for names in ("cell", "x", "y"), ("x", "y"), ("cell",):
        due, left = np.flatnonzero(rows < 0), np.flatnonzero(~is_taken)
        old, new = (
            zip(*(getattr(cells, name)[which].tolist() for name in names), strict=True)
            for cells, which in ((before, left), (after, due))
        )
        known = dict(zip(old, left.tolist(), strict=True))
        rows[due] = [known.pop(key, -1) for key in new]
        is_taken[rows[rows >= 0]] = True
    return rows


def _fields_gained(before: "Trajectory", after: "Trajectory") -> list[TermRecord]:
    """Return the fields with which the later part begins, and which the earlier one lacks."""
    names = {term.name for term in before.terms}
    return [term for term in after.terms if term.grid and term.name not in names]


class Part(NamedTuple):
    """An earlier part of a joined run."""

    end: int  # its last step, at which the next part begins
    run: "Trajectory"  # its parameters and quadrants, without frames
    before_edit: Cells | None  # its last cells, if the next part began with others
    is_edit_known: bool  # False if the next part came from a file that lacks its first step


@dataclass(frozen=True)
class Trajectory:
    """A run's frames, and the parameters that decided them. Cells from a table have no `setup`."""

    frames: Sequence[Cells] = ()
    setup: Setup | None = None
    replicate: int = 0
    terms: tuple[TermRecord, ...] = ()
    quadrants: Integers | None = None  # where each cell first stood
    has_shapes: bool = True  # False if a table gave no axes
    note: str = ""  # tells the user how a table was converted
    traits: Defaults = field(default_factory=dict)  # every frame has these, in this order
    next_cell: int | None = None  # the first number never used, once cells were added or removed
    unused: tuple[str, ...] = ()  # a table's unread columns, of which a start from it warns
    has_ids: bool = True  # False if a table's cells are numbered by their rows
    has_size: bool = True  # False if a model unit of a table's cells need not be 50 µm
    pinned: str | None = None  # the trait that marks the cells which neither move nor turn
    # Only joined runs of format 4 have this. Without it, `quadrants` follow the rows.
    quadrant_cells: Integers | None = None  # the number of each cell in `quadrants`, rising
    earlier: tuple[Part, ...] = ()  # of a joined run; a trait that a part lacks is NaN there
    # For joining a run that did not save its first step. Files hold no `origin`.
    began: int | None = None
    origin: Cells | None = None  # the cells from which it was continued

    @property
    def steps(self) -> list[int]:
        """The step of each frame. Frames that are still in their file are not read for this."""
        return getattr(self.frames, "steps", None) or [cells.step for cells in self.frames]

    @cached_property
    def grids(self) -> dict[str, Grid]:
        """The grid of each field. Some parts of a joined run may lack one of them."""
        torus = self.setup.torus if self.setup else 0.0
        terms = (term for run in (*(part.run for part in self.earlier), self) for term in run.terms)
        return {term.name: term.grid.fitted(torus) for term in terms if term.grid}

    @property
    def unused_number(self) -> int:
        """The first number above those of all the cells that the run has had."""
        frames = self.frames[-1:] if self.setup else self.frames  # only a table can lose cells
        return max(self.next_cell or 0, *(int(each.cell.max(initial=-1)) + 1 for each in frames))

    def part_at(self, step: int) -> "Trajectory":
        """Return the part of a joined run that led to a step, for its parameters."""
        index = bisect_left(self.earlier, step, key=lambda part: part.end)
        return self.earlier[index].run if index < len(self.earlier) else self

    def quadrants_of(self, cells: Cells) -> Integers | None:
        """Return the starting quadrant of each cell in one of the frames, if it is recorded."""
        run = self.part_at(cells.step + 1)  # the frame at a join has the later part's cells
        if run.quadrants is None or run.quadrant_cells is None:
            return run.quadrants
        return run.quadrants[np.searchsorted(run.quadrant_cells, cells.cell)]

    def are_pinned(self, cells: Cells) -> np.ndarray:
        """Return for each cell of a frame whether it is pinned."""
        if (trait := self.part_at(cells.step).pinned or "") not in cells.traits:
            return np.zeros(len(cells), bool)
        return np.nan_to_num(cells.traits[trait]) != 0

    def box_at(self, step: int) -> tuple[str, float]:
        """Return the boundary from a step on, and the box's half-width, which is 0 if free."""
        setup = self.part_at(step + 1).setup
        return (setup.boundary, setup.box) if setup and setup.boundary != "free" else ("free", 0.0)

    def bare(self) -> "Trajectory":
        """Return the run's last part without any cells."""
        return replace(self, frames=(), earlier=(), began=None, origin=None)

    def until(self, step: int, with_earlier: bool = True) -> "Trajectory":
        """Return the run as it stood at a saved step, with or without the frames before that."""
        index = self.steps.index(step)
        frames = self.frames[0 if with_earlier else index : index + 1]
        run, going_on = self.part_at(step), self.part_at(step + 1)
        return replace(
            going_on,
            frames=frames,
            setup=run.setup,
            replicate=run.replicate,
            terms=run.terms + tuple(_fields_gained(run, going_on)),
            pinned=run.pinned,
            traits=self.traits,
            earlier=tuple(part for part in self.earlier if part.end <= step and with_earlier),
            began=self.began if with_earlier else None,
            origin=self.origin if with_earlier else None,
        )

    def last_frame(self) -> "Trajectory":
        """Return the run with only its last frame, as a start from which to go on."""
        cells = self.frames[-1]
        known = {name: own for name, own in cells.traits.items() if not np.isnan(own).any()}
        return replace(
            self.bare(),
            frames=[replace(cells, traits=known)],
            traits={name: default for name, default in self.traits.items() if name in known},
            terms=tuple(term for term in self.terms if not term.grid or term.name in cells.fields),
            pinned=self.pinned if self.pinned in known else None,
            quadrants=self.quadrants_of(cells),
            quadrant_cells=None,
        )

    def require_size(self) -> None:
        """Refuse cells whose lengths cannot be given in µm. Simulated cells always can."""
        if not (self.setup or self.has_size):
            raise EllicellError(
                "These cells are not at their true size, so their lengths cannot be given in µm. "
                "Read their table with --scale 0.02 (`scale=0.02` in Python) if it is in µm, or "
                "else with the µm in its pixel divided by 50."
            )

    def with_traits(self, asked: Defaults, source: str) -> "Trajectory":
        """Return the run with the traits in `asked`, each with its value for cells that lack it.

        Cells keep the values that they have. `source` is what messages call the run.
        """
        values = {name: value for name, value in asked.items() if value is not None}
        if missing := [name for name in asked if name not in {*self.traits, *values}]:
            raise MissingTraitError(
                f"There is no trait {missing[0]} in {source}. {value_advice(missing[0])}"
            )
        for name, value in values.items():
            if self.traits.get(name, value) != value and not yet_to_come(
                self.setup, self.steps[-1]
            ):
                warn(
                    f"Every cell of {source} has its own {name}, so {name}={value:g} changes none. "
                    "To change them, use the run's with_cells."
                )
        if not (new := {name: values[name] for name in values if name not in self.traits}):
            return replace(self, traits={**self.traits, **values})

        def extended(cells: Cells) -> Cells:
            added = {name: np.full(len(cells), value) for name, value in new.items()}
            return replace(cells, traits={**cells.traits, **added})

        return replace(self, frames=[*map(extended, self.frames)], traits={**self.traits, **values})
