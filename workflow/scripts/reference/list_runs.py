"""A row for each run, with its measures and its last state's digest, and for each condition."""

from pathlib import Path

import pandas as pd

from ellicell.analysis.rows import labelled, labels_of, write_csv
from ellicell.cache.store import load_runs
from ellicell.jobs.script import Output, run
from scripts.reference.runlist import condition_columns, run_columns


def main(runs: Output, conditions: Output, files: list[Path]) -> None:
    parts, listed = [], []
    for each in load_runs(files):
        condition = each.condition
        rows = pd.DataFrame(run_columns(each, condition)).rename_axis("replicate").reset_index()
        labels = {"condition": condition.name, "cells": condition.size}
        parts.append(labelled(rows, **labels, **labels_of(condition.setup)))
        listed.append({"condition": condition.name, **condition_columns(condition)})
    write_csv(runs, *parts)
    write_csv(conditions, pd.DataFrame(listed))


if __name__ == "__main__":
    run(main)
