"""Figures 2, 4 and 5: snapshots of round and of elongated cells through a run."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import SubFigure
from matplotlib.patches import Rectangle

from ellicell.drawing.cells import view_of
from ellicell.drawing.panels import box_of, case, letter, page, parts, strip
from ellicell.drawing.style import PALETTE
from ellicell.jobs.script import Output, run


def directions(part: SubFigure, rows: pd.DataFrame) -> None:
    """Plot the direction of each run's line of cells against time."""
    letter(part, "c", "The direction of the line, in the second half of several runs like (b)")
    ax = part.subplots()
    for replicate, own in rows.groupby("replicate"):
        is_shown = replicate == 0
        label = "0, as in (b)" if is_shown else str(replicate)
        ax.plot(own["at"], own.value, lw=2 if is_shown else 0.9, label=label)
    ax.set(xlabel="$t$", ylabel="turned by (degrees)", xmargin=0)
    ax.legend(title="replicate", loc="center left", bbox_to_anchor=(1, 0.5), labelspacing=0.2)


def main(
    png: Output,
    pdf: Output,
    cells: Path,
    small_print: str,
    close_up: bool = False,
    numbers: Path | None = None,
) -> None:
    """Draw a row of snapshots for each run, and perhaps a third row.

    `close_up` adds run (b) on the scale of run (a), and `numbers` has the directions of figure 2.
    """
    drawn = pd.read_csv(cells)
    a, b = (drawn[drawn.panel == panel] for panel in "ab")
    lines = 3 if close_up or numbers else 2
    with page(png, pdf, small_print, 0.25 + 1.75 * lines) as figure:
        top, middle, *bottom = parts(figure, [1] * lines)
        letter(top, "a", case(a))
        strip(top, a, "step", "$t$")
        letter(middle, "b", case(b))
        whole = strip(middle, b, "step", "$t$")
        if numbers:
            directions(bottom[0], pd.read_csv(numbers))
        if close_up:
            x, y, half = view = view_of([a], box_of(a))
            bottom[0].suptitle("The squares in (b), on the scale of (a)", x=0.006, ha="left")
            strip(bottom[0], b, "step", "$t$", view)
            for ax, _ in whole:
                square = (x - half, y - half), 2 * half, 2 * half
                ax.add_patch(Rectangle(*square, fill=False, color=PALETTE[1], lw=0.5))


if __name__ == "__main__":
    run(main)
