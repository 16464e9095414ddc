"""The verdicts under each reading or other variant, and its final patterns."""

from pathlib import Path
from typing import Any

import pandas as pd

from ellicell.analysis.rows import labelled, snapshots, write_csv
from ellicell.jobs.script import Output, run

KEPT = ["claim", "verdict", "measured", "interval", "replicates_needed"]


def main(
    numbers: Output,
    cells: Output,
    verdicts: list[Path],
    patterns: list[Path],
    judged: list[dict[str, Any]],
    pictured: list[dict[str, Any]],
) -> None:
    """`judged` labels each file of verdicts, and `pictured` each file of patterns."""
    tables = (pd.read_csv(path, dtype=str, keep_default_na=False)[KEPT] for path in verdicts)
    write_csv(numbers, *(labelled(t, **labels) for t, labels in zip(tables, judged, strict=True)))
    drawn = (snapshots("all", [file]) for file in patterns)
    write_csv(cells, *(labelled(p, **labels) for p, labels in zip(drawn, pictured, strict=True)))


if __name__ == "__main__":
    run(main)
