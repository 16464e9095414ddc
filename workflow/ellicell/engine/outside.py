"""What the engines ask of forces from outside the model. ../terms/ supplies them."""

from typing import Protocol

from ellicell.model.geometry import Floats, Integers


class Outside(Protocol):
    needs: int  # what the passes must note for them: COUNTS or LINKS of layout.py

    def add(self, cells: Floats, count: int, sums: Integers, links: Integers, step: int) -> None:
        """Add to the EXTRA rows of `sums`, once the model's own sums of a step are made."""

    def step_without_cells(self) -> None:
        """Take a step of a run in which no cell is left."""
