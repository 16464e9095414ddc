"""Figures 8 and 9: the pattern's extent L_t, and the exponent α of its growth."""

from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import SubFigure
from matplotlib.patches import Circle
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from ellicell.drawing.cells import view_of
from ellicell.drawing.panels import (
    bands,
    box_of,
    case,
    letter,
    log_axis_with_zero,
    named,
    page,
    parts,
    points,
    strip,
)
from ellicell.drawing.style import GREY, INK, PALETTE
from ellicell.jobs.script import Output, run
from scripts.figures.bars import BARS, errors

WINDOW = "#eeeeee"  # shades the steps to which the power law is fitted


def series_with_extent(part: SubFigure, rows: pd.DataFrame, both: pd.DataFrame) -> None:
    """Draw a row of snapshots with L_t marked: as a circle with a supply, and else as a line.

    Its scale fits `both` rows.
    """
    supply = rows.start.iloc[0] == "supply"
    view = view_of([both], box_of(both), circle=both.extent.max() if supply else 0)
    for ax, cells in strip(part, rows, "step", "$t$", view):
        extent = cells.extent.iloc[0]
        if supply:
            ax.add_patch(Circle((0, 0), extent, fill=False, color=PALETTE[1], lw=0.8))
        else:
            ends = cells[cells.farthest == 1]
            ax.plot(ends.x, ends.y, color=PALETTE[1], lw=0.8)
        ax.set_title(f"{ax.get_title()}, $L_t$ = {extent:.0f}")


def plain_ticks(axis: Axis, most: int) -> None:
    """Put round ticks on a log axis: at 1, 2 and 5 over a wide range, else evenly spaced."""
    low, high = axis.get_view_interval()
    if high > 10 * low:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    else:
        axis.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10]))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_locator(NullLocator())


def log_log_panels(whole: Axes, window: Axes, growth: pd.DataFrame, fitted: pd.DataFrame) -> None:
    """Draw L_t on log-log axes in `whole`, and its fitted part with the fits in `window`."""
    growth = growth[(growth["at"] > 0) & (growth.value > 0)]
    whole.set(xlabel="$t$", ylabel="$L_t$")
    window.set(xlabel="$t$", ylabel="$L_t$", facecolor=WINDOW)
    if growth.empty:  # a single cell that never moves
        return
    bands(whole, growth, "name", legend=False)
    whole.axvspan(fitted["at"].min(), fitted["at"].max(), color=WINDOW, zorder=0)
    whole.set(xscale="log", yscale="log")
    plain_ticks(whole.yaxis, 6)

    late = growth[growth["at"] >= fitted["at"].min()]
    late = late[late["at"].isin(late["at"].unique()[::-5])]
    for colour, (name, seen) in zip(PALETTE, late.groupby("name", sort=False), strict=False):
        line = fitted[fitted.name == name]
        window.plot(line["at"], line.value, color=colour, lw=0.7)
        window.plot(seen["at"], seen.value, "o", color=colour, ms=2.4, mew=0)
    window.set(xscale="log", yscale="log")
    plain_ticks(window.xaxis, 4)
    plain_ticks(window.yaxis, 7)


def in_black(ax: Axes, rows: pd.DataFrame) -> None:
    """Plot means against f_p, in black or grey for each shape, since colours stand for f_p."""
    for k, (shape, curve) in enumerate(list(rows.groupby("oblateness"))[::-1]):
        points(ax, curve.rotation, curve, k, color=GREY if k else INK, label=f"$f$ = {shape}")
    log_axis_with_zero(ax, rows.rotation)


def main(png: Output, pdf: Output, numbers: Path, cells: Path, small_print: str) -> None:
    table, drawn = pd.read_csv(numbers), pd.read_csv(cells)
    table = table.sort_values("rotation", kind="stable")
    table["name"] = named(table, "rotation", "$f_p$")
    growth, exponents = table[table.panel == "c"], table[table.panel == "f"]
    with page(png, pdf, small_print, 7.7) as figure:
        *strips, middle, bottom = parts(figure, [1, 1, 1.1, 1.2])
        for part, panel in zip(strips, "ab", strict=True):
            letter(part, panel, case(drawn[drawn.panel == panel]))
            series_with_extent(part, drawn[drawn.panel == panel], drawn)
        c, d = middle.subplots(1, 2)
        e, window, f = bottom.subplots(1, 3, width_ratios=[1, 0.9, 1.35])
        bands(c, growth, "name")
        c.set(xlabel="$t$", ylabel="$L_t$")
        c.legend(loc="center left", bbox_to_anchor=(1, 0.5), handlelength=1.2)
        finals = table[table.panel == "d"]
        if finals.start.iloc[0] == "supply":
            in_black(d, finals)
        else:  # as in the paper
            d.bar(finals.rotation.map("{:g}".format), finals.value, yerr=errors(finals), **BARS)
            d.tick_params("x", labelrotation=90)
        d.set(xlabel="$f_p$", ylabel=f"$L_{{{growth['at'].max():.0f}}}$")
        log_log_panels(e, window, growth, table[table.panel == "e"])
        window.set_title("grey part, with fitted lines", loc="left")
        in_black(f, exponents)
        f.set(xlabel="$f_p$", ylabel=r"exponent $\alpha$")
        f.legend()
        for ax, panel in zip((c, d, e), "cde", strict=True):
            letter(ax, panel, f"$f$ = {growth.oblateness.iloc[0]:g}")
        letter(f, "f", r"$L_t \propto t^{\alpha}$")


if __name__ == "__main__":
    run(main)
