"""Meshes and junctions against time, from runs that stop at each of those times."""

from pathlib import Path

from ellicell.analysis.rows import labelled, labels_of, mean, snapshots, write_csv
from ellicell.cache.store import load_runs
from ellicell.jobs.script import Output, run


def main(numbers: Output, cells: Output, a: list[Path], counts: list[Path]) -> None:
    write_csv(cells, snapshots("a", a))
    rows = [
        labelled(mean(runs, name), panel=panel, **labels_of(runs.condition.setup)).assign(
            at=runs.condition.steps
        )
        for panel, name in (("b", "meshes"), ("c", "junctions"))
        for runs in load_runs(counts)
    ]
    write_csv(numbers, *rows)


if __name__ == "__main__":
    run(main)
