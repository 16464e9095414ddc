"""Checking cells from a table or a saved run against the run that is to start from them."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from ellicell.model.parameters import check_torus
from ellicell.model.setup import Setup
from ellicell.support.errors import EllicellError, warn

if TYPE_CHECKING:
    from ellicell.model.state import Cells


def check_start(
    cells: "Cells", setup: Setup, source: str, option_name: Callable[[str], str] = str
) -> None:
    """Refuse given cells that do not fit the box, and warn of two that move as one."""
    if not len(cells):
        return
    farthest = float(max(abs(cells.x).max(), abs(cells.y).max()))
    if setup.boundary != "free" and farthest > setup.box:
        raise EllicellError(
            f"{source} has cells outside the box: {option_name('box')} is {setup.box:g}, but must "
            f"be at least {farthest:g}."
        )
    check_torus(setup, float(cells.a.max()), option_name)
    order = (cells.x + 1j * cells.y).argsort()
    motion = cells.values()[:4, order]
    if (twins := (motion[:, 1:] == motion[:, :-1]).all(axis=0)).any():
        x, y = motion[:2, twins.argmax()]
        warn(
            f"Two cells share the centre ({x:g}, {y:g}) and a velocity, so no force acts between "
            "them to part them. Set them a little apart."
        )
