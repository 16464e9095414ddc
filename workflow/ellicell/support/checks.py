"""Validate values with pydantic, and turn its errors into one plain message."""

import difflib
import math
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, Self, TypeVar, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator

from ellicell.support.errors import EllicellError


def _choices(annotation: Any) -> list[Any]:
    """Return the values of all `Literal` types within an annotation."""
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for part in get_args(annotation) for choice in _choices(part)]


def as_listed(value: Any, choices: Iterable[Any]) -> Any:
    """Return the choice that a word matches, ignoring case, spaces, dashes and underscores.

    A value that matches none is returned as it is. A list is matched word by word.
    """
    if isinstance(value, list | tuple):
        return [as_listed(word, choices) if isinstance(word, str) else word for word in value]
    if isinstance(value, str):
        for choice in choices:
            if len({re.sub("[-_ ]", "", str(word)).casefold() for word in (choice, value)}) == 1:
                return choice
    return value


class Checked(BaseModel):
    """An immutable pydantic model that refuses unknown keys, and takes choices in any case."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    def replace(self, **changes: Any) -> Self:
        """Return a copy with some values changed. The new values are not validated."""
        return self.model_copy(update=changes)

    @model_validator(mode="before")
    @classmethod
    def _in_any_case(cls, values: Any) -> Any:
        """Before validation, respell each choice in the way that its field lists it."""
        if not isinstance(values, Mapping):
            return values
        return dict(values) | {
            name: as_listed(values[name], choices)
            for name, field in cls.model_fields.items()
            if isinstance(values.get(name), str | list) and (choices := _choices(field.annotation))
        }


Model = TypeVar("Model", bound=Checked)


def as_number(value: Any) -> float:
    """Return a value as a number, also if it is a number in text form, and otherwise NaN."""
    if isinstance(value, int) and not isinstance(value, bool):
        return value
    try:
        if isinstance(value, str) and value.strip().isdecimal():
            return int(value)
        return math.nan if isinstance(value, bool) else float(value) + 0.0  # −0 becomes 0
    except (TypeError, ValueError, OverflowError):
        return math.nan


def number(low: float, high: float, *, optional: bool = False) -> BeforeValidator:
    """Return a validator for a number from low to high, or also for None if `optional`."""

    def check(value: Any) -> float | None:
        if optional and value in (None, "", "null", "None", "~"):
            return None
        if not low <= (found := as_number(value)) <= high:
            raise ValueError(f"a number from {low:,} to {high:,}")
        return float(found)

    return BeforeValidator(check)


def whole(low: int, high: int) -> BeforeValidator:
    """Return a validator for a whole number from low to high."""

    def check(value: Any) -> int:
        if not low <= (found := as_number(value)) <= high or found != int(found):
            raise ValueError(f"a whole number from {low:,} to {high:,}")
        return int(found)

    return BeforeValidator(check)


def list_of(least: int = 1, most: int = 200, different: bool = True) -> BeforeValidator:
    """Return a validator for a list of `different` values. A single one becomes a list of one."""

    def check(value: Any) -> list[Any]:
        values = (
            list(value) if isinstance(value, list | tuple) else [] if value is None else [value]
        )
        distinct = {str(v) if math.isnan(n := as_number(v)) else n for v in values}
        if not least <= len(values) <= most or (different and len(distinct) < len(values)):
            raise ValueError(f"a list of {least} to {most} different values")
        return values

    return BeforeValidator(check)


def suggest_name(word: str, known: Iterable[str]) -> str:
    """Return a sentence that suggests the known word closest to a mistyped one, or lists all."""
    known = list(known)
    close = difflib.get_close_matches(word.lower().replace("-", "_"), known, n=1)
    return f"Did you mean {close[0]}?" if close else f"Known: {', '.join(known)}."


def _keys_at(model: type[BaseModel], path: Iterable[Any]) -> list[str]:
    """Return the keys that are allowed in the nested model to which the keys in `path` lead."""
    for part in path:
        if part in model.model_fields:
            annotation = model.model_fields[part].annotation
            for kind in annotation, *get_args(annotation):
                if isinstance(kind, type) and issubclass(kind, BaseModel):
                    model = kind
    return list(model.model_fields)


def checked(
    model: type[Model], values: Mapping[str, Any], option_name: Callable[[str], str] = str
) -> Model:
    """Build a model, or raise one message with the key, the value and what is allowed.

    `option_name` turns a key into the name by which the user knows it.
    """
    try:
        return model.model_validate(values)
    except ValidationError as error:
        problem = min(error.errors(), key=lambda found: found["type"] == "missing")
    key = option_name(
        ".".join(part for part in problem["loc"] if isinstance(part, str) and part != "[key]")
    )
    kind, value = problem["type"], f"{problem['input']!r:.80}".replace("'", "") or "empty"
    if kind in ("extra_forbidden", "invalid_key"):
        hint = suggest_name(str(problem["loc"][-1]), _keys_at(model, problem["loc"][:-1]))
        raise EllicellError(f"Unknown key {key or problem['loc'][-1]} (set to {value}). {hint}")
    if kind == "missing":
        raise EllicellError(f"The key {key} is missing. Add it.")
    if kind == "value_error":
        allowed = str(problem["ctx"]["error"])
    elif kind in ("model_type", "dict_type"):
        allowed = "a set of `key: value` lines"
    else:
        allowed = problem["msg"].removeprefix("Input should be ")
    if not allowed.endswith((".", "?")):
        allowed += "."
    raise EllicellError(f"{key} is {value}, but must be {allowed}")
