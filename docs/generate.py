"""Fill the marked blocks of the README and docs/ from the reference run: `make docs`.

A block runs from `<!-- generated: NAME -->` to `<!-- end -->`, and NAME is a function here.
"""

import math
import re
import textwrap
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ellicell.measures.dimension import dimensions
from ellicell.measures.raster import Pattern
from ellicell.measures.settings import FOR_MASKS, Settings
from scripts.article.findings import findings

ROOT = Path(__file__).parents[1]
REFERENCE = ROOT / "results/reference"
VERDICTS = ["reproduced", "partly", "undecided", "not reproduced"]

_BLOCK = re.compile(r"( *)(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def _read(name: str) -> pd.DataFrame:
    return pd.read_csv(REFERENCE / f"{name}.csv")


def _table(header: Iterable[Any], rows: Iterable[Iterable[Any]]) -> str:
    header = list(header)
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def _with_interval(rows: pd.DataFrame) -> list[str]:
    """Format each mean ± half its interval, to two digits of that half."""
    texts = []
    for value, low, high in rows[["value", "low", "high"]].to_numpy():
        digits = max(0, 1 - math.floor(math.log10((high - low) / 2))) if high > low else 2
        texts.append(f"{value:.{digits}f} ± {(high - low) / 2:.{digits}f}")
    return texts


def _findings() -> pd.DataFrame:
    return findings(_read("claims"), _read("claims_checks"), _read("fig03_winding"))


def tally() -> str:
    """Return the README's sentence that counts the verdicts."""
    counts = _findings().verdict.value_counts()
    reproduced, partly, undecided, refuted = (counts.get(name, 0) for name in VERDICTS)
    return (
        f"- With our changes, {reproduced} claims are reproduced, {partly} hold in part, "
        f"{undecided} are undecided and {refuted or 'none'} {'are' if refuted > 1 else 'is'} "
        "refuted."
    )


def verdicts() -> str:
    """Return the README's table of claims, verdicts and findings."""
    table = _findings()
    marked = table.verdict.where(table.verdict == "reproduced", "**" + table.verdict + "**")
    rows = zip(table.claim, table.paper_says, table.figure, marked, table.finding, strict=True)
    return _table(["#", "the paper says", "figure", "verdict", "we find"], rows)


def _experiment(name: str, swept: str) -> str:
    """Return a table of an experiment's means against the parameter that it sweeps."""
    rows = _read(f"experiments/{name}")
    columns = {
        measure: _with_interval(part) for measure, part in rows.groupby("measure", sort=False)
    }
    values = [f"{value:g}" for value in rows[swept].unique()]
    return _table([swept, *columns], zip(values, *columns.values(), strict=True))


def sprouting() -> str:
    rows = _read("experiments/sprouting").query("step == step.max()")
    columns = {name: _with_interval(part) for name, part in rows.groupby("measure", sort=False)}
    return _table(["arm", *columns], zip(rows.arm.unique(), *columns.values(), strict=True))


def dimension_bias() -> str:
    """Return a table of the measured dimension of shapes whose true dimension is known."""

    def measured(mask: Any, edges: str, settings: Settings, sides: Iterable[float]) -> str:
        return f"{dimensions(Pattern(mask, edges, mask.shape), settings, sides)[0]:.2f}"

    def shapes(side: int, radius: float, width: float) -> list[Any]:
        row, column = np.indices((side, side))
        distance = np.hypot(row - side / 2 + 0.5, column - side / 2 + 0.5)
        return [np.abs(distance - radius) < width / 2, (row & column) == 0, distance < radius]

    # As large as the paper's patterns: 500 cells cover 500π, and are 0.9 wide at f = 0.8.
    usual = Settings()
    like_ours = [
        *shapes(512, 60 / usual.pixel, 0.9 / usual.pixel)[:2],
        shapes(512, 500**0.5 / usual.pixel, 0)[2],
    ]
    columns = {
        "truth": ["1", f"{math.log2(3):.3f}", "2"],
        "like a run, `box_sides`": [
            measured(mask, "open", usual, usual.box_sides) for mask in like_ours
        ],
        "like a run, `second_box_sides`": [
            measured(mask, "open", usual, usual.second_box_sides) for mask in like_ours
        ],
        "1024² mask": [
            measured(mask, "cut", FOR_MASKS, FOR_MASKS.box_sides) for mask in shapes(1024, 400, 3)
        ],
    }
    return _table(
        ["shape", *columns],
        zip(["thin ring", "Sierpinski gasket", "disc"], *columns.values(), strict=True),
    )


BLOCKS: dict[str, Callable[[], str]] = {
    function.__name__: function for function in (tally, verdicts, sprouting, dimension_bias)
} | {
    "sample_points": lambda: _experiment("sample_points", "sample_points"),
    "mixture": lambda: _experiment("mixture", "round_share"),
}

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def filled(text: str) -> str:
    """Return a page's text with each generated block written afresh."""

    def block(found: re.Match[str]) -> str:
        indent, opening, name, closing = found.groups()
        return textwrap.indent(f"{opening}{BLOCKS[name]()}\n{closing}", indent)

    return _BLOCK.sub(block, text)


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(filled(page.read_text(encoding="utf-8")), encoding="utf-8")
