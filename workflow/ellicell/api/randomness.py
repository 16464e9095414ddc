"""The check that the replicates of a protocol have random numbers of their own."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from ellicell.api.simulation import Simulation
from ellicell.support.errors import EllicellError

# For each call of `simulate` that draws random numbers: its seed, its replicate, and the digest of
# the cells from which it starts.
Draws = list[tuple[int, int, str]]

_NOTED: ContextVar[Draws | None] = ContextVar("draws", default=None)


@contextmanager
def noting_draws(draws: Draws) -> Iterator[None]:
    """Have the calls of `simulate` within the block add to this list."""
    before = _NOTED.set(draws)
    try:
        yield
    finally:
        _NOTED.reset(before)


def note_draws(simulation: Simulation) -> None:
    """Note a simulation that draws random numbers, if a protocol is running."""
    if (draws := _NOTED.get()) is not None and simulation.is_random():
        run, cells = simulation.run, simulation.state
        assert run.setup
        draws.append((run.setup.seed, run.replicate, "" if cells is None else cells.digest()))


class Independence:
    """Compares the replicates of each point as they finish.

    Replicates may share a beginning, and branch from it. But once their cells differ they must not
    draw the same numbers, and they must not be the same throughout.
    """

    def __init__(self) -> None:
        self._starts: dict[Any, tuple[int, set[str]]] = {}  # by point, seed and replicate
        self._courses: dict[Any, int] = {}

    def check(self, point: int, replicate: int, draws: Sequence[Sequence[Any]], end: str) -> None:
        """Refuse a run that shares its random numbers with another. `end` is its last digest."""
        starts: dict[Any, set[str]] = {}
        for seed, number, cells in draws:
            starts.setdefault((point, seed, number), set()).add(cells)
        course = point, *map(tuple, draws), end
        others = [self._courses.setdefault(course, replicate)] if draws else []
        for stream, own in starts.items():
            first, theirs = self._starts.setdefault(stream, (replicate, own))
            if own - theirs and theirs - own:  # each has drawn them for cells of its own
                others.append(first)
        if sharing := [other for other in others if other != replicate]:
            raise EllicellError(
                f"Replicates {sharing[0]} and {replicate} of the protocol draw the same random "
                "numbers, so their intervals would be too narrow. Pass `replicate` on to each "
                "`simulate` in it, as in simulate(cells, replicate=replicate)."
            )
