"""Figure 1: a cell, the two forces and the turn, drawn from the model's own geometry."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Arc, Circle, Ellipse, Patch

from ellicell.drawing.panels import letter, page
from ellicell.drawing.style import GREY, INK, PALETTE
from ellicell.jobs.script import Output, run

BLUE, RED = PALETTE[:2]
BELOW: dict[str, Any] = {"loc": "center", "bbox_to_anchor": (0.5, -0.04), "borderpad": 0}


def arrow(ax: Axes, tail: complex, head: complex, colour: str = INK, **style: Any) -> None:
    """Draw an arrow between two points, which are given as x + iy."""
    props = {"arrowstyle": "-|>", "color": colour, "lw": 1, "shrinkA": 0, "shrinkB": 0} | style
    ax.annotate(
        "", (head.real, head.imag), (tail.real, tail.imag), arrowprops=props, annotation_clip=False
    )


def label(ax: Axes, place: complex, text: str, colour: str = INK) -> None:
    """Write text centred on a point, which is given as x + iy."""
    ax.text(place.real, place.imag, text, ha="center", va="center", color=colour, fontsize=8)


def outlines(ax: Axes, rows: pd.DataFrame, half_width: float, middle: complex = 0) -> list[complex]:
    """Draw a scene's cells in a view around `middle`, and return their centres as x + iy."""
    cells = rows.drop_duplicates("cell").to_dict("records")
    for cell in cells:
        shape = (cell["x"], cell["y"]), 2 * cell["a"], 2 * cell["b"]
        ax.add_patch(
            Ellipse(*shape, angle=np.degrees(cell["angle"]), fc=(PALETTE[5], 0.25), ec=INK, lw=0.7)
        )
    x, y = middle.real, middle.imag
    ax.set(
        xlim=(x - half_width, x + half_width),
        ylim=(y - 0.8 * half_width, y + 0.8 * half_width),
        aspect="equal",
    )
    ax.set_axis_off()
    return [complex(cell["x"], cell["y"]) for cell in cells]


def one_cell(ax: Axes, rows: pd.DataFrame) -> None:
    """Draw one cell with its boundary points, semi-axes, angle and velocity."""
    a, b, angle = rows[["a", "b", "angle"]].iloc[0]
    along = np.exp(1j * angle)
    outlines(ax, rows, 1.3 * a)
    ax.plot(rows.point_x, rows.point_y, "o", color=BLUE, label=f"$D$ = {len(rows)} boundary points")
    for end in a * along, 1j * b * along:
        ax.plot([0, end.real], [0, end.imag], color=INK, lw=0.8)
    label(ax, (0.5 * a + 1j * (b + 0.1 * a)) * along, "$a$")
    label(ax, 1j * (b + 0.14 * a) * along, "$b$")
    ax.plot([0, 1.1 * a], [0, 0], color=GREY, lw=0.6, ls="--")
    ax.add_patch(Arc((0, 0), 1.5 * a, 1.5 * a, theta2=np.degrees(angle), color=GREY, lw=0.6))
    label(ax, 0.85 * a * np.exp(0.3j * angle), r"$\psi$")
    arrow(ax, 0, 0.35 * a - 0.5j * a, RED)
    label(ax, 0.43 * a - 0.55j * a, r"$\mathbf{v}$", RED)
    ax.legend(**BELOW, handletextpad=0.1)


def attraction(ax: Axes, rows: pd.DataFrame) -> None:
    """Draw two cells that attract each other, and the circle of radius R_a around the first."""
    a, radius = rows[["a", "radius"]].iloc[0]
    i, j = outlines(ax, rows, 1.3 * max(radius, 2 * a))
    ax.add_patch(Circle((0, 0), radius, fill=False, color=GREY, ls="--", lw=0.7))
    arrow(ax, 0, radius * np.exp(3.8j), GREY, lw=0.7)
    label(ax, 0.62 * radius * np.exp(4.2j), "$R_a$", GREY)
    for own, other in (i, j), (j, i):
        arrow(ax, own, own + 0.38 * (other - own), BLUE)
    label(ax, (j - i) * (0.45 + 0.27j), "$f_a$", BLUE)


