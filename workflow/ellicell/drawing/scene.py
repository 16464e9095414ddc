"""One run on one axis, with its colours, clock and scale bar."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Colormap, LinearSegmentedColormap, ListedColormap, Normalize

from ellicell.drawing.cells import draw_box, ellipses, scale_bar, set_view, view_of
from ellicell.drawing.style import PALETTE
from ellicell.formats.trajectory import Trajectory
from ellicell.model.setup import STEP_MINUTES, UNIT_MICROMETRES
from ellicell.model.state import Cells
from ellicell.support.checks import as_number
from ellicell.support.errors import EllicellError

COLOURS = ("angle", "speed", "order", "quadrant")
UNITS = ("model", "physical")

# 0 and π are the same axis, so the scale closes on itself. None of it fades into the page.
_CYCLE = LinearSegmentedColormap.from_list("axis", [PALETTE[k] for k in (0, 2, 3, 1, 4, 0)])

# A field stays paler than the cells in front of it.
_SHADES = LinearSegmentedColormap.from_list("field", ["#ffffff", "#e3dccd", "#a89c85"])


def _field_scale(run: Trajectory, name: str) -> ScalarMappable:
    """Return the colour scale for a field's values in all frames."""
    if not run.grids:
        raise EllicellError(
            f"There is no field {name}: these cells have none. Of saved files, only .npz keeps "
            "them."
        )
    _check_choice("field", name, tuple(run.grids))
    grids = (cells.fields[name] for cells in run.frames if name in cells.fields)
    ends = [(values.min(), values.max()) for values in grids] or [(0, 1)]
    least, most = float(np.min(ends)), float(np.max(ends))
    if most - least <= 1e-9 * most:  # it is even but for rounding
        least, most = 0.0, most or 1.0
    return ScalarMappable(Normalize(least, most), _SHADES)


def _check_choice(name: str, value: str, known: tuple[str, ...]) -> None:
    if value not in known:
        raise EllicellError(f"{name} is {value}, but must be one of {', '.join(known)}.")


def _colour_map(given: Any) -> Colormap:
    """Return a colour map, given as one or by name, in which cells without a value are grey."""
    if not isinstance(given, Colormap) and str(given) not in colormaps:
        raise EllicellError(f"cmap is {given!s:.40}, but must be one of matplotlib's, as is magma.")
    found = colormaps.get_cmap(given)
    return found if found.get_bad()[3] else found.with_extremes(bad="lightgrey")


def _limits(given: Any) -> tuple[float, float]:
    """Check the ends of a colour scale that the user gave, and return them."""
    ends = [as_number(end) for end in given] if np.ndim(given) == 1 else []
    if len(ends) != 2 or not -np.inf < ends[0] < ends[1] < np.inf:
        raise EllicellError(f"limits is {given!s:.40}, but must be (least, most), as in (0, 1).")
    return ends[0], ends[1]


def _for_each_cell(given: Any, cells: Cells) -> np.ndarray:
    """Return the given values as an array with one for each cell.

    A Series is matched by its index, if that holds the cells' numbers or their rows.
    """
    if hasattr(given, "reindex") and given.index.is_unique:
        if given.index.name == "cell":
            given = given.reindex(cells.cell)
        elif set(given.index) == set(range(len(cells))):
            given = given.sort_index()
    try:
        values = np.asarray(given, float)
    except (TypeError, ValueError):
        raise EllicellError("colour must be a name, or a number for each cell.") from None
    if values.shape != (len(cells),):
        raise EllicellError(
            f"colour has the shape {values.shape}, but needs a number for each of the "
            f"{len(cells):,} cells at step {cells.step}."
        )
    return np.where(np.isfinite(values), values, np.nan)


