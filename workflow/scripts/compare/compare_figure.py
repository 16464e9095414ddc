"""Any figure beside the reference's: curves on the same axes, snapshots in pairs."""

import math
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.lines import Line2D

from ellicell.analysis.rows import write_csv
from ellicell.drawing.cells import view_of
from ellicell.drawing.panels import box_of, letter, log_axis_with_zero, page, parts, snapshot
from ellicell.drawing.style import GREY, INK, PALETTE, WIDTH
from ellicell.jobs.script import Output, run
from ellicell.measures.catalog import CURVES, MEASURES
from scripts.compare.pairing import SIDES, paired, radii, read_sides, snapshots_in, telling_labels

SYMBOLS = {"oblateness": "$f$", "rotation": "$f_p$"}
# What the column `at` holds.
ALONG = {"growth": "$t$", "direction": "$t$", "winding": "$T_0$", "distance_density": "distance"}
STYLES: dict[str, dict[str, Any]] = {
    "this run": {"ls": "-", "zorder": 3},
    "reference": {"ls": "--", "mfc": "white", "alpha": 0.75},
}
MOST_MARKERS, CURVES_ACROSS, SNAPSHOTS_ACROSS = 20, 3, 6


def name_of(labels: dict[str, Any], at: str) -> str:
    """Return the values of some labels as text. `at` is what the label of that name stands for."""
    symbols = SYMBOLS | {"at": at}
    return ", ".join(
        value if isinstance(value, str) else f"{symbols.get(name, name)} = {value:g}"
        for name, value in labels.items()
    )


def draw_means(ax: Axes, rows: pd.DataFrame) -> None:
    """Draw one measure of a panel along the label that has the most values, for both sides."""
    measure, labels = rows.measure.iloc[0], telling_labels(rows)
    x = max(labels, key=lambda label: rows[label].nunique(), default="panel")
    others, at = [each for each in labels if each != x], ALONG.get(measure, measure.split("_")[0])
    is_numeric = rows[x].dtype.kind in "if"
    rows = rows.assign(place=rows[x] if is_numeric else rows[x].factorize()[0])
    series = list(rows.groupby(others or ["panel"], sort=False))
    for k, (values, both) in enumerate(series):
        label = name_of(dict(zip(others, values, strict=False)), at)
        for side in SIDES:
            own = both[both.side == side].sort_values("place")
            colour = GREY if side == "reference" and not others else PALETTE[k % len(PALETTE)]
            style: dict[str, Any] = STYLES[side] | {"color": colour, "lw": 0.9}
            if rows[x].nunique() > MOST_MARKERS and x == "at":
                ax.plot(own.place, own.value, **style)
                ax.fill_between(own.place, own.low, own.high, color=colour, alpha=0.15, lw=0)
                continue
            if not is_numeric:  # side by side, and not joined
                shift = (2 * k + SIDES.index(side) + 0.5) / len(series) - 1
                own, style = own.assign(place=own.place + 0.25 * shift), style | {"ls": ""}
            lengths = [(own.value - own.low).clip(0), (own.high - own.value).clip(0)]
            ax.errorbar(own.place, own.value, lengths, marker="o", capsize=2, **style)
            alone = own[~own[x].isin(both[x][both.side != side])]
            ax.plot(alone.place, alone.value, "x", color=INK, ms=6, mew=0.6, zorder=4)
        if others:
            ax.plot([], [], color=PALETTE[k % len(PALETTE)], label=label)
    if not is_numeric:
        ax.set(xticks=range(rows[x].nunique()), xlim=(-0.5, rows[x].nunique() - 0.5))
        ax.set_xticklabels(rows[x].unique() if labels else [""])
    elif x == "rotation":
        log_axis_with_zero(ax, rows.rotation.drop_duplicates())
    known = (MEASURES | CURVES).get(measure)
    ax.set_ylabel(known.label if known else measure.replace("_", " "))
    ax.set_xlabel((SYMBOLS | {"at": at}).get(x, ""))
    letter(ax, rows.panel.iloc[0], "" if "start" in labels else rows.start.fillna("").iloc[0])
    if others and others != ["colour"]:  # those are the colours of the cells in the snapshots
        ax.legend()


def draw_pairs(
    part: SubFigure, pairs: list[tuple[dict[str, Any], pd.DataFrame]], across: int, coloured: bool
) -> None:
    """Draw each snapshot of this run above the reference's, at the same scale."""
    axes = part.subplots(2, across, squeeze=False)
    for ax in axes[:, len(pairs) :].flat:
        ax.set_visible(False)
    for column, (labels, both) in zip(axes.T, pairs, strict=False):
        both = both.reindex(columns=both.columns.union(["box"]))
        view = view_of([both], box_of(both) if both.box.notna().all() else 0)
        for ax, side in zip(column, SIDES, strict=True):
            if len(own := both[both.side == side]):
                snapshot(ax, own, view, coloured)
            else:
                ax.text(0.5, 0.5, "none", ha="center", va="center", color=GREY)
                ax.set(xticks=[], yticks=[], box_aspect=1, frame_on=False)
        panel, *_ = labels.values()
        letter(column[0], panel, name_of({n: labels[n] for n in list(labels)[1:]}, "$t$"))
    for ax, side in zip(axes[:, 0], SIDES, strict=True):
        ax.set_ylabel(side)


def main(png: Output, table: Output, tables: list[Path], reference: str, small_print: str) -> None:
    """`tables` are the figure's, and `reference` is the folder that has their copies."""
    means, cells = read_sides(tables, Path(reference))
    points = paired(pd.concat([means, radii(cells)], ignore_index=True))
    write_csv(table, points)
    curves = []
    if len(means):
        shown = means[means.measure != "fit"]  # which is a line to guide the eye
        shown = shown.reindex(columns=shown.columns.union(["start", "low", "high"]))
        curves = [rows for _, rows in shown.groupby(["measure", "panel"])]
        curves.sort(key=lambda rows: rows.low.isna().all())  # means first, and then single runs
    pairs = list(snapshots_in(cells))
    in_strip = math.ceil(len(pairs) / math.ceil(len(pairs) / SNAPSHOTS_ACROSS)) if pairs else 1
    strips = [pairs[k : k + in_strip] for k in range(0, len(pairs), in_strip)]
    across = 2 if len(curves) == 4 else min(len(curves), CURVES_ACROSS)
    lines = math.ceil(len(curves) / max(across, 1))
    heights = [0.3 + 2.4 * lines] * bool(curves) + [0.4 + 2 * WIDTH / (in_strip + 0.6)] * len(
        strips
    )
    with page(png, None, small_print, sum(heights) + 0.4, dpi=180) as figure:
        areas = parts(figure, heights)
        for k, rows in enumerate(curves):
            draw_means(areas[0].add_subplot(lines, across, k + 1), rows)
        if curves:
            key = [Line2D([], [], marker="o", color=INK, label=n, **STYLES[n]) for n in SIDES]
            if (points.side != "both").any():
                key.append(Line2D([], [], marker="x", ls="", color=INK, label="on one side only"))
            areas[0].legend(handles=key, loc="outside upper center", ncols=3)
        for area, strip in zip(areas[bool(curves) :], strips, strict=True):
            draw_pairs(area, strip, in_strip, coloured="colour" in means)


if __name__ == "__main__":
    run(main)
