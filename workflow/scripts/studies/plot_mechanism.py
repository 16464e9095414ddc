"""Draw the figures of the study `mechanism`: other repulsions, smaller steps, and two limits."""

from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure, SubFigure

from ellicell.drawing.cells import view_of
from ellicell.drawing.panels import against_rotation, letter, page, parts, points, snapshot
from ellicell.drawing.style import GREY
from ellicell.jobs.script import Output, run
from scripts.studies.loop import draw_loop

ORDERS = {"before_move": "forces first, as printed", "after_move": "move first, as ours"}
REPULSIONS = {
    "model": "the model",
    "potential": "a potential",
    "stronger potential": "a stronger one",
    "stronger potential, noise": "that, with noise",
}
PUSHES = {0: "along the centres", 1: "a potential"}  # by the sideways share
WRITTEN = -1, -0.5, 0, 0.25, 3  # the shares for which a plot has room
WORK = "work per cell and step"
EFFECTS = {"cord_length": "cord length", "cluster_span": "span of a cluster"}
CLOUD = "reach == 1.5 and contact == 'own' and forces == 'after_move'"  # our order alone


def time_steps(figure: Figure, table: pd.DataFrame, drawn: pd.DataFrame) -> None:
    """Plot three measures against the step in both orders, and show the finest step's patterns."""
    rounder, longer = table.oblateness.iloc[0], table.oblateness.iloc[-1]
    curves, pictures = figure.subfigures(1, 2, squeeze=False, width_ratios=[3.4, 2]).flat
    letter(curves, "a", "Both orders, with smaller steps")
    letter(pictures, "b", "The printed order, with small steps")
    shown = [
        (longer, "extent", "extent"),
        (longer, "largest_cluster", "largest cluster"),
        (rounder, "largest_cluster", "largest cluster"),
    ]
    for ax, (f, measure, name) in zip(curves.subplots(1, 3), shown, strict=True):
        own = table[(table.oblateness == f) & (table.measure == measure)]
        for k, (_, reading) in enumerate(own.groupby("reach", sort=False)):
            for forces, dashes in zip(ORDERS, ("--", "-"), strict=True):
                rows = reading[reading.forces == forces]
                label = f"reach {rows.reach.iloc[0]:g}, {ORDERS[forces]}"
                points(ax, rows.h, rows, k, ls=dashes, label=label)
        steps = table.h.unique()
        ax.set(xscale="log", xlabel="step $h$", title=f"{name}, $f$ = {f:g}", ylim=(0, None))
        ax.set_xticks(steps, [str(Fraction(h)) for h in steps])
        ax.minorticks_off()
        ax.invert_xaxis()
    curves.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    runs = (drawn := drawn[drawn.oblateness == longer]).groupby("reach", sort=False)
    for ax, (reach, cells) in zip(
        pictures.subplots(1, len(runs), squeeze=False)[0], runs, strict=True
    ):
        snapshot(ax, cells, view_of([drawn]))
        ax.set_title(f"reach {reach:g}, $h$ = {Fraction(cells.h.iloc[0])}")


def potentials(part: SubFigure, drawn: pd.DataFrame) -> None:
    """Show the final pattern of the model, and of each control that has a potential."""
    runs = drawn.groupby("repulsion", sort=False)
    for ax, (name, cells) in zip(part.subplots(1, len(runs)), runs, strict=True):
        snapshot(ax, cells)
        ax.set_title(REPULSIONS[str(name)])


def against_work(part: SubFigure, table: dict[Any, pd.DataFrame]) -> None:
    """Plot the work against the sideways share, and two measures of cords against the work."""
    tilted = table["direction"].query("repulsion == 'potential'")
    turning = table["drive"][table["drive"].rotation == table["drive"].rotation.iloc[0]]
    first, *others = part.subplots(1, 3)
    work = tilted[tilted.measure == "work"]
    points(first, work.sideways, work, label=r"the pushes of (b), some with their $\sigma$")
    first.set(xlabel=r"sideways share $\sigma$", ylabel=WORK, ylim=(0, None))
    for ax, (measure, name) in zip(others, EFFECTS.items(), strict=True):
        rows = tilted[tilted.measure == measure]
        points(ax, work.value, rows, ls="")
        for share, x, y in zip(work.sideways, work.value, rows.value, strict=True):
            if share in WRITTEN and np.isfinite(y):
                ax.annotate(f"${share:g}$", (x, y), (4, 4), textcoords="offset points", fontsize=7)
        for k, (repulsion, own) in enumerate(turning.groupby("repulsion", sort=False), 1):
            its_work, rows = own.value[own.measure == "work"], own[own.measure == measure]
            points(ax, its_work, rows, k, ls="", ms=4, label=f"(a) {REPULSIONS[str(repulsion)]}")
        cloud = table["changes"].query(f"{CLOUD} and measure == @measure")
        for value in cloud.value[cloud.oblateness == turning.oblateness.iloc[0]]:
            ax.axhline(value, color=GREY, lw=0.6, ls="--", label="a loose cloud")
        ax.set(xlabel=WORK, ylabel=name, ylim=(-0.04 * ax.get_ylim()[1], None), xmargin=0.12)
        ax.ticklabel_format(axis="x", scilimits=(0, 0), useMathText=True)
    first.ticklabel_format(axis="y", scilimits=(0, 0), useMathText=True)
    handles = first.get_legend_handles_labels()[0] + others[0].get_legend_handles_labels()[0]
    part.legend(handles=handles, loc="outside lower center", ncols=3)


