"""A user's own figure of an experiment."""

from pathlib import Path
from typing import Any

from matplotlib import style
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from ellicell.drawing.style import DPI, SteadyLayout, save
from ellicell.experiments.columns import read_table
from ellicell.jobs.script import Output, run
from ellicell.support.user_files import cause_of
from ellicell.support.user_function import user_function


def main(png: Output, pdf: Output, runs: Path, swept: dict[str, list[Any]], figure: str) -> None:
    """`figure` is `file.py:function`. It starts from matplotlib's defaults on every machine."""
    table = read_table(runs, swept)
    with style.context("default"):
        function = user_function(figure, "figure")
        returned = function(table)
        drawn = getattr(returned, "figure", returned)  # as Axes and seaborn's grids have it
        if not isinstance(drawn, Figure):
            kind = type(returned).__name__
            raise function.failure(f"returned a {kind}, but must return a matplotlib Figure")
        if isinstance(layout := drawn.get_layout_engine(), ConstrainedLayoutEngine):
            drawn.set_layout_engine(SteadyLayout(**layout.get()))  # which gives the same bytes
        try:
            drawn.draw_without_rendering()
        except Exception as error:  # matplotlib reads a label or a colour only now
            raise function.failure(f"cannot be drawn: {cause_of(error):.300}") from None
        for path in png, pdf:
            save(drawn, path, DPI)


if __name__ == "__main__":
    run(main)
