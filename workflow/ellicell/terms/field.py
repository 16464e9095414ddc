"""Fields: substances on a grid, which terms read and change. See docs/fields.md."""

import traceback
from collections import namedtuple
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ellicell.model.setup import Setup
from ellicell.support.errors import EllicellError, warn
from ellicell.terms.record import Grid, TermRecord, term_values
from ellicell.terms.stages import fewest_stages
from ellicell.terms.term import Term, finite_number, marker, model_numbers
from ellicell.terms.traits import LIMIT, flaw_in_name

if TYPE_CHECKING:
    from ellicell.model.geometry import Floats

_SECONDS_A_SQUARE = 3e-10  # in one stage


def field(
    function: Any = None,
    /,
    *,
    diffusion: float = 0.0,
    decay: float = 0.0,
    half_width: float = 120.0,
    spacing: float = 2.0,
    edges: str = "closed",
    **defaults: float,
) -> Any:
    """Mark `f(x, y, p)` as the starting value of a field c, which has the function's name.

        ∂c/∂t = diffusion ∇²c − decay c + what cells add

    `diffusion` is in units² per step and `decay` per step. For a field `vegf` they are the defaults
    of the parameters `vegf_diffusion` and `vegf_decay`; any further keywords are parameters in `p`.
    The grid covers ±`half_width`, or a periodic box, with squares of about `spacing`. Its `edges`
    are "closed", or "held" at their starting values. A wall stops it, as it stops cells.

        @ellicell.field(diffusion=2.4, decay=0.001, edges="held")
        def vegf(x, y, p):
            return 0.5 + x / 240

    Give it in `terms=`. Terms then read `cell.vegf` and its slope, `cell.vegf_dx` and
    `cell.vegf_dy`. One with `changes="vegf"` returns an amount that is added at the cell's centre.
    """

    def mark(function: Any) -> Term:
        name = getattr(function, "__name__", "")
        if flaw := name and flaw_in_name(name):
            raise EllicellError(f"No field can be called {name}, which {flaw}. Rename it.")
        rates = {f"{name}_diffusion": diffusion, f"{name}_decay": decay}
        term: Term = marker(("x", "y", "p"), function, rates | defaults)
        sizes = [finite_number(size) or 0.0 for size in (half_width, spacing)]
        term = replace(term, of_pairs=False, grid=Grid(sizes[0], sizes[1], edges))
        assert term.grid
        if term.changes:
            raise EllicellError(f"{term.place} takes no `changes`. Give that to a cell_term.")
        if flaw := term.grid.flaw():
            raise EllicellError(
                f"{term.place} has half_width={half_width!r:.20}, spacing={spacing!r:.20} and "
                f"edges={edges!r:.20}, but {flaw}."
            )
        return term

    return mark if function is None else mark(function)


def readings(name: str) -> tuple[str, str, str]:
    """Return the attributes by which a cell reads a field: its value and its two slopes."""
    return name, f"{name}_dx", f"{name}_dy"


def _value_at(term: Term, x: float, y: float, p: Any, half_width: float) -> float:
    """Call a field's function, and explain a failure in one line."""
    try:
        result = term.py_func(x, y, p)
    except Exception as error:
        line = traceback.extract_tb(error.__traceback__)[:2][-1].lineno
        raise EllicellError(
            f"{term.py_func.__code__.co_filename}, line {line}: the field {term.name} raised "
            f"{type(error).__name__} at ({x:g}, {y:g}): {str(error).rstrip('.'):.200}."
        ) from None
    try:
        if 0 <= result <= LIMIT:
            return float(result)
    except (TypeError, ValueError):
        pass
    raise EllicellError(
        f"{term.place} starts at {result!s:.40} at ({x:g}, {y:g}), but must return a number from 0 "
        f"to {LIMIT:g} all over its grid, which covers ±{half_width:g}."
    )


def _starting_values(term: Term, values: Mapping[str, float], setup: Setup) -> "Floats":
    """Call a field's function at each square, and return the result as [y, x]."""
    import numpy as np

    assert term.grid
    grid = term.grid.fitted(setup.torus)
    known = {name: values[name] for name, _ in term.defaults} | model_numbers(setup)
    p = namedtuple("Parameters", known)(**known)
    centres, start = grid.centres(), np.empty((grid.squares, grid.squares))
    for row, y in zip(start, centres, strict=True):
        row[:] = [_value_at(term, x, y, p, grid.half_width) for x in centres]
    return start


def field_starts(
    terms: Sequence[Term], records: Sequence[TermRecord], setup: Setup, begun: Collection[str] = ()
) -> dict[str, "Floats"]:
    """Return the start of each field that needs one. It is the user's Python, so it is always run.

    A field that has `begun` in an earlier run needs its start only to hold its edges.
    """
    return {
        term.name: _starting_values(term, term_values(records), setup)
        for term in terms
        if term.grid and (term.name not in begun or term.grid.edges == "held")
    }


def _check_grid(term: Term, record: TermRecord, setup: Setup, steps: int) -> None:
    """Refuse a grid that does not fit the box, or on which so many steps would take over a day."""
    assert term.grid
    grid = term.grid.fitted(setup.torus)
    if flaw := grid.flaw():
        raise EllicellError(f"{term.place} must cover the periodic box, but {flaw}.")
    squares = grid.squares - 2 * grid.outside(setup.wall)
    if squares < 3:
        raise EllicellError(f"{term.place} needs 3 squares between the walls. Lower its spacing.")
    if grid.edges == "held" and setup.torus:
        warn(f"The field {term.name} is periodic like the box, so it has no edges to hold.")
    elif grid.edges == "held" and squares < grid.squares:
        warn(
            f"The wall at ±{setup.wall:g} stops the field {term.name}, so its held edges do not "
            f"reach the cells. To hold it at the wall, give it half_width={setup.wall:g}."
        )
    ratio, decay = record.rates(grid)
    stages = fewest_stages(min(ratio, 1e30), min(decay, 1e30)).total
    if (days := max(steps, 1) * stages * squares**2 * _SECONDS_A_SQUARE / 86400) > 1:
        raise EllicellError(
            f"{term.place} would take about {days:,.0f} days: each step needs {stages:,} passes "
            f"over {squares:,} × {squares:,} squares. Give it a larger spacing or a smaller "
            "half_width, or lower its diffusion, its decay or the steps."
        )


def check_fields(
    terms: Sequence[Term],
    records: Sequence[TermRecord],
    setup: Setup,
    steps: int,
    traits: Collection[str],
) -> None:
    """Refuse a field whose names are taken, or whose rates or grid are not allowed."""
    values, owners = term_values(records), dict.fromkeys(traits, "a trait")
    for term, record in zip(terms, records, strict=True):
        if not term.grid:
            continue
        for name in readings(term.name):
            if name in owners:
                raise EllicellError(
                    f"{term.place} is read as cell.{name}, and so is {owners[name]}. Rename one."
                )
            owners[name] = f"the field {term.name}"
        for name in f"{term.name}_diffusion", f"{term.name}_decay":
            if values[name] < 0:
                raise EllicellError(f"{name} is {values[name]:g}, but must be 0 or more.")
        _check_grid(term, record, setup, steps)
