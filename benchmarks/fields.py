"""What a field and pinned cells cost, and how a field's cost grows with its squares."""

from functools import partial
from time import process_time
from typing import Any

from timing import STEPS, Rows, fastest

import ellicell


def vegf(x: float, y: float, p: Any) -> float:
    return 0.5 + x / 240


# No term moves a cell, since `pull` is 0 at run time. So the runs take the default run's paths.
@ellicell.cell_term(pull=0.0)
def chemotaxis(cell: Any, p: Any) -> tuple[float, float, float]:
    return p.pull * cell.vegf_dx, p.pull * cell.vegf_dy, 0.0


@ellicell.cell_term(changes="vegf", uptake=0.05)
def consume(cell: Any, p: Any) -> float:
    return float(-p.uptake * cell.vegf)


def terms_on(squares: int) -> list[Any]:
    field = ellicell.field(vegf, diffusion=2.4, decay=0.001, spacing=240 / squares, edges="held")
    return [field, chemotaxis, consume]


def _seconds_per_square(squares: int) -> float:
    """Return the cost of a square in a step, with one cell and without the start."""
    steps = 10**8 // squares**2
    run = partial(ellicell.simulate, cells=1, start_speed=0, terms=terms_on(squares))
    runs = partial(run, steps=steps + 1), partial(run, steps=1)
    more, less = fastest(*runs, rounds=3, clock=process_time)
    return (more - less) / steps / squares**2


def costs() -> Rows:
    run = partial(ellicell.simulate, steps=STEPS, threads=1)
    others = {
        f"Cost of the default run with two terms and a field of 120 × 120 squares, at D = {each}": (
            partial(run, terms=terms_on(120), vegf_diffusion=each)
        )
        for each in (2.4, 24, 480)
    }
    others["Cost of the default run when cells can be pinned"] = partial(
        run, traits="p=0", pinned="p"
    )
    for what, other in others.items():
        assert other().cells.x.equals(run().cells.x)
        more, less = fastest(other, run, rounds=5, clock=process_time)
        yield what, f"{more / less:.2f}", f"{more:.2f} s and {less:.2f} s"
    small = _seconds_per_square(120)
    for squares in 480, 1920:
        large = _seconds_per_square(squares)
        what = f"Cost of a square in a field of {squares} × {squares}, against one of 120 × 120"
        yield what, f"{large / small:.2f}", f"{large * 1e9:.2f} ns and {small * 1e9:.2f} ns a step"