def directions(part: SubFigure, drawn: pd.DataFrame) -> None:
    """Show the final pattern for each direction of the push."""
    runs = drawn.groupby(["repulsion", "sideways"], sort=False)
    for ax, ((name, _), cells) in zip(
        part.subplots(1, len(runs), squeeze=False)[0], runs, strict=True
    ):
        snapshot(ax, cells)
        share = cells.sideways.iloc[0]
        title = PUSHES.get(share, "") + "\n" + rf"$\sigma = {share:g}$"
        ax.set_title("a fixed push\nalong the normal" if name == "fixed push" else title)


def _plane(box: float) -> str:
    return "open plane" if np.isnan(box) else f"box ±{box:g}"


def last_patterns(part: SubFigure, drawn: pd.DataFrame) -> None:
    """Show the end of the longest run in each periodic box, and on the open plane."""
    runs = drawn.groupby("box", dropna=False)
    for ax, (_, cells) in zip(part.subplots(1, len(runs), squeeze=False)[0], runs, strict=True):
        snapshot(ax, cells)
        box, area = cells.box.iloc[0], np.pi * (cells.a * cells.b).sum()
        density = "" if np.isnan(box) else f"density {100 * area / (2 * box) ** 2:.0f} %"
        ax.set_title(f"{_plane(box)}\n{density}")


def lifetime(part: SubFigure, table: pd.DataFrame) -> None:
    """Plot the meshes and the largest cluster against time, for each box."""
    for ax, measure in zip(part.subplots(1, 2), ("meshes", "largest_cluster"), strict=True):
        for k, (_, rows) in enumerate(table[table.measure == measure].groupby("box", dropna=False)):
            points(ax, rows.time, rows, k, label=_plane(rows.box.iloc[0]))
        ax.set(xscale="log", xlabel="$t$", ylabel=measure.replace("_", " "), ylim=(0, None))
    ax.legend(loc="lower left", labelspacing=0.2)


def main(
    png: Output,
    pdf: Output,
    steps_png: Output,
    steps_pdf: Output,
    limits_png: Output,
    limits_pdf: Output,
    loop_png: Output,
    numbers: Path,
    cells: Path,
    small_print: str,
    controls_print: str,
) -> None:
    """`controls_print` is the small print of the first figure, whose runs have fewer replicates."""
    table, drawn = (
        dict(list(pd.read_csv(path, low_memory=False).groupby("part"))) for path in (numbers, cells)
    )
    with page(png, pdf, controls_print, 6.3) as figure:
        a, b, c = parts(figure, [1.25, 1, 1.6])
        letter(a, "a", f"Cells that turn, $f_p$ = {drawn['drive'].rotation.iloc[0]:g}")
        potentials(a, drawn["drive"])
        letter(b, "b", "The direction of the push, with no turn")
        directions(b, drawn["direction"])
        letter(c, "c", "The work of the repulsion, and the cords")
        against_work(c, table)
    with page(loop_png, None, "", 1.5, width=5.6) as figure:
        draw_loop(figure, *drawn["drive"][["a", "b"]].iloc[0])
    with page(steps_png, steps_pdf, small_print, 2.2) as figure:
        time_steps(figure, table["time_step"], drawn["time_step"])
    with page(limits_png, limits_pdf, small_print, 4.1) as figure:
        a, bottom = parts(figure, [1, 1.15])
        b, c = bottom.subfigures(1, 2, squeeze=False, width_ratios=[1.7, 1]).flat
        letter(a, "a", f"At $t$ = {drawn['lifetime'].time.iloc[0]:g}")
        last_patterns(a, drawn["lifetime"])
        letter(b, "b", "The net against time")
        lifetime(b, table["lifetime"])
        letter(c, "c", "Boundary points, with a supply")
        supplied = table["sample_points"].query("start == 'supply'")
        against_rotation(ax := c.subplots(), supplied, "extent", "sample_points", "$D$")
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), handlelength=1, borderaxespad=0)


if __name__ == "__main__":
    run(main)
