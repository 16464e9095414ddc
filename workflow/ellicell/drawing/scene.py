"""One run on one axis, with its colours, clock and scale bar."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, ListedColormap, Normalize

from ellicell.drawing.cells import ellipses, scale_bar, set_view, view_of
from ellicell.drawing.style import PALETTE
from ellicell.formats.trajectory import Trajectory
from ellicell.model.setup import STEP_MINUTES, UNIT_MICROMETRES
from ellicell.model.state import Cells
from ellicell.support.errors import EllicellError

COLOURS = ("angle", "speed", "order", "quadrant")
UNITS = ("model", "physical")

# 0 and π are the same axis, so the scale closes on itself. None of it fades into the page.
_CYCLE = LinearSegmentedColormap.from_list("axis", [PALETTE[k] for k in (0, 2, 3, 1, 4, 0)])


class Scene:
    """The view and the colour scale are fixed by all the frames, so a movie does not flicker."""

    def __init__(
        self,
        run: Trajectory,
        colour: str = "angle",
        units: str = "model",
        title: str = "",
    ) -> None:
        if colour in run.unused and colour not in COLOURS:
            raise EllicellError(
                f"The column {colour} was not kept. To colour by it, give traits={[colour]} to "
                "`load`."
            )
        choices = ("colour", colour, (*COLOURS, *run.traits)), ("units", units, UNITS)
        for name, value, known in choices:
            if value not in known:
                raise EllicellError(f"{name} is {value}, but must be one of {', '.join(known)}.")
        if units == "physical":
            run.require_size()
        frames = run.frames
        self.frames, self.colour, self.title = frames, colour, title
        self._run, self._physical = run, units == "physical"
        setup = run.setup
        self._box = setup.box if setup and setup.boundary != "free" else 0.0
        self._view = view_of(frames, self._box)
        self._drawn: Any = None
        if colour == "quadrant":
            self._quadrants = self._starting_quadrants()
        maps: dict[str, Any] = {"angle": _CYCLE, "quadrant": ListedColormap(PALETTE[:4])}
        self._scale = ScalarMappable(Normalize(*self._range()), maps.get(colour, "viridis"))

    def _range(self) -> tuple[float, float]:
        if self.colour in ("angle", "quadrant"):
            return 0, 180 if self.colour == "angle" else 4
        ends = [(values.min(), values.max()) for values in map(self._values, self.frames)]
        least, most = float(np.min(ends)), float(np.max(ends))
        if self.colour in COLOURS or least == most:
            least, most = min(0, least), max(0, most)
        return (least, most) if least < most else (0, 1)

    def _starting_quadrants(self) -> dict[int, int]:
        run = self._run
        if run.setup and run.setup.start == "supply":
            raise EllicellError(
                "Supplied cells all start at the origin, in no quadrant. Colour them by order."
            )
        if run.quadrants is not None:
            return dict(zip(self.frames[0].cell.tolist(), run.quadrants.tolist(), strict=True))
        if self.frames[0].step:
            raise EllicellError(
                "This table lacks step 0, so the starting quadrants are unknown. Save the run with "
                "--every, or as .npz."
            )
        found: dict[int, int] = {}
        for cells in reversed(self.frames):
            found |= dict(zip(cells.cell.tolist(), cells.quadrants().tolist(), strict=True))
        return found

    def _values(self, cells: Cells) -> np.ndarray:
        if self.colour == "angle":
            return np.degrees(cells.angle)
        if self.colour == "speed":
            return np.hypot(cells.vx, cells.vy) * (
                60 * UNIT_MICROMETRES / STEP_MINUTES if self._physical else 1
            )
        if self.colour in cells.traits:
            return cells.traits[self.colour]
        if self.colour == "order":
            return cells.cell
        return np.array([self._quadrants[cell] + 0.5 for cell in cells.cell.tolist()])

    def set_up(self, ax: Axes, key: bool = True) -> None:
        """Draw what stays the same from frame to frame."""
        setup = self._run.setup
        set_view(ax, self._view, self._box, wall=bool(setup and setup.boundary == "wall"))
        per_unit, unit = (UNIT_MICROMETRES, "µm") if self._physical else (1, "")
        scale_bar(ax, self._view, per_unit, unit, size=8)
        ax.set_title(self.title, loc="left")
        if not key:
            return
        speed = "speed (µm/h)" if self._physical else "speed (units per step)"
        names = {
            "angle": "angle (degrees)",
            "speed": speed,
            "order": "supply order",
            "quadrant": "starting quadrant",
        }
        label = names.get(self.colour, self.colour)
        bar = ax.figure.colorbar(
            self._scale, cax=ax.inset_axes((1.02, 0.2, 0.03, 0.6)), label=label
        )
        if self.colour == "angle":
            bar.set_ticks([0, 45, 90, 135, 180])
        elif self.colour == "quadrant":
            bar.set_ticks([0.5, 1.5, 2.5, 3.5], labels=["I", "II", "III", "IV"])

    def show(self, ax: Axes, index: int) -> None:
        """Draw a frame in place of the one before."""
        cells = self.frames[index]
        if self._drawn:
            self._drawn.remove()
        self._drawn = ellipses(ax, cells, self._view, self._scale.to_rgba(self._values(cells)))
        clock = f"{cells.step * STEP_MINUTES / 60:.1f} h" if self._physical else f"t = {cells.step}"
        ax.set_title(clock, loc="right")
