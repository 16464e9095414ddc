"""Each claim's verdict, with what was found in a sentence."""

from pathlib import Path

import pandas as pd

from ellicell.analysis.rows import write_csv
from ellicell.jobs.script import Output, run
from scripts.article.findings import findings


def main(table: Output, claims: Path, checks: Path, winding: Path) -> None:
    write_csv(table, findings(*map(pd.read_csv, (claims, checks, winding))))


if __name__ == "__main__":
    run(main)
