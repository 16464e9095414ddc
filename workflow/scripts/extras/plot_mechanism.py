"""Why cords form: smaller time steps, a force with a potential, long runs, and D."""

from fractions import Fraction
from pathlib import Path

import pandas as pd
from matplotlib.figure import SubFigure

from ellicell.drawing.cells import view_of
from ellicell.drawing.panels import against_rotation, letter, page, parts, points, snapshot
from ellicell.jobs.script import Output, run

ORDERS = {"before_move": "forces first, as printed", "after_move": "move first, as ours"}


def time_steps(part: SubFigure, table: pd.DataFrame, drawn: pd.DataFrame) -> None:
    rounder, longer = table.oblateness.iloc[0], table.oblateness.iloc[-1]
    curves, pictures = part.subfigures(1, 2, squeeze=False, width_ratios=[3.4, 2]).flat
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
        ax.set_title(f"reach {reach:g}, forces first,\n$h$ = {Fraction(cells.h.iloc[0])}")


def drive(part: SubFigure, table: pd.DataFrame, drawn: pd.DataFrame) -> None:
    runs = drawn.groupby(["rotation", "repulsion"], sort=False)
    extents = table[table.measure == "extent"].itertuples()
    for ax, (_, cells), mean in zip(part.subplots(1, len(runs)), runs, extents, strict=True):
        snapshot(ax, cells)
        ax.set_title(f"{mean.repulsion}\n$f_p$ = {mean.rotation:g}")
        ax.set_xlabel(f"extent {mean.value:.0f} [{mean.low:.0f}, {mean.high:.0f}]", fontsize=7)


def lifetime(part: SubFigure, table: pd.DataFrame, drawn: pd.DataFrame) -> None:
    runs = drawn.groupby("time")
    *pictures, meshes, cluster = part.subplots(1, len(runs) + 2)
    for ax, (time, cells) in zip(pictures, runs, strict=True):
        snapshot(ax, cells)
        ax.set_title(f"$t$ = {time:g}")
    for ax, measure in (meshes, "meshes"), (cluster, "largest_cluster"):
        rows = table[table.measure == measure]
        points(ax, rows.time, rows)
        ax.set(xscale="log", xlabel="$t$", title=measure.replace("_", " "), ylim=(0, None))


def main(png: Output, pdf: Output, numbers: Path, cells: Path, small_print: str) -> None:
    table, drawn = (
        dict(list(pd.read_csv(path, low_memory=False).groupby("part"))) for path in (numbers, cells)
    )
    with page(png, pdf, small_print, 5.7) as figure:
        a, b, bottom = parts(figure, [1.2, 1, 1])
        c, d = bottom.subfigures(1, 2, squeeze=False, width_ratios=[1.9, 1]).flat
        letter(a, "a", "Smaller time steps")
        time_steps(a, table["time_step"], drawn["time_step"])
        control = table["drive"].iloc[0]
        letter(
            b,
            "b",
            f"Three repulsions ($h$ = {Fraction(control.h)}, {control.replicates} replicates)",
        )
        drive(b, table["drive"], drawn["drive"])
        letter(c, "c", "Longer runs")
        lifetime(c, table["lifetime"], drawn["lifetime"])
        letter(d, "d", "Boundary points, with a supply")
        supplied = table["sample_points"].query("start == 'supply'")
        against_rotation(ax := d.subplots(), supplied, "extent", "sample_points", "$D$")
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), handlelength=1, borderaxespad=0)


if __name__ == "__main__":
    run(main)
