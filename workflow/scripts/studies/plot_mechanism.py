"""Draw the figures of the study `mechanism`: other repulsions, smaller steps, and two limits."""

from fractions import Fraction
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure, SubFigure

from ellicell.drawing.cells import view_of
from ellicell.drawing.panels import against_rotation, letter, page, parts, points, snapshot
from ellicell.jobs.script import Output, run

ORDERS = {"before_move": "forces first, as printed", "after_move": "move first, as ours"}
REPULSIONS = {
    "model": "the model",
    "potential": "a potential",
    "stronger potential": "a stronger one",
    "stronger potential, noise": "that, with noise",
}
PUSHES = {0: "along the centres", 1: "a potential"}  # by the sideways share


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


def sideways_curve(part: SubFigure, table: pd.DataFrame) -> None:
    """Plot the extent against the sideways share of the push."""
    rows = table[(table.repulsion == "potential") & (table.measure == "extent")]
    points(ax := part.subplots(), rows.sideways, rows)
    ax.set(xlabel=r"sideways share $\sigma$", ylabel="extent", ylim=(0, None))


def directions(part: SubFigure, drawn: pd.DataFrame) -> None:
    """Show the final pattern for each direction of the push."""
    runs = drawn.groupby(["repulsion", "sideways"], sort=False)
    for ax, ((name, _), cells) in zip(
        part.subplots(1, len(runs), squeeze=False)[0], runs, strict=True
    ):
        snapshot(ax, cells)
        share = cells.sideways.iloc[0]
        title = PUSHES.get(share, "") + "\n" + rf"$\sigma$ = {share:g}"
        ax.set_title("a fixed push\nalong the normal" if name == "fixed push" else title)


def lifetime(part: SubFigure, table: pd.DataFrame, drawn: pd.DataFrame) -> None:
    """Show the shortest and the longest run, and plot the meshes and the cluster against time."""
    runs = drawn.groupby("time")
    *pictures, meshes, cluster = part.subplots(1, len(runs) + 2)
    for ax, (time, cells) in zip(pictures, runs, strict=True):
        snapshot(ax, cells)
        ax.set_title(f"$t$ = {time:g}")
    for ax, measure in (meshes, "meshes"), (cluster, "largest_cluster"):
        rows = table[table.measure == measure]
        points(ax, rows.time, rows)
        ax.set(xscale="log", xlabel="$t$", title=measure.replace("_", " "), ylim=(0, None))


def main(
    png: Output,
    pdf: Output,
    steps_png: Output,
    steps_pdf: Output,
    limits_png: Output,
    limits_pdf: Output,
    numbers: Path,
    cells: Path,
    small_print: str,
    controls_print: str,
) -> None:
    """`controls_print` is the small print of the first figure, whose runs have fewer replicates."""
    table, drawn = (
        dict(list(pd.read_csv(path, low_memory=False).groupby("part"))) for path in (numbers, cells)
    )
    with page(png, pdf, controls_print, 3.7) as figure:
        top, c = parts(figure, [1, 1.1])
        a, b = top.subfigures(1, 2, squeeze=False, width_ratios=[3.5, 1.2]).flat
        letter(a, "a", f"Cells that turn, $f_p$ = {drawn['drive'].rotation.iloc[0]:g}")
        potentials(a, drawn["drive"])
        letter(b, "b", "No turn")
        sideways_curve(b, table["direction"])
        letter(c, "c", "The direction of the push, with no turn")
        directions(c, drawn["direction"])
    with page(steps_png, steps_pdf, small_print, 2.2) as figure:
        time_steps(figure, table["time_step"], drawn["time_step"])
    with page(limits_png, limits_pdf, small_print, 1.8) as figure:
        a, b = figure.subfigures(1, 2, squeeze=False, width_ratios=[1.9, 1]).flat
        letter(a, "a", "Longer runs")
        lifetime(a, table["lifetime"], drawn["lifetime"])
        letter(b, "b", "Boundary points, with a supply")
        supplied = table["sample_points"].query("start == 'supply'")
        against_rotation(ax := b.subplots(), supplied, "extent", "sample_points", "$D$")
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), handlelength=1, borderaxespad=0)


if __name__ == "__main__":
    run(main)