def repulsion(ax: Axes, rows: pd.DataFrame) -> None:
    """Draw two overlapping cells that repel each other, and mark their covered points."""
    a = rows.a.iloc[0]
    i, j = outlines(ax, rows, 1.55 * a, complex(rows.x.mean(), rows.y.mean()))
    covered = rows[rows.covered == 1]
    ax.plot(rows.point_x, rows.point_y, "o", color=BLUE, ms=2)
    ax.plot(
        covered.point_x, covered.point_y, "o", color=RED, ms=4, label="point inside the other cell"
    )
    for own, other in (i, j), (j, i):
        away = (own - other) / abs(own - other)
        arrow(ax, own, own + 1.05 * a * away, RED)
        label(ax, own + a * away * (1.15 + 0.1j), "$f_r$", RED)
    ax.legend(**BELOW, handletextpad=0.1)


def turn(ax: Axes, rows: pd.DataFrame) -> None:
    """Draw which way, and how strongly, each boundary point turns its cell when it is covered."""
    a, b = rows[["a", "b"]].iloc[0]
    outlines(ax, rows, 1.3 * a)
    for end in 1.25 * a, 0.9j * a:
        arrow(ax, -end, end, GREY, lw=0.5, mutation_scale=6)
    # θ is the angle on the circle from which the ellipse is squeezed: P = (a cos θ, b sin θ).
    k = max(1, len(rows) // 8)
    theta, point = 2 * np.pi * k / len(rows), complex(rows.point_x.iloc[k], rows.point_y.iloc[k])
    ax.add_patch(Arc((0, 0), 2 * a, 2 * a, theta2=90, color=GREY, lw=0.5, ls=":"))
    ax.plot([0, point.real, point.real], [0, a * np.sin(theta), point.imag], color=INK, lw=0.5)
    label(ax, 0.33 * a * np.exp(0.35j * theta), r"$\theta$")
    label(ax, point + 0.11 * a * (1 + 1j), "$P$")
    for x, y, strength in rows[["point_x", "point_y", "turn"]].to_numpy():
        colour = GREY if strength == 0 else RED if strength > 0 else BLUE
        ax.plot(x, y, "o", color=colour, ms=2.5 + 2.5 * abs(strength))
    for side, height in (1, -1), (-1, 1), (-1, -1):
        sign, colour = ("−", BLUE) if side * height > 0 else ("+", RED)
        tail = side * 0.85 * a + 1j * height * (0.7 * b + 0.4 * a)
        arrow(
            ax,
            tail,
            tail + side * 0.12 * a - 0.35j * height * a,
            colour,
            connectionstyle=f"arc3,rad={-0.25 * side * height}",
        )
        label(ax, side * 0.5 * a + 1j * height * (b + 0.17 * a), sign, colour)
    names = "anticlockwise", "clockwise"
    ax.legend(
        handles=[Patch(color=c, label=n) for c, n in zip((RED, BLUE), names, strict=True)],
        **BELOW,
        ncols=2,
        handlelength=0.8,
        handletextpad=0.3,
        columnspacing=0.7,
    )


def main(png: Output, pdf: Output, points: Path, small_print: str) -> None:
    table = pd.read_csv(points)
    with page(png, pdf, small_print, 2.0) as figure:
        a, b, c = figure.subfigures(1, 3, squeeze=False, width_ratios=[1, 2, 1.05])[0]
        axes = a.subplots(), *b.subplots(1, 2), c.subplots()
        scenes = {"cell": one_cell, "attraction": attraction, "repulsion": repulsion, "turn": turn}
        for ax, (scene, draw) in zip(axes, scenes.items(), strict=True):
            draw(ax, table[table.scene == scene])
        letter(a, "a", f"a cell with $f$ = {1 - table.b.iloc[0] / table.a.iloc[0]:.3g}")
        letter(b, "b", "attraction within $R_a$, and repulsion in contact")
        letter(c, "c", r"turn by $P$, $-f_p \sin 2\theta$")


if __name__ == "__main__":
    run(main)
