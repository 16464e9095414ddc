"""Figure 13: whether the boundary matters. Panel (d) is not in the paper."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ellicell.drawing.panels import box_of, case, letter, page, parts, snapshot
from ellicell.jobs.script import Output, run
from scripts.figures.bars import BARS, errors


def by_boundary(ax: Axes, rows: pd.DataFrame) -> None:
    """Plot the mean dimension for each boundary and start.

    The legend gives the share of each start's runs that met the box, as a range if it differs
    between the periodic box and the walled one.
    """
    names = {}
    for start, shares in rows[rows.measure == "touched"].groupby("start").value:
        limits = dict.fromkeys(f"{100 * share:.0f}" for share in sorted(shares))
        names[start] = f"{start}: {' to '.join(limits)} % met the box"
    means = rows[rows.measure == "dimension"]
    boundaries = list(means.boundary.unique())
    for k, (start, own) in enumerate(means.groupby("start")):
        style: dict[str, Any] = BARS | {"color": ("#555555", "#bbbbbb")[k]}
        places = own.boundary.map(boundaries.index) + 0.35 * (k - 0.5)
        ax.bar(places, own.value, 0.35, yerr=errors(own), label=names[start], **style)
    ax.set_xticks(range(len(boundaries)), boundaries)
    ax.set(xlabel="boundary", ylabel="box-counting dimension")
    ax.legend(loc="upper left", handlelength=1, handletextpad=0.4, borderaxespad=0.1)


def boxed_runs(axes: list[Axes], cells: pd.DataFrame) -> bool:
    """Draw the periodic and the walled run, and return whether they are the same."""
    runs = cells.groupby("boundary")
    for ax, (boundary, rows) in zip(axes, runs, strict=True):
        snapshot(ax, rows)
        ax.set_title(f"{boundary}, box ±{box_of(rows):g}")
    periodic, walled = (rows[["x", "y"]].to_numpy() for _, rows in runs)
    return np.array_equal(periodic, walled)


def main(png: Output, pdf: Output, numbers: Path, cells: Path, small_print: str) -> None:
    table, drawn = pd.read_csv(numbers), pd.read_csv(cells)
    with page(png, pdf, small_print, 5.2) as figure:
        top, bottom = parts(figure, [1, 1])
        top.suptitle(f"{case(drawn)}, $t$ = {drawn.step.iloc[0]}", x=0.006, ha="left")
        letter(bottom, "d", "The same in a second box (ours, not in the paper)")
        upper, lower = (part.subplots(1, 3, width_ratios=[1, 1, 1.05]) for part in (top, bottom))
        for axes, shown, panel in (upper, ["a", "b"], "c"), (lower, ["d"], "d"):
            if boxed_runs(axes[:2], drawn[drawn.panel.isin(shown)]):
                axes[1].set_xlabel("The same run: no cell met the box.", fontsize=7)
            by_boundary(axes[2], table[table.panel == panel])
        for ax, panel in zip(upper, "abc", strict=True):
            letter(ax, panel)
        dimensions = table[table.measure == "dimension"].value
        base = 1 if dimensions.min() > 1 else 0  # that of a line, or else of a point
        for ax in upper[2], lower[2]:
            ax.set_ylim(base, base + 1.3 * (dimensions.max() - base))  # with room for the legend


if __name__ == "__main__":
    run(main)
