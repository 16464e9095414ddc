"""Each variant's verdicts on the claims, beside its patterns."""

from pathlib import Path

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from ellicell.drawing.panels import page, snapshot
from ellicell.drawing.style import PALETTE, SHEET_DPI
from ellicell.jobs.script import Output, run

VERDICTS = {
    "reproduced": ("✓", PALETTE[0]),
    "partly": ("~", PALETTE[5]),
    "undecided": ("?", "#e5e5e5"),
    "not reproduced": ("✗", PALETTE[1]),
}


def verdict_row(ax: Axes, rows: pd.DataFrame, first: bool) -> None:
    order = [list(VERDICTS).index(verdict) for verdict in rows.verdict]
    signs, colours = zip(*VERDICTS.values(), strict=True)
    marks = {"annot": [[signs[k] for k in order]], "fmt": "", "linewidths": 1, "square": True}
    ticks = {"xticklabels": list(rows.claim) if first else False, "yticklabels": False}
    sns.heatmap([order], ax=ax, vmin=0, vmax=3, cmap=list(colours), cbar=False, **marks, **ticks)
    ax.tick_params(length=0, labeltop=first, labelbottom=False)
    name = rows.variant.iloc[0].replace(": ", ":\n")
    ax.set_ylabel(name, rotation=0, ha="right", va="center", fontsize=7)
    ax.set_title("claim" if first else "")


def main(png: Output, pdf: Output, numbers: Path, cells: Path, small_print: str) -> None:
    verdicts = pd.read_csv(numbers).groupby("variant", sort=False)
    patterns = dict(list(pd.read_csv(cells).groupby("variant")))
    heights = [0.9 if name in patterns else 0.27 for name, _ in verdicts]
    with page(png, pdf, small_print, 0.9 + sum(heights), width=8.4, dpi=SHEET_DPI) as figure:
        grid = figure.add_gridspec(
            len(heights), 5, width_ratios=[3.8, 1, 1, 1, 1], height_ratios=heights
        )
        for k, (name, rows) in enumerate(verdicts):
            verdict_row(figure.add_subplot(grid[k, 0]), rows, first=k == 0)
            own = patterns[name].groupby(["start", "oblateness"]) if name in patterns else ()
            for column, ((start, f), shown) in enumerate(own, 1):
                snapshot(ax := figure.add_subplot(grid[k, column]), shown)
                ax.set_title(f"{start}\n$f$ = {f:g}" if k == 0 else "")
        key = [
            Patch(color=colour, label=f"{sign} {name}") for name, (sign, colour) in VERDICTS.items()
        ]
        figure.legend(handles=key, loc="outside upper center", ncols=4)


if __name__ == "__main__":
    run(main)
