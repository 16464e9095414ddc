"""Checking what a rule asks for, as the config is checked."""

from collections.abc import Mapping
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import create_model

from ellicell.model.setup import SETTABLE, STARTS
from ellicell.study.config import MAX_STEPS, Config
from ellicell.study.grid import Point, grid_points
from ellicell.support.checks import Checked, checked, whole
from ellicell.terms.term import term_defaults

_MOST_POINTS = 1_000_000


@cache
def _request(config: Any) -> type[Checked]:
    """Return a pydantic model of the keys that a rule may change, for this class of config."""
    declared = {
        name: config.model_fields[name] for name in (*SETTABLE, *term_defaults(config.loaded))
    }
    kinds = {name: field.rebuild_annotation() for name, field in declared.items()}
    kinds |= {
        "steps": Annotated[int, whole(1, MAX_STEPS)],
        "start": Literal[STARTS],
        "tracked": bool,
    }
    keys: dict[str, Any] = {name: (kind, None) for name, kind in kinds.items()}
    return create_model("Request", __base__=Checked, **keys)


def in_a_rule(name: str) -> str:
    """Return how an error message names a key that a rule has set."""
    return f"{name} in a rule"


def points_of(config: Config, changes: Mapping[str, Any]) -> list[Point]:
    """Return every combination of a rule's changes, with its values checked."""
    kind: Any = type(config)
    requests = (
        checked(_request(kind), point, in_a_rule)
        for point in grid_points(changes, _MOST_POINTS, "a rule")
    )
    return [{name: getattr(request, name) for name in changes} for request in requests]
