"""What a run keeps of a user's term or field: enough to recognise it, and none of its code."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

EDGES = ("closed", "held")
MAX_SQUARES = 2048  # along a side of a field's grid, which then takes 34 MB at each saved step


class Grid(NamedTuple):
    """A field's square grid about the origin. A value belongs to the centre of its square."""

    half_width: float
    spacing: float  # as asked for; the squares are as near to it as fills the grid exactly
    edges: str

    @property
    def squares(self) -> int:
        """The number of squares along a side."""
        return round(2 * self.half_width / self.spacing)

    def centres(self) -> list[float]:
        """Return the coordinates of the squares' centres, which are the same along x and y."""
        count = self.squares
        return [(2 * k + 1 - count) * self.half_width / count for k in range(count)]

    def fitted(self, torus: float) -> "Grid":
        """Return the grid that a run uses. If `torus` is not 0, it covers that periodic box."""
        return self._replace(half_width=torus) if torus else self

    def outside(self, wall: float) -> int:
        """Return how many squares at each end of a row have their centres beyond any wall."""
        return sum(centre > wall for centre in self.centres()) if wall else 0

    def flaw(self) -> str:
        """Return why this grid is not allowed, as the end of a sentence, or an empty string."""
        if not (isinstance(self.edges, str) and self.edges in EDGES):
            return f"its edges must be {' or '.join(EDGES)}"
        if not (1e-6 <= self.half_width <= 1e6 and 1e-6 <= self.spacing <= 1e6):
            return "its half_width and spacing must be numbers from 1e-06 to 1e+06"
        if not 3 <= self.squares <= MAX_SQUARES:
            return (
                f"its grid would have {self.squares:,} squares along a side, and may have 3 to "
                f"{MAX_SQUARES:,}. Choose another spacing"
            )
        return ""


@dataclass(frozen=True)
class TermRecord:
    """A term's name, the values of its parameters, and a hash of its code."""

    name: str
    parameters: tuple[tuple[str, float], ...]
    hash: str
    grid: Grid | None = None  # only a field has one
    # The parameters' defaults in the term's code. Runs saved before format 5 have none.
    defaults: tuple[tuple[str, float], ...] = field(default=(), compare=False)

    def rates(self, grid: Grid) -> tuple[float, float]:
        """Return a field's diffusion in squares² of this grid a step, and its decay."""
        values, side = dict(self.parameters), 2 * grid.half_width / grid.squares
        return values[f"{self.name}_diffusion"] / (side * side), values[f"{self.name}_decay"]

    def as_dict(self) -> dict[str, Any]:
        values = {"name": self.name, "parameters": dict(self.parameters), "hash": self.hash}
        return values | {"grid": self.grid._asdict()} if self.grid else values

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> "TermRecord":
        parameters = tuple(sorted(values["parameters"].items()))
        grid = Grid(**values["grid"]) if "grid" in values else None
        return cls(
            values["name"],
            parameters,
            values["hash"],
            grid,
            tuple(sorted(values.get("defaults", {}).items())),
        )


def term_values(records: Iterable[TermRecord]) -> dict[str, float]:
    """Return the parameters of all these terms."""
    return {name: value for record in records for name, value in record.parameters}
