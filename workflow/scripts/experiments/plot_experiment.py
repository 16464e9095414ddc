"""An experiment's plot: curves for one swept parameter, heat maps for more, or time courses."""

import math
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from ellicell.drawing.panels import (
    case_names,
    literal,
    log_axis_with_zero,
    page,
    points,
    value_name,
)
from ellicell.drawing.style import PALETTE, WIDTH
from ellicell.experiments.columns import ALIKE, read_table
from ellicell.experiments.plan import evenly_spaced
from ellicell.jobs.script import Output, run

LOGARITHMIC = 30  # a sweep that spans more than this factor gets a logarithmic axis
MOST_CASES = 24  # combinations of the third and further parameters, each of which gets a panel


def label(value: object) -> str:
    return literal(value_name(value)) or "unset"


def is_numeric(values: pd.Series) -> bool:
    return values.dtype.kind in "iuf" and bool(values.notna().all())


def curve(ax: Axes, rows: pd.DataFrame, swept: str, observed: pd.Series | None) -> None:
    """Draw the means against the swept values, and a line for each observed mask."""
    numeric = is_numeric(rows[swept])
    rows = rows.sort_values(swept, kind="stable") if numeric else rows
    x = rows[swept] if numeric else rows[swept].map(label)
    points(ax, x, rows, ls="-" if numeric else "", label="simulated")
    if numeric and x.max() > LOGARITHMIC * x[x > 0].min():
        log_axis_with_zero(ax, x)
    ax.set_xlabel(literal(swept))
    if observed is not None:
        for k, value in enumerate(observed):
            ax.axhline(
                value, color=PALETTE[1], lw=0.8, ls="--", label=None if k else "observed masks"
            )


def rounded(value: float) -> str:
    """Return a number with three digits, or with all before the point if it has up to six."""
    return f"{value:.0f}" if 999.5 <= abs(value) < 1e6 else f"{value:.3g}"


def heat_map(ax: Axes, rows: pd.DataFrame, swept: list[str], scale: pd.Series) -> None:
    """Draw the means over two parameters, with their numbers if there is room.

    The colours span the values in `scale`, so that the panels of one measure can be compared.
    """
    import seaborn as sns  # which takes longer than all the curves

    rows = rows.assign(**{n: rows[n].map(value_name) for n in swept if rows[n].dtype == object})
    grid = rows.pivot(index=swept[0], columns=swept[1], values="value").iloc[::-1]
    grid = grid.rename(index=label, columns=label)
    limits = {"vmin": scale.min(), "vmax": scale.max()} if scale.count() else {"vmin": 0, "vmax": 1}
    numbers = grid.map(rounded) if max(grid.shape) <= 8 else False
    sns.heatmap(
        grid, ax=ax, cmap="viridis", annot=numbers, fmt="", annot_kws={"fontsize": 6}, **limits
    )
    ax.tick_params(axis="y", rotation=0)


def time_course(ax: Axes, rows: pd.DataFrame, swept: list[str]) -> None:
    """Draw a curve with its band per point, coloured by one parameter and dashes by a second."""
    import seaborn as sns

    texts = [rows[name].map(label).rename(literal(name)) for name in swept]
    values = list(texts[0].unique())
    most_apart = 3 if is_numeric(rows[swept[0]]) else len(PALETTE)
    colours = sns.color_palette(PALETTE if len(values) <= most_apart else "crest", len(values))
    palette = dict(zip(values, colours, strict=True))
    style = texts[1] if len(swept) == 2 else None
    sns.lineplot(
        x=rows.step, y=rows.value, hue=texts[0], style=style, palette=palette, errorbar=None, ax=ax
    )
    for point, course in rows.groupby(texts):
        colour = palette[point[0]]
        ax.fill_between(course.step, course.low, course.high, color=colour, alpha=0.2, lw=0)
    if legend := ax.get_legend():  # one for all the panels is enough
        legend.remove()


def panels_of(table: pd.DataFrame, labels: dict[str, str]) -> list[tuple[str, str, pd.DataFrame]]:
    """Return each measure with its title and its rows. The winding number has one for each T_0."""
    panels = []
    for measure in table.measure.unique():
        rows = table[table.measure == measure]
        title = labels.get(measure, literal(measure))
        if "step" in table:
            title = title.removeprefix("final ")
        if "at" in rows and rows["at"].notna().all():
            windows = rows.groupby("at")
            panels += [(measure, f"winding number, $T_0$ = {at:g}", part) for at, part in windows]
        elif measure.startswith("winding_") and measure in labels:
            panels.append((measure, f"{title}, $T_0$ = {measure.removeprefix('winding_')}", rows))
        else:
            panels.append((measure, title, rows))
    return panels


def main(
    png: Output,
    pdf: Output,
    numbers: Path,
    small_print: str,
    swept: dict[str, list[Any]],
    labels: dict[str, str],
    observed: Path | None = None,
) -> None:
    table = read_table(numbers, swept)
    has_steps, names, further = "step" in table, list(swept)[:2], list(swept)[2:]
    is_map = len(names) == 2 and not has_steps
    masks = pd.read_csv(observed) if observed else None
    notes = table.note.dropna() if "note" in table else pd.Series(dtype=str)
    if notes.str.contains(ALIKE).any() and not is_map:
        small_print += f" Points without bars have {ALIKE}."
    if (table.replicates[table.value.notna()] < table.replicates.max()).any():
        small_print += " Some means are of fewer, as some runs gave no value: see the table."
    cases = case_names(table, further)
    shown = evenly_spaced(list(cases.unique()), MOST_CASES)
    if len(shown) < cases.nunique():
        small_print += f" Of {cases.nunique()} cases, {len(shown)} are shown: the table has all."
    panels = [(*panel, case) for panel in panels_of(table, labels) for case in shown]
    columns = min(len(panels), 2 if is_map or has_steps or len(panels) == 4 else 3)
    width = WIDTH if columns > 1 else 4.6
    if len(shown) > 1:  # a measure's cases stand side by side
        columns = min(len(shown), 4)
        width = WIDTH / 2 * columns
    lines = math.ceil(len(panels) / columns)
    with page(png, pdf, small_print, 0.2 + (2.9 if is_map else 2.4) * lines, width) as figure:
        for k, (measure, title, of_measure, case) in enumerate(panels):
            rows = of_measure[cases[of_measure.index] == case]
            first_case = figure.axes[k - k % len(shown)] if has_steps and k % len(shown) else None
            ax = figure.add_subplot(lines, columns, k + 1, sharey=first_case)
            if has_steps:
                time_course(ax, rows, names)
                ax.set(ylabel=title, title=case)
            elif len(names) == 1:
                curve(ax, rows, names[0], None if masks is None else masks[measure])
                ax.set_ylabel(title)
            else:
                heat_map(ax, rows, names, of_measure.value)
                title += f" (observed: {rows.observed.iloc[0]:.3g})" if observed else ""
                ax.set_title(f"{title}\n{case}".strip())
        if has_steps:
            heading = literal(names[0]) if len(names) == 1 else None
            handles, texts = ax.get_legend_handles_labels()
            across = math.ceil(len(texts) / 14 / lines)
            figure.legend(handles, texts, title=heading, loc="outside right upper", ncols=across)
        elif observed and len(swept) == 1:
            figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=2)


if __name__ == "__main__":
    run(main)
