"""What it costs to load a table, against pandas alone."""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from timing import Rows, fastest

import ellicell


def loading() -> Rows:
    with TemporaryDirectory() as folder:
        small, large = Path(folder, "small.csv"), Path(folder, "large.csv")
        ellicell.simulate(steps=49, every=1).save(small)
        ellicell.simulate(steps=499, every=1).save(large)
        ours, plain, tenth = fastest(
            partial(ellicell.load, large),
            partial(pd.read_csv, large),
            partial(ellicell.load, small),
        )
    what = "Loading a table of 250,000 rows, against `pd.read_csv`"
    yield what, f"{ours / plain:.2f}", f"{ours:.3f} s and {plain:.3f} s"
    yield "The same, against a tenth of the rows", f"{ours / tenth:.1f}", f"{tenth:.3f} s"
