"""Figure 11: cells coloured by when they were supplied."""

from pathlib import Path

import pandas as pd

from ellicell.drawing.cells import View
from ellicell.drawing.panels import (
    close_up,
    colour_key,
    densities,
    letter,
    mixing_title,
    page,
    parts,
    snapshot,
)
from ellicell.jobs.script import Output, run


def main(png: Output, pdf: Output, numbers: Path, cells: Path, small_print: str) -> None:
    table, drawn = pd.read_csv(numbers), pd.read_csv(cells)
    with page(png, pdf, small_print, 5.9) as figure:
        top, bottom, key = parts(figure, [1.15, 2.25, 0.12])
        a, b, c = top.subfigures(1, 3, squeeze=False, width_ratios=[1, 2.7, 2.7]).flat
        d, close, e = bottom.subfigures(1, 3, squeeze=False).flat
        colour_key(key, "Quarter of the supply:", ("first", "second", "third", "last"))
        for part, panel in zip((a, b, c, d, e), "abcde", strict=True):
            rows, shown = table[table.panel == panel], drawn[drawn.panel == panel]
            letter(part, panel, mixing_title(rows, shown))
            if panel == "a":
                snapshot(part.subplots(), shown, View(0, 0, 5 * shown.a.max()), coloured=True)
                continue
            if panel in "bc":
                ax, curves = part.subplots(1, 2)
            else:
                ax, curves = part.subplots(2, height_ratios=[2, 1])
            snapshot(ax, shown, coloured=True)
            densities(curves, rows[rows.measure == "radius_density"])
            curves.set(xlabel="distance", ylabel="density", xlim=(0, None), ylim=(0, None))
            if panel == "d":
                close.suptitle("The square in (d), enlarged\n", x=0.006, ha="left")
                close_up(close.subplots(), ax, shown)


if __name__ == "__main__":
    run(main)
