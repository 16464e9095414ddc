"""What the measures need to know beside the cells."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from pydantic import AfterValidator

from ellicell.support.checks import Checked, list_of, number, whole
from ellicell.support.errors import EllicellError

if TYPE_CHECKING:
    import numpy as np

    from ellicell.measures.history import Notes
    from ellicell.model.geometry import Floats, Integers
    from ellicell.model.setup import Setup
    from ellicell.model.state import Cells

_Side = Annotated[float, number(0.001, 1000)]
_Sides = Annotated[list[_Side], list_of(2, 20), AfterValidator(sorted)]
_Size = Annotated[float, number(0, 1000)]


FitFrom = Annotated[float, number(0, 0.9)]


class PatternSettings(Checked):
    """The keys under `measures:` in config.yaml, which explains each, in the pattern's unit."""

    pixel: Annotated[float, number(0.001, 100)] = 0.25
    box_sides: _Sides = [1, 2, 4, 8, 16]
    second_box_sides: _Sides = [2, 4, 8, 16, 32]
    closing: _Size = 2.2
    smallest_mesh: _Size = 30.0
    spur: _Size = 9.0
    smallest_piece: Annotated[float, number(0, 10**6)] = 0.0
    lacunarity_box: _Side = 8.0
    cluster_gap: _Size = 0.5
    neighbours: Annotated[int, whole(1, 100)] = 6
    distance_bin: Annotated[float, number(0.001, 10**9)] = 2.0


class Settings(PatternSettings):
    """All the open choices of the measures."""

    fit_from: FitFrom = 0.5  # the share of a run from which α is fitted

    def pixels(self, length: float) -> int:
        """Return a length as a whole number of pixels, at least one."""
        return max(1, round(length / self.pixel))

    def check_squares(
        self, name: str, key: str, widest: float = math.inf, per_unit: float = 1.0
    ) -> None:
        """Refuse counting squares that give no slope. `name` is one of SQUARES.

        The message calls the setting `key`, and multiplies its lengths by `per_unit`.
        """
        sides = getattr(self, name)
        fit = self.pixel * (1 - 1e-9) <= min(sides) and max(sides) <= widest
        if not fit or len(set(map(self.pixels, sides))) < 2:
            most = f" to {widest * per_unit:g}" if widest < math.inf else " up"
            raise EllicellError(
                f"{key} is {', '.join(f'{side * per_unit:g}' for side in sides)}, but the counting "
                f"squares must lie from {self.pixel * per_unit:g} (a pixel){most}, and differ by a "
                "pixel or more."
            )


SQUARES = ("box_sides", "second_box_sides")


def squares_for(measures: Collection[str]) -> list[str]:
    """Return which of the settings `box_sides` and `second_box_sides` these measures use."""
    users = {"dimension", "unwrapped_dimension"}, {"second_dimension"}
    return [
        name for name, some in zip(SQUARES, users, strict=True) if not some.isdisjoint(measures)
    ]


# The power of length in a setting's unit, for results in µm.
POWERS = dict.fromkeys((*SQUARES, "closing", "spur", "lacunarity_box"), 1)
POWERS |= {"cluster_gap": 1, "smallest_mesh": 2, "smallest_piece": 2}

# A mask is taken as its maker segmented it: nothing is closed, and only specks are tidied away.
# Smaller squares would see the width of a thin line, and larger ones the outline of a solid shape.
FOR_MASKS = Settings(
    pixel=1, box_sides=[7, 14, 28, 56], closing=0, smallest_mesh=4, spur=5, lacunarity_box=32
)


@dataclass(frozen=True)
class Sample:
    """A run at one step, as the measures see it."""

    cells: "Cells"
    torus: float = 0.0  # the half-width of a periodic box, or 0
    colours: "Integers | None" = None  # starting quadrant, or quarter of the supply order
    track: "Floats | None" = None  # [time, (x, y, angle), cell] over the run's second half
    growth: "Floats | None" = None  # two rows: some steps, and L_t at each
    are_pinned: "np.ndarray | None" = None

    @classmethod
    def of(
        cls, cells: "Cells", setup: "Setup | None", quadrants: "Integers | None", notes: "Notes"
    ) -> "Sample":
        """Make the sample of a step. `quadrants` are where its cells started, if that is known."""
        from ellicell.model.starts import supplied  # the Snakefile reads this file without numpy

        colours = quadrants
        if setup and setup.start == "supply":
            colours = cells.quarters(supplied(setup, cells.step)).clip(0, 3)
        torus = setup.torus if setup else 0.0
        return cls(cells, torus, colours, notes.get("track"), notes.get("growth"))
