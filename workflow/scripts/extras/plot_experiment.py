"""An experiment's measures: curves for one swept parameter, heat maps for two."""

import math
from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes

from ellicell.drawing.panels import log_axis_with_zero, page, points, value_name
from ellicell.drawing.style import PALETTE, WIDTH
from ellicell.jobs.script import Output, run

LOGARITHMIC = 30  # a sweep that spans more than this factor gets a logarithmic axis


def curve(ax: Axes, rows: pd.DataFrame, swept: str, observed: pd.Series | None) -> None:
    numeric = pd.api.types.is_numeric_dtype(rows[swept]) and rows[swept].notna().all()
    rows = rows.sort_values(swept, kind="stable") if numeric else rows
    x = rows[swept] if numeric else rows[swept].map(value_name)
    points(ax, x, rows, ls="-" if numeric else "", label="simulated")
    if numeric and x.max() > LOGARITHMIC * x[x > 0].min():
        log_axis_with_zero(ax, x)
    ax.set_xlabel(swept)
    if observed is not None:
        for k, value in enumerate(observed):
            ax.axhline(
                value, color=PALETTE[1], lw=0.8, ls="--", label=None if k else "observed masks"
            )


def heat_map(ax: Axes, rows: pd.DataFrame, swept: list[str]) -> None:
    import seaborn as sns  # which takes longer than all the curves

    grid = rows.pivot(index=swept[0], columns=swept[1], values="value").iloc[::-1]
    grid = grid.rename(index=value_name, columns=value_name)
    limits = {} if grid.notna().any(axis=None) else {"vmin": 0, "vmax": 1}
    sns.heatmap(
        grid,
        ax=ax,
        cmap="viridis",
        annot=max(grid.shape) <= 8,
        fmt=".3g",
        annot_kws={"fontsize": 6},
        **limits,
    )
    ax.tick_params(axis="y", rotation=0)


def main(
    png: Output,
    pdf: Output,
    numbers: Path,
    small_print: str,
    swept: list[str],
    labels: dict[str, str],
    observed: Path | None = None,
) -> None:
    table = pd.read_csv(numbers, converters={"measure": str})
    masks = pd.read_csv(observed) if observed else None
    if "note" in table:
        small_print += f" Points without bars have {table.note.dropna().iloc[0]}."
    panels = []
    for measure in table.measure.unique():
        rows, title = table[table.measure == measure], labels.get(measure, measure)
        if measure == "winding" and measure in labels:
            windows = rows.groupby("at")
            panels += [(measure, f"{title}, $T_0$ = {at:g}", part) for at, part in windows]
        else:
            panels.append((measure, title, rows))
    columns = min(len(panels), 2 if len(swept) == 2 or len(panels) == 4 else 3)
    lines = math.ceil(len(panels) / columns)
    with page(
        png,
        pdf,
        small_print,
        0.2 + (2.9 if len(swept) == 2 else 2.4) * lines,
        width=WIDTH if columns > 1 else 4.6,
    ) as figure:
        for k, (measure, title, rows) in enumerate(panels):
            ax = figure.add_subplot(lines, columns, k + 1)
            if len(swept) == 1:
                curve(ax, rows, swept[0], None if masks is None else masks[measure])
                ax.set_ylabel(title)
            else:
                heat_map(ax, rows, swept)
                ax.set_title(
                    title + (f" (observed: {rows.observed.iloc[0]:.3g})" if observed else "")
                )
        if observed and len(swept) == 1:
            figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=2)


if __name__ == "__main__":
    run(main)
