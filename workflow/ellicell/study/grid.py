"""Expanding a grid of parameters into its points, for rules, experiments and sweeps."""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from ellicell.support.errors import EllicellError

Point = dict[str, Any]  # the value of each parameter that is varied


def axis_values(given: Any, most: int) -> Sequence[Any]:
    """Return the values of one swept parameter, where a single value becomes a list of one.

    At most `most` + 1 are taken, which is enough to tell that there are too many.
    """
    if isinstance(given, range):
        return given[: most + 1]
    if type(given).__name__ == "ndarray":  # by name, since the Snakefile runs without numpy
        given = (given[: most + 1] if given.ndim else given).tolist()
    is_table = hasattr(given, "columns")
    if is_table or isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        return [given]
    return list(itertools.islice(given, most + 1))


def grid_points(grid: Mapping[str, Any], most: int, place: str) -> list[Point]:
    """Return every combination of the grid's values, with the last axis varying fastest.

    `most` is the limit on their number, and `place` names the grid in a message.
    """
    axes = {name: axis_values(given, most) for name, given in grid.items()}
    for name, values in axes.items():
        if not values:
            raise EllicellError(f"There are no values for {name} in {place}. Give one or more.")
    if math.prod(map(len, axes.values())) > most:
        raise EllicellError(
            f"There are more points in {place} than the limit of {most:,}. Make it smaller."
        )
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]


def describe_point(point: Point) -> str:
    """Return a point's values as text for a message."""
    return ", ".join(f"{name}={value!s:.40}" for name, value in point.items()) or "no parameters"


def check_columns(varied: Iterable[str], others: Iterable[str], place: str) -> None:
    """Refuse a varied parameter whose column would take the place of another in the results."""
    taken = set(others)
    for name in varied:
        if name in taken:
            raise EllicellError(
                f"{name} in {place} is also the name of another column of the results. Give it "
                f"another name, such as my_{name}."
            )


def no_effect(
    names: Iterable[str],
    reasons: Sequence[Mapping[str, str]],
    option_name: Callable[[str], str] = str,
) -> str:
    """Return a message that names each parameter in `names` which affects none of the runs, or "".

    `reasons` has an entry for each run: the parameters that cannot affect it, each with the reason,
    as `Parameters.without_effect` returns them.
    """
    idle = [name for name in names if all(name in each for each in reasons)]
    return " ".join(f"{option_name(name)} has no effect {reasons[0][name]}." for name in idle)
