"""Figure 12: the density of the distances between all pairs of cells."""

from pathlib import Path

import pandas as pd

from ellicell.drawing.panels import bands, letter, named, page
from ellicell.jobs.script import Output, run


def main(png: Output, pdf: Output, numbers: Path, small_print: str) -> None:
    table = pd.read_csv(numbers)
    table["shape"] = named(table, "oblateness", "$f$")
    table["turn"] = named(table, "rotation", "$f_p$")
    half = (table.high - table.low) / 2  # too narrow to see around the curves
    widths = table.assign(value=half, low=half, high=half)
    with page(png, pdf, small_print, 3.3) as figure:
        axes = figure.subplots(2, 2, sharex=True, sharey="row", height_ratios=[2.5, 1])
        for (ax, below), panel, start in zip(axes.T, "ab", ("random start", "supply"), strict=True):
            bands(ax, table[table.panel == panel], "shape", style="turn", legend=panel == "b")
            bands(below, widths[widths.panel == panel], "shape", style="turn", legend=False)
            letter(ax, panel, start)
            below.set(xlabel="distance between two cells")
        for ax, name in zip(axes[:, 0], ("probability density", "± 95 % interval"), strict=True):
            ax.set(ylabel=name, xlim=(0, None), ylim=(0, None))


if __name__ == "__main__":
    run(main)
