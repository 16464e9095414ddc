"""What traits cost: the default run with two of them, against that run with a pair term alone."""

from functools import partial
from time import process_time
from typing import Any

from idle_terms import tether
from timing import STEPS, Rows, fastest

import ellicell

TRAITS = {"grip": 1.0, "dye": 0.5}


# No term moves a cell, since `spring` is 0 at run time. So all runs take the same paths.
@ellicell.pair_term(spring=0.0)
def graded_tether(cell: Any, other: Any, touching: bool, p: Any) -> tuple[float, float, float]:
    spring = p.spring * (cell.grip * other.grip + cell.dye * other.dye)
    return spring * (other.x - cell.x), spring * (other.y - cell.y), 0.0


@ellicell.pair_term(changes="dye", rate=0.001)
def share(cell: Any, other: Any, touching: bool, p: Any) -> float:
    return float(p.rate * cell.grip * other.grip * (other.dye - cell.dye))


def costs() -> Rows:
    run = partial(ellicell.simulate, steps=STEPS, threads=1)
    alone = partial(run, terms=tether)
    for what, terms in (
        ("Cost of a pair term that reads two traits, against one that reads none", [graded_tether]),
        ("The same, if it changes one of them and is no force", [share]),
        ("The same, with both of these pair terms", [graded_tether, share]),
    ):
        with_traits = partial(run, terms=terms, traits=TRAITS)
        assert with_traits().cells.x.equals(alone().cells.x)
        more, less = fastest(with_traits, alone, rounds=9, clock=process_time)
        yield what, f"{more / less:.2f}", f"{more:.2f} s and {less:.2f} s"
