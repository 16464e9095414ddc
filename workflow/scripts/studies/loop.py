"""A sketch of the two cells that gain energy by meeting side by side and parting end to end."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse, FancyArrowPatch

from ellicell.drawing.style import GREY, INK, PALETTE

BLUE, RED = PALETTE[:2]
STAGES = {
    "1. Cells meet side by side": "The push slows them\nover a short way.",
    "2. They slide into line": "At a fixed distance of the\ncentres, that costs nothing.",
    "3. They part end to end": "The push speeds them\nover a long way.",
}


def _stage(ax: Axes, a: float, b: float, start: complex, end: complex, bend: float = 0) -> None:
    """Draw a cell at the origin, and another that moves between two points, given as x + iy."""
    for centre, look in (
        (start, {"fc": "none", "ec": GREY, "ls": "--"}),
        (0j, {"fc": (BLUE, 0.25), "ec": INK}),
        (end, {"fc": (RED, 0.25), "ec": INK}),
    ):
        ax.add_patch(Ellipse((centre.real, centre.imag), 2 * a, 2 * b, lw=0.7, **look))
    ends = (start.real, start.imag), (end.real, end.imag)
    style: dict[str, Any] = {"arrowstyle": "-|>", "connectionstyle": f"arc3,rad={bend}"}
    ax.add_patch(FancyArrowPatch(*ends, color=RED, mutation_scale=7, shrinkA=0, shrinkB=0, **style))


def draw_loop(figure: Figure, a: float, b: float) -> None:
    """Draw the three stages, for cells with the semi-axes a and b."""
    near = 1.5 * b
    moves = (1.2j * a, 1j * near, 0), (1j * near, near, -0.4), (near, 2.05 * a, 0)
    axes = figure.subplots(1, 3)
    for ax, move, (title, words) in zip(axes, moves, STAGES.items(), strict=True):
        _stage(ax, a, b, *move)
        middle = move[1].real / 2
        ax.set(xlim=(middle - 2.1 * a, middle + 2.1 * a), ylim=(-2 * b, 1.2 * a + 2 * b))
        ax.set(xticks=[], yticks=[], frame_on=False, aspect="equal", title=title, xlabel=words)