class Scene:
    """Draws a run's frames. All share one view and colour scale, so a movie does not flicker."""

    def __init__(
        self,
        run: Trajectory,
        colour: Any = "angle",
        units: str = "model",
        title: str = "",
        *,
        cmap: Any = None,
        limits: Any = None,
        only: int | None = None,
        field: str | None = None,
    ) -> None:
        """Check the options, and fix the view and the colour scale for all frames.

        If `only` gives the index of the one frame to be shown, `colour` can also be a value for
        each of that frame's cells.
        """
        self._given, self._label = None, colour
        if only is not None and not isinstance(colour, str):
            self._given = _for_each_cell(colour, run.frames[only])
            self._label, colour = str(getattr(colour, "name", None) or ""), ""
        elif not isinstance(colour, str):
            raise EllicellError("A movie is coloured by a name, such as speed or a trait's.")
        if colour in run.unused and colour not in COLOURS:
            raise EllicellError(
                f"The column {colour} was not kept. To colour by it, give traits={[colour]} to "
                "`load`."
            )
        if self._given is None:
            _check_choice("colour", colour, (*COLOURS, *run.traits))
        _check_choice("units", units, UNITS)
        if units == "physical":
            run.require_size()
        frames = run.frames
        self.frames, self.colour, self.title = frames, colour, title
        self._run, self._physical = run, units == "physical"
        boxes = [run.box_at(step)[1] for step in run.steps]
        self._view = view_of(frames, max(boxes) if all(boxes) else 0.0, circle=max(boxes))
        self._drawn: list[Artist] = []
        self._field = None if field is None else (field, _field_scale(run, field))
        if colour == "quadrant":
            self._quadrants = self._starting_quadrants()
        maps: dict[str, Any] = {"angle": _CYCLE, "quadrant": ListedColormap(PALETTE[:4])}
        self._scale = ScalarMappable(
            Normalize(*(self._range() if limits is None else _limits(limits))),
            _colour_map(maps.get(colour, "viridis") if cmap is None else cmap),
        )

    def _range(self) -> tuple[float, float]:
        """Return the ends of the colour scale, which span the values in all frames."""
        if self.colour in ("angle", "quadrant"):
            return 0, 180 if self.colour == "angle" else 4
        known = (values[~np.isnan(values)] for values in map(self._values, self.frames))
        ends = [(values.min(), values.max()) for values in known if len(values)] or [(0, 1)]
        least, most = float(np.min(ends)), float(np.max(ends))
        if self.colour in COLOURS or least == most:
            least, most = min(0, least), max(0, most)
        return (least, most) if least < most else (0, 1)

    def _starting_quadrants(self) -> dict[int, int]:
        """Return the quadrant in which each cell of a table started, by its number."""
        run = self._run
        if run.setup and run.setup.start == "supply":
            raise EllicellError(
                "Supplied cells all start at the origin, in no quadrant. Colour them by order."
            )
        if run.quadrants is not None:
            return {}  # the run knows them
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
        """Return the value by which each cell of a frame is coloured."""
        if self._given is not None:
            return self._given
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
        if (known := self._run.quadrants_of(cells)) is not None:
            return known + 0.5
        return np.array([self._quadrants.get(cell, np.nan) + 0.5 for cell in cells.cell.tolist()])

    def shades(self) -> list[int]:
        """Return the red, green and blue of 48 even steps along the field's scale, if any."""
        steps = np.linspace(0.1, 1, 48 if self._field else 0)  # paler ones would tint the page
        return list(_SHADES(steps, bytes=True)[:, :3].ravel().tolist())

    def set_up(self, ax: Axes, key: bool = True) -> None:
        """Draw what stays the same from frame to frame."""
        set_view(ax, self._view)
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
        label = names.get(self.colour, self._label)
        place = (1.02, 0.54, 0.03, 0.44) if self._field else (1.02, 0.2, 0.03, 0.6)
        bar = ax.figure.colorbar(self._scale, cax=ax.inset_axes(place), label=label)
        if self._field:
            name, scale = self._field
            ax.figure.colorbar(scale, cax=ax.inset_axes((1.02, 0.02, 0.03, 0.44)), label=name)
        if self.colour == "angle" and self._scale.get_clim() == (0, 180):
            bar.set_ticks([0, 45, 90, 135, 180])
        elif self.colour == "quadrant":
            bar.set_ticks([0.5, 1.5, 2.5, 3.5], labels=["I", "II", "III", "IV"])

    def show(self, ax: Axes, index: int) -> None:
        """Draw a frame in place of the one before."""
        cells = self.frames[index]
        for artist in self._drawn:
            artist.remove()
        boundary, box = self._run.box_at(cells.step)
        self._drawn = [draw_box(ax, box, wall=boundary == "wall")] if box else []
        if self._field and self._field[0] in cells.fields:
            name, scale = self._field
            half = self._run.grids[name].half_width
            image = ax.imshow(
                cells.fields[name],
                scale.cmap,
                Normalize(*scale.get_clim()),
                origin="lower",
                extent=(-half, half, -half, half),
                interpolation="bilinear",
            )
            self._drawn.append(image)
        colours = self._scale.to_rgba(self._values(cells))
        self._drawn.append(ellipses(ax, cells, self._view, colours))
        clock = f"{cells.step * STEP_MINUTES / 60:.1f} h" if self._physical else f"t = {cells.step}"
        ax.set_title(clock, loc="right")
