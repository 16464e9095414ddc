"""The parts from which the workflow's figures are made.

`rows` is a table with a row per cell, or with a row per mean in the columns `value`, `low` and
`high`. Curves have their x in the column `at`.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, cast

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.patches import Patch, Rectangle
from matplotlib.rcsetup import cycler

from ellicell.drawing.cells import View, ellipses, scale_bar, set_view, view_of
from ellicell.drawing.style import DPI, GREY, MARKERS, PALETTE, WIDTH, SteadyLayout, save, styled
from ellicell.support.text import exact_text

_PAGE_STYLE: Any = {"axes.prop_cycle": cycler(color=PALETTE)}
_OPEN_MARKERS: dict[str, Any] = {"lw": 0.7, "ms": 2.6, "mew": 0.6, "mfc": "none"}
_BARS: dict[str, Any] = {"capsize": 2.5, "elinewidth": 0.6, "capthick": 0.6}
_DASHES = "-", "--", ":", "-."


@contextmanager
def page(
    png: Path,
    pdf: Path | None,
    small_print: str,
    height: float,
    width: float = WIDTH,
    dpi: float = DPI,
) -> Iterator[Figure]:
    """Yield a figure to draw on, then add `small_print` at its foot and save it as PNG and PDF."""
    with styled(), matplotlib.rc_context(_PAGE_STYLE):
        figure = Figure((width, height), layout=SteadyLayout())
        yield figure
        words = literal(small_print.strip())  # it may name a user's file
        figure.supxlabel(words, x=0.006, ha="left", fontsize=7, color=GREY, wrap=True)
        for path in filter(None, [png, pdf]):
            save(figure, path, dpi)
            figure.set_layout_engine("none")  # the PDF keeps the PNG's layout


def parts(figure: Figure, heights: Sequence[float], columns: int = 1) -> list[SubFigure]:
    """Divide a figure into rows of these relative heights."""
    grid = figure.subfigures(len(heights), columns, height_ratios=heights, squeeze=False)
    return list(grid.flat)


def letter(place: Axes | SubFigure, panel: str, text: str = "") -> None:
    """Give a panel a title that starts with its letter in bold."""
    title = rf"$\bf{{({panel})}}$  {text}"
    if isinstance(place, Axes):
        place.set_title(title, loc="left")
    else:
        place.suptitle(title, x=0.006, ha="left")


def case(rows: pd.DataFrame) -> str:
    """Return a label with the f and f_p of the first row."""
    return f"$f$ = {rows.oblateness.iloc[0]:g}, $f_p$ = {rows.rotation.iloc[0]:g}"


def box_of(rows: pd.DataFrame) -> float:
    """Return the half-width of the largest box, or 0 if every boundary is free."""
    return float(rows.box.fillna(0).max())


def snapshot(
    ax: Axes, rows: pd.DataFrame, view: View | None = None, coloured: bool = False, bar: bool = True
) -> None:
    """Draw the cells of one frame, with a scale bar if `bar` is set.

    If `coloured`, the column `colour` picks each cell's colour. Otherwise only the round cells of a
    mixture get a colour of their own.
    """
    view = view or view_of([rows], box_of(rows))
    set_view(ax, view, box_of(rows), wall="boundary" in rows and rows.boundary.iloc[0] == "wall")
    if coloured:
        colours = [PALETTE[int(k)] for k in rows.colour]
    elif "round" in rows:
        colours = [PALETTE[3] if is_round == 1 else PALETTE[0] for is_round in rows["round"]]
    else:
        colours = [PALETTE[0]]
    ellipses(ax, rows, view, colours)
    if bar:
        scale_bar(ax, view)


def close_up(ax: Axes, whole: Axes, rows: pd.DataFrame) -> None:
    """Draw the middle of a coloured snapshot enlarged, and mark that square on the axes `whole`."""
    view = View(rows.x.median(), rows.y.median(), view_of([rows]).half_width / 3.5)
    snapshot(ax, rows, view, coloured=True, bar=False)
    corner, side = (view.x - view.half_width, view.y - view.half_width), 2 * view.half_width
    whole.add_patch(Rectangle(corner, side, side, fill=False, color=GREY, lw=0.6))


def strip(
    part: SubFigure, rows: pd.DataFrame, by: str, symbol: str, view: View | None = None
) -> list[tuple[Axes, pd.DataFrame]]:
    """Draw a row of snapshots on one scale, one for each value of the column `by`.

    Returns the axes and the cells of each.
    """
    groups = list(rows.groupby(by))
    view = view or view_of([rows], box_of(rows))
    axes = part.subplots(1, len(groups), squeeze=False)[0]
    for ax, (value, cells) in zip(axes, groups, strict=True):
        snapshot(ax, cells, view, bar=ax is axes[0])
        ax.set_title(f"{symbol} = {value:g}")
    return [(ax, cells) for ax, (_, cells) in zip(axes, groups, strict=True)]


def points(ax: Axes, x: Any, rows: pd.DataFrame, series: int = 0, **style: Any) -> None:
    """Plot means at the positions x, with error bars. `series` picks the colour and marker."""
    own: dict[str, Any] = {
        "color": PALETTE[series % len(PALETTE)],
        "marker": MARKERS[series % len(MARKERS)],
    }
    rows = rows.assign(place=np.asarray(x))
    if pd.api.types.is_numeric_dtype(rows.place):
        rows = rows.sort_values("place", kind="stable")
    lengths = np.maximum([rows.value - rows.low, rows.high - rows.value], 0)
    style = _OPEN_MARKERS | _BARS | own | style
    ax.errorbar(rows.place, rows.value, lengths, **style)


def bands(ax: Axes, rows: pd.DataFrame, hue: str, style: str = "", legend: bool = True) -> None:
    """Plot a mean curve along `at` for each name in column `hue`, with its interval as a band.

    The names in column `style` get different dashes.
    """
    for k, (name, kind) in enumerate(rows.groupby(hue, sort=False)):
        colour = PALETTE[k % len(PALETTE)]
        for j, (other, own) in enumerate(kind.groupby(style or hue, sort=False)):
            label = f"{name}, {other}" if style else name
            ax.plot(own["at"], own.value, color=colour, ls=_DASHES[j % len(_DASHES)], label=label)
            ax.fill_between(own["at"], own.low, own.high, color=colour, alpha=0.2, lw=0)
    if legend:
        ax.legend()


def named(rows: pd.DataFrame, column: str, symbol: str) -> pd.Series:
    """Return each row's value in a column as a label, such as "f = 0.8"."""
    return rows[column].map(lambda value: f"{symbol} = {value_name(value)}")


