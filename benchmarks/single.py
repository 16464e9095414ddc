"""One run of 500 cells: against the textbook loop, on the plain engine, and with users' terms."""

from functools import partial
from time import process_time

from compare import PAPER
from idle_terms import gradient, tether
from timing import STEPS, Rows, fastest, run, setup_of

import ellicell
import textbook
from ellicell.model.setup import Setup
from ellicell.model.starts import new_cells


def _race(setup: Setup) -> list[float]:
    loop = partial(textbook.run, setup, STEPS, new_cells(setup, 0))
    return fastest(partial(run, setup), loop, rounds=3, clock=process_time)


def against_textbook() -> Rows:
    """The textbook loop has no supply, so these are the random starts."""
    cases = {
        "Default run, against the textbook loop": [setup_of()],
        "The same over f = 0.2 and 0.8, with f_p = 0.002 and 0.1": [
            setup_of(**case) for case in PAPER.values() if case["start"] == "random"
        ],
    }
    for what, setups in cases.items():
        ours, theirs = map(sum, zip(*map(_race, setups), strict=True))
        yield what, f"{theirs / ours:.1f} times", f"{ours:.3f} s and {theirs:.2f} s"


def costs() -> Rows:
    usual = partial(ellicell.simulate, steps=STEPS, threads=1)
    for what, variant in (
        ("Cost of the default run on the plain engine", partial(usual, engine="plain")),
        ("Its cost with a cell term", partial(usual, terms=gradient)),
        ("Its cost with a pair term", partial(usual, terms=tether)),
    ):
        assert variant().cells.equals(usual().cells)
        more, less = fastest(variant, usual, rounds=9, clock=process_time)
        yield what, f"{more / less:.2f}", f"{more:.3f} s and {less:.3f} s"
