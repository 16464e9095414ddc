"""The saved steps of a run, with where they came from."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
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


class Part(NamedTuple):
    """An earlier part of a joined run, with the box that it had."""

    end: int  # the step at which the next part begins
    boundary: str
    box: float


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
    # Of a joined run whose frames differ. Without `quadrant_cells`, `quadrants` follow the rows.
    quadrant_cells: Integers | None = None  # the number of each cell in `quadrants`, rising
    earlier: tuple[Part, ...] = ()  # in these parts, a trait that came later is NaN
    # For joining a run that did not save its first step. Files hold neither.
    began: int | None = None
    origin: Cells | None = None  # the cells from which it was continued

    @property
    def steps(self) -> list[int]:
        """The step of each frame. Frames that are still in their file are not read for this."""
        return getattr(self.frames, "steps", None) or [cells.step for cells in self.frames]

    @property
    def grids(self) -> dict[str, Grid]:
        """The grid of each field. Only the earlier parts of a joined run can lack one of them."""
        torus = self.setup.torus if self.setup else 0.0
        return {term.name: term.grid.fitted(torus) for term in self.terms if term.grid}

    def quadrants_of(self, cells: Cells) -> Integers | None:
        """Return the starting quadrant of each cell in one of the frames, if it is recorded."""
        if self.quadrants is None or self.quadrant_cells is None:
            return self.quadrants
        return self.quadrants[np.searchsorted(self.quadrant_cells, cells.cell)]

    def box_at(self, step: int) -> tuple[str, float]:
        """Return the kind of boundary at a step, and the box's half-width, which is 0 if free."""
        for part in self.earlier:
            if step < part.end:
                return part.boundary, part.box
        if self.setup and self.setup.boundary != "free":
            return self.setup.boundary, self.setup.box
        return "free", 0.0

    def until(self, step: int) -> "Trajectory":
        """Return the run as it stood at one of its saved steps."""
        return replace(self, frames=self.frames[: self.steps.index(step) + 1])

    def last_frame(self) -> "Trajectory":
        """Return the run with only its last frame, as a start from which to go on."""
        cells = self.frames[-1]
        known = {name: own for name, own in cells.traits.items() if not np.isnan(own).all()}
        return replace(
            self,
            frames=[replace(cells, traits=known)],
            traits={name: default for name, default in self.traits.items() if name in known},
            terms=tuple(term for term in self.terms if not term.grid or term.name in cells.fields),
            pinned=self.pinned if self.pinned in known else None,
            quadrants=self.quadrants_of(cells),
            quadrant_cells=None,
            earlier=(),
            began=None,
            origin=None,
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
