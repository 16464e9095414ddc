"""What decides a run. Each parameter is declared here, as a field of `Setup`.

Its check, its flag, its Python argument, its entry in a saved run and its place among the
equations' `constants` follow from that line; config.yaml repeats its default. Values come in three
forms:

    Parameters   as a user gives them, checked (parameters.py)
    Setup        resolved: the reading is spelled out, and the start is known (here)
    Constants    numba's tuple of those that the equations read (arrays.py)

A *reading* is a way to take the paper's equations: a value for each of four switches.
"""

import math
from dataclasses import MISSING, dataclass, field, fields
from typing import Any, NamedTuple

STARTS = ("random", "supply")  # those that need no file of cells

UNIT_MICROMETRES = 50.0
STEP_MINUTES = 10.0

MAX_CELLS = 5_000_000
MAX_STEPS = 100_000_000


class Declaration(NamedTuple):
    """What a parameter may be: a number from `low` to `high`, or else one of some `choices`."""

    default: Any  # None if the reading decides; an int for a whole number
    low: float = 0
    high: float = 0
    choices: tuple[str, ...] = ()
    symbol: str = ""  # what stands for the value in `--help`
    help: str = ""

    @property
    def whole(self) -> bool:
        return isinstance(self.default, int)


def _number(default: float | None, low: float, high: float, symbol: str, *, help: str) -> Any:
    """Declare a number with its default, its limits, and its symbol and text for `--help`."""
    declaration = Declaration(default, low, high, symbol=symbol, help=help)
    return field(default=MISSING if default is None else default, metadata={"of": declaration})


def _choice(default: str | None, choices: str, *, help: str, formerly: Any = MISSING) -> Any:
    """Declare a choice. If the reading decides it, `formerly` is what older runs did."""
    declaration = Declaration(default, choices=(*choices.split("|"),), symbol=choices, help=help)
    return field(default=default or formerly, metadata={"of": declaration})


@dataclass(frozen=True, kw_only=True)
class Setup:
    """Checked parameters with the reading spelled out. `Parameters.setup` makes one."""

    start: str  # random, supply or given
    cells: int = _number(500, 1, MAX_CELLS, "N", help="Cells at a random start, or in a supply")
    half_width: float = _number(30.0, 0, 10**9, "W", help="Of the square that a random start fills")
    start_speed: float = _number(0.1, 0, 1000, "V", help="Largest velocity component of a new cell")
    supply_interval: int = _number(10, 1, MAX_STEPS, "STEPS", help="Between supplied cells")
    oblateness: float = _number(0.8, 0, 0.999, "F", help="Shape, f = 1 - b/a")
    round_share: float = _number(0.0, 0, 1, "SHARE", help="Of cells that take the round shape")
    round_oblateness: float = _number(0.2, 0, 0.999, "F", help="Shape of those cells")
    rotation: float = _number(0.005, 0, 1000, "F_P", help="Strength of the turn on contact")
    attraction: float = _number(0.002, 0, 1000, "F_A", help="Attraction within reach")
    repulsion: float = _number(0.05, 0, 1000, "F_R", help="Repulsion in contact")
    damping: float = _number(0.1, 0, 1, "GAMMA", help="Share of the velocity lost each step")
    sample_points: int = _number(16, 3, 256, "D", help="Points on a cell's outline, 3 to 256")
    reach: float = _number(None, 0, 1000, "RATIO", help="Range of the attraction over a")
    contact: str = _choice(None, "own|mutual|either|first", help="Whose points count")
    forces: str = _choice(None, "before_move|after_move", help="When forces are taken")
    boundary: str = _choice("free", "free|periodic|wall", help="The boundary")
    box: float = _number(120.0, 0.001, 10**9, "HALF_WIDTH", help="Of a periodic or walled box")
    seed: int = _number(0, 0, 2**63 - 1, "S", help="Seed of all random numbers")
    # Parameters below this line are later ones. A saved run or a reference that lacks one has its
    # default, so that default must be what runs did before.
    turning: str = _choice(None, "once|per_pair", help="How often a point counts", formerly="once")

    def as_dict(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @property
    def torus(self) -> float:
        """The half-width of the periodic box, or 0 if there is none."""
        return self.box if self.boundary == "periodic" else 0.0

    @property
    def wall(self) -> float:
        """The half-width of the walled box, or 0 if there is none."""
        return self.box if self.boundary == "wall" else 0.0


DECLARATIONS: dict[str, Declaration] = {
    each.name: each.metadata["of"] for each in fields(Setup) if each.metadata
}

# The parameters that every saved run and every reference has, wherever later ones are declared.
ORIGINAL = (
    *("start", "cells", "half_width", "start_speed", "supply_interval", "oblateness"),
    *("round_share", "round_oblateness", "rotation", "attraction", "repulsion", "damping"),
    *("sample_points", "reach", "contact", "forces", "boundary", "box", "seed"),
)
LATER_DEFAULTS = {each.name: each.default for each in fields(Setup) if each.name not in ORIGINAL}

READINGS: dict[str, dict[str, Any]] = {
    "reconciled": {"reach": 3.0, "contact": "mutual", "forces": "after_move", "turning": "once"},
    "printed": {"reach": 1.5, "contact": "own", "forces": "before_move", "turning": "once"},
    "follow_up": {"reach": 3.0, "contact": "first", "forces": "after_move", "turning": "per_pair"},
}

# All that a user can set. A Setup has the reading spelled out, and is the same for both engines.
SETTABLE = {
    "reading": Declaration(
        "reconciled",
        choices=(*READINGS,),
        symbol="|".join(READINGS),
        help="Reading of the paper's equations",
    ),
    **DECLARATIONS,
    "engine": Declaration(
        "fast",
        choices=("fast", "plain"),
        symbol="fast|plain",
        help="What computes the run; the result is the same",
    ),
}

# The parameters that only say how new cells are made.
OF_NEW_CELLS = (
    "cells",
    "half_width",
    "start_speed",
    "supply_interval",
    "oblateness",
    "round_share",
    "round_oblateness",
    "seed",
)


def semi_axes(oblateness: float) -> tuple[float, float]:
    """Return a and b of a cell with ab = 1 and f = 1 − b/a."""
    b = math.sqrt(1 - oblateness)
    return 1 / b, b


def saved_steps(steps: int, every: int | None) -> list[int]:
    """Return the steps that a run keeps: the last, and each multiple of `every` before it."""
    return [*range(0, steps, every), steps] if every else [steps]
