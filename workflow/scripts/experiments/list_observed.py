"""Write a row for each observed mask of an experiment."""

from pathlib import Path

import pandas as pd

from ellicell.analysis.rows import write_csv
from ellicell.cache import store
from ellicell.jobs.script import Output, run


def main(table: Output, observed: Path, measures: list[str]) -> None:
    write_csv(table, pd.DataFrame(store.entries(observed))[["file", *measures]])


if __name__ == "__main__":
    run(main)
