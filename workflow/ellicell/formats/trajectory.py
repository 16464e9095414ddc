"""The saved steps of a run, with where they came from."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ellicell.model.geometry import Integers
from ellicell.model.setup import Setup
from ellicell.model.starts import supplied
from ellicell.model.state import Cells
from ellicell.support.errors import EllicellError, warn
from ellicell.terms.record import TermRecord
from ellicell.terms.traits import Defaults, MissingTraitError, value_advice


def yet_to_come(setup: Setup | None, step: int) -> int:
    """How many cells a supply has still to deliver after a step."""
    return setup.cells - supplied(setup, step) if setup and setup.start == "supply" else 0


@dataclass(frozen=True)
class Trajectory:
    """A table of cells does not say what decided it, and so has no `setup`."""

    frames: Sequence[Cells] = ()
    setup: Setup | None = None
    replicate: int = 0
    terms: tuple[TermRecord, ...] = ()
    quadrants: Integers | None = None  # where each cell first stood
    has_shapes: bool = True  # False if a table gave no axes
    note: str = ""  # tells the user how a table was converted
    traits: Defaults = field(default_factory=dict)  # every frame has these, in this order
    next_cell: int | None = None  # the first number never used, once cells were added or removed
    unused: tuple[str, ...] = ()  # a table's columns that a start should tell of
    has_ids: bool = True  # False if a table's cells are numbered by their rows
    has_size: bool = True  # False if a model unit of a table's cells need not be 50 µm

    @property
    def steps(self) -> list[int]:
        """The step of each frame. Frames that are still in their file know theirs unread."""
        return getattr(self.frames, "steps", None) or [cells.step for cells in self.frames]

    def require_size(self) -> None:
        """Before any length is called µm. Once simulated, cells have the model's size."""
        if not (self.setup or self.has_size):
            raise EllicellError(
                "These cells are not at their true size, so their lengths cannot be given in µm. "
                "Read their table with --scale 0.02 (`scale=0.02` in Python) if it is in µm, or "
                "else with the µm in its pixel divided by 50."
            )

    def with_traits(self, asked: Defaults, source: str) -> "Trajectory":
        """With further traits, at their values. Those that the cells have already stay."""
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
