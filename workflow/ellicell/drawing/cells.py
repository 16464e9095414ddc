"""Cells as true ellipses, in a square view with a scale bar."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection
from matplotlib.patches import Patch, Rectangle
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

from ellicell.drawing.style import GREY, INK, PALETTE

_MOST_VECTORS = 20_000  # more ellipses go into a PDF or SVG as pixels


class View(NamedTuple):
    """The square of the plane that a picture shows: its centre and its half-width."""

    x: float
    y: float
    half_width: float


def view_of(frames: Iterable[Any], box: float = 0.0, circle: float = 0.0) -> View:
    """Return a square around the box, or else around all frames and a circle about the origin.

    A frame is anything with the arrays x, y and a. The margin leaves room for the scale bar.
    """
    if box > 0:
        return View(0, -0.08 * box, 1.16 * box)
    corners = [(-circle, -circle), (circle, circle)] if circle else []
    for cells in (each for each in frames if len(each.x)):
        corners += [
            ((cells.x - cells.a).min(), (cells.y - cells.a).min()),
            ((cells.x + cells.a).max(), (cells.y + cells.a).max()),
        ]
    corners = corners or [(-1, -1), (1, 1)]  # no cell is left
    low, high = np.min(corners, axis=0), np.max(corners, axis=0)
    half = (high - low).max() / 2
    return View((low[0] + high[0]) / 2, (low[1] + high[1]) / 2 - 0.11 * half, 1.17 * half)


def draw_box(ax: Axes, box: float, wall: bool) -> Patch:
    """Draw a wall solid, or a periodic box dashed."""
    style = "-" if wall else "--"
    corner, side = (-box, -box), 2 * box
    return ax.add_patch(Rectangle(corner, side, side, fill=False, color=GREY, lw=0.7, ls=style))


def set_view(ax: Axes, view: View, box: float = 0.0, wall: bool = False) -> None:
    """Show a view with equal aspect and a plain frame, and draw the box if there is one."""
    x, y, half = view
    ax.set(
        xlim=(x - half, x + half), ylim=(y - half, y + half), aspect="equal", xticks=[], yticks=[]
    )
    ax.spines[:].set(visible=True, color="#cccccc")
    if box > 0:
        draw_box(ax, box, wall)


def ellipses(ax: Axes, cells: Any, view: View, colours: Any = PALETTE[0]) -> EllipseCollection:
    """Draw anything with the arrays x, y, angle, a and b. Smaller cells get thinner outlines."""
    collection = EllipseCollection(
        2 * np.asarray(cells.a),
        2 * np.asarray(cells.b),
        np.degrees(np.asarray(cells.angle)),
        units="xy",
        offsets=np.column_stack([cells.x, cells.y]),
        offset_transform=ax.transData,
        facecolors=colours,
        edgecolors=INK,
        linewidths=min(0.5, 7 * float(np.median(cells.b)) / view.half_width) if len(cells.b) else 0,
        rasterized=len(cells.x) > _MOST_VECTORS,
    )
    ax.add_collection(collection, autolim=False)
    return collection


def scale_bar(ax: Axes, view: View, per_unit: float = 1.0, unit: str = "", size: float = 7) -> None:
    """Draw a scale bar that follows the x limits. A model unit is `per_unit` of `unit`."""
    drawn = _draw_bar(ax, view.half_width, per_unit, unit, size)

    def follow(_: Axes) -> None:
        for artist in drawn:
            if artist.axes:  # unless the user has removed it
                artist.remove()
        left, right = ax.get_xlim()
        drawn[:] = _draw_bar(ax, abs(right - left) / 2, per_unit, unit, size)

    ax.callbacks.connect("xlim_changed", follow)


def _draw_bar(ax: Axes, half_width: float, per_unit: float, unit: str, size: float) -> list[Artist]:
    """Draw a bar of round length and its label in the lower left corner, and return both."""
    most = 0.5 * half_width * per_unit
    power = 10.0 ** math.floor(math.log10(most))
    length = max(step * power for step in (1, 2, 5) if step * power <= most * (1 + 1e-9))
    bar = AnchoredSizeBar(
        ax.transData,
        length / per_unit,
        "",
        "lower left",
        pad=0.25,
        sep=0,
        frameon=False,
        label_top=True,
        size_vertical=half_width / 80,
        color=INK,
        fontproperties={"size": size},
    )
    ax.add_artist(bar)
    label = f"{length:g} {unit or ('unit' if length == 1 else 'units')}"
    text = ax.annotate(
        label,
        (length / per_unit / (2 * half_width), 0),
        xycoords="axes fraction",
        xytext=(0.9 * size, 0.15 * size),
        textcoords="offset points",
        va="bottom",
        fontsize=size,
        color=INK,
    )
    return [bar, text]
