"""How the network's meshes and junctions come and go."""

from pathlib import Path

import pandas as pd

from ellicell.drawing.panels import case, letter, page, parts, points, strip
from ellicell.jobs.script import Output, run


def main(png: Output, pdf: Output, numbers: Path, cells: Path, small_print: str) -> None:
    table, drawn = pd.read_csv(numbers), pd.read_csv(cells)
    with page(png, pdf, small_print, 4.4) as figure:
        top, bottom = parts(figure, [1, 1.4])
        letter(top, "a", f"random start, {case(drawn)}")
        strip(top, drawn, "step", "$t$")
        for ax, panel in zip(bottom.subplots(1, 2), "bc", strict=True):
            rows = table[table.panel == panel]
            for k, (start, curve) in enumerate(rows.groupby("start")):
                points(ax, curve["at"], curve, k, label=start)
            ax.set(xscale="log", xlabel="$t$", ylabel=rows.measure.iloc[0], ylim=(0, None))
            letter(ax, panel)
        ax.legend()


if __name__ == "__main__":
    run(main)
