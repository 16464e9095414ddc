"""An experiment's sheet of snapshots, on one scale and laid out like its plot."""

from pathlib import Path
from typing import Any

from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.patches import Patch

from ellicell.drawing.cells import view_of
from ellicell.drawing.panels import box_of, case_names, page, snapshot
from ellicell.drawing.style import PALETTE, SHEET_DPI
from ellicell.experiments.columns import read_table
from ellicell.jobs.script import Output, run

SIDE = 1.7  # inches


def main(
    png: Output,
    pdf: Output,
    cells: Path,
    small_print: str,
    swept: dict[str, list[Any]],
    colour: str | None = None,
) -> None:
    drawn = read_table(cells, swept)
    *others, last = swept
    lines, columns = case_names(drawn, others, "\n"), case_names(drawn, [last])
    down, across = list(lines.unique())[::-1], list(columns.unique())
    drawn = drawn.assign(box=drawn.box_half_width)
    mixed = "round" in drawn and not colour
    scale = ScalarMappable(Normalize(drawn.trait.min(), drawn.trait.max())) if colour else None
    height = (0.65 if mixed else 0.35) + SIDE * len(down)
    width = max(4, (1.3 if colour else 0.2) + SIDE * len(across))
    with page(png, pdf, small_print, height, width, SHEET_DPI) as figure:
        grid = figure.subplots(len(down), len(across), squeeze=False)
        view = view_of([drawn.dropna(subset="x")], box_of(drawn) if drawn.box.notna().all() else 0)
        if scale:  # first, since it widens a scale of one value
            figure.colorbar(scale, ax=grid, label=colour, shrink=0.8 / len(down) ** 0.5)
        for (line, column), rows in drawn.groupby([lines, columns]):
            snapshot(ax := grid[down.index(line), across.index(column)], rows, view)
            if scale:
                ax.collections[0].set_facecolor(scale.to_rgba(rows.trait.to_numpy()))
        for ax, value in zip(grid[0], across, strict=True):
            ax.set_title(value)
        for ax, value in zip(grid[:, 0], down, strict=True):
            ax.set_ylabel(value)
        if mixed:
            key = Patch(color=PALETTE[0], label="elongated"), Patch(color=PALETTE[3], label="round")
            figure.legend(handles=key, loc="outside upper center", ncols=2)


if __name__ == "__main__":
    run(main)
