"""Figures 4 and 5: the cells of two runs at the snapshot times."""

from pathlib import Path

from ellicell.analysis.rows import snapshots, write_csv
from ellicell.jobs.script import Output, run


def main(cells: Output, a: Path, b: Path, steps: list[int]) -> None:
    write_csv(cells, snapshots("a", [a], steps), snapshots("b", [b], steps))


if __name__ == "__main__":
    run(main)