def log_axis_with_zero(ax: Axes, values: Sequence[float] | pd.Series) -> None:
    """Make the x axis logarithmic. If 0 is among the values, put it to the left of a break."""
    positive = [value for value in values if value > 0]
    if not positive:
        return
    first, last = np.floor(np.log10(min(positive)) + 1e-9), np.ceil(np.log10(max(positive)) - 1e-9)
    ax.set_xscale("symlog", linthresh=10**first, linscale=0.6)
    decades = np.arange(first, last + 1)
    ticks, labels = list(10**decades), [f"$10^{{{k:g}}}$" if k else "1" for k in decades]
    zero = len(positive) < len(values)
    if zero:
        ax.set_xticks([0, *ticks], ["0", *labels])
    else:
        ax.set_xticks(ticks, labels)
    ax.set_xticks([step * tick for tick in ticks[:-1] for step in range(2, 10)], minor=True)
    ax.set_xlim((-0.3 if zero else 0.7) * ticks[0], 1.5 * ticks[-1])
    if zero:
        place = [0.45 * ticks[0], 0.55 * ticks[0]], [0, 0]
        ax.plot(
            *place,
            marker=(2, 0, -25),
            ms=6,
            mew=0.6,
            ls="",
            color="k",
            clip_on=False,
            scaley=False,
            transform=ax.get_xaxis_transform(),
        )


def against_rotation(
    ax: Axes, rows: pd.DataFrame, name: str, by: str | None = None, symbol: str = ""
) -> None:
    """Plot means against f_p with `name` as the y label, and a curve for each value of `by`."""
    for k, (value, curve) in enumerate(rows.groupby(by, sort=False) if by else [(0, rows)]):
        points(ax, curve.rotation, curve, k, label=f"{symbol} = {value_name(value)}")
    log_axis_with_zero(ax, rows.rotation)
    ax.set(xlabel="$f_p$", ylabel=name)
    if by:
        ax.legend()


def colour_key(part: SubFigure, title: str, names: Sequence[str]) -> None:
    """Draw a one-line legend that names the palette's first colours."""
    handles = [
        Patch(color=colour, label=name) for colour, name in zip(PALETTE, names, strict=False)
    ]
    handles.insert(0, Patch(alpha=0, label=title))
    part.legend(handles=handles, loc="center", fontsize=8, ncols=len(handles))


def densities(ax: Axes, rows: pd.DataFrame, upright: bool = False) -> None:
    """Draw a filled density curve for each colour, along the y axis if `upright`."""
    fill = ax.fill_betweenx if upright else ax.fill_between
    for k, own in rows.astype({"colour": int}).groupby("colour"):
        colour = PALETTE[cast(int, k)]
        fill(own["at"], own.value, facecolor=(colour, 0.15), edgecolor=colour, lw=0.8)


def mixing_title(numbers: pd.DataFrame, cells: pd.DataFrame) -> str:
    """Return a title with f, f_p, t and the mean mixing, or "t = 0" for the panel without one."""
    mixing = numbers[numbers.measure == "mixing"]
    if mixing.empty:
        return "$t$ = 0\n"
    value, low, high = mixing[["value", "low", "high"]].iloc[0]
    interval = "" if np.isnan(low) else f" [{low:.3f}, {high:.3f}]"
    return f"{case(cells)}, $t$ = {cells.step.iloc[0]}\nmean mixing {value:.3f}{interval}"


def value_name(value: Any) -> str:
    """Format a swept value as a label. A parameter left to the reading is NaN, and "unset"."""
    if isinstance(value, str | bool | np.bool_):
        return str(value)
    return "unset" if pd.isna(value) else exact_text(value)


def case_names(rows: pd.DataFrame, columns: Sequence[str], between: str = ", ") -> pd.Series:
    """Return each row's values in these columns as a label, such as "arm = drug, dose = 2"."""
    parts = [rows[name].map(value_name).replace("", "unset").radd(f"{name} = ") for name in columns]
    texts = [between.join(own) for own in zip(*parts, strict=True)] if parts else ""
    return pd.Series(texts, rows.index).map(literal)


def literal(text: str) -> str:
    """Return a user's text such that matplotlib sees no formula in it."""
    return text.replace("$", r"\$")
