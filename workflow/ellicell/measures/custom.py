"""Custom measures: users' plain functions of a Run. See docs/measures.md."""

import numbers
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from ellicell.support.errors import EllicellError, warn
from ellicell.support.user_function import Files, UserFunction, is_in_a_file, user_function

# The columns that stand beside the measures in a table.
LABELS = ("file", "unit", "step", "cells", "replicate", "error")

Values = dict[str, float]


def _is_number(value: Any) -> bool:
    """Return whether a value is a single real number, of Python's or of numpy's."""
    kind = getattr(getattr(value, "dtype", None), "kind", "O")
    return isinstance(value, numbers.Real) or (kind in "biuf" and value.ndim == 0)


def _values_of(measure: UserFunction, run: Any, taken: Collection[str]) -> Values:
    """Return a measure's columns for one run. None of them may have a name that is `taken`."""
    found = measure(run)
    items = list(found.items()) if hasattr(found, "items") else [(measure.name, found)]
    if not items or not all(_is_number(value) for _, value in items):
        shown = " ".join(repr(found).split())
        raise measure.failure(f"returned {shown:.60}, but must return a number or a dict of them")
    values: Values = {}
    for key, value in items:
        name = str(key)
        if name in values:
            raise measure.failure(f"returned {name} twice. Give each value a name of its own")
        if name != measure.name and name in (*LABELS, *taken):
            raise measure.failure(f"returned {name}, which is a column already. Rename it")
        values[name] = float(value)
    return values


def call_measures(
    measures: Iterable[UserFunction], run: Any, taken: Collection[str]
) -> tuple[dict[str, Values], list[str]]:
    """Return each measure's values under its name, and the messages of those that failed."""
    found: dict[str, Values] = {}
    errors = []
    for measure in measures:
        earlier = [name for values in found.values() for name in values]
        try:
            found[measure.name] = _values_of(measure, run, [*taken, *earlier])
        except EllicellError as error:
            errors.append(str(error))
    return found, errors


def spread(
    rows: Sequence[Mapping[str, Any]], names: Iterable[str], taken: Collection[str] = ()
) -> tuple[list[dict[str, Any]], list[str]]:
    """Flatten rows in which a custom measure's name holds a dict. Return them and their columns.

    A value whose name is `taken`, or belongs to an earlier measure, gets its measure's name in
    front, with a warning.
    """
    flat: list[dict[str, Any]] = [{} for _ in rows]
    columns: list[str] = []
    for name in names:
        column_of: dict[str, str] = {}
        for row, made in zip(rows, flat, strict=True):
            if name not in row:
                continue
            values = row[name] if isinstance(row[name], dict) else {name: row[name]}
            for key, value in values.items():
                if key not in column_of:
                    column_of[key] = _free_name(key, name, [*taken, *columns, *column_of.values()])
                made[column_of[key]] = value
        columns += column_of.values() or [name]
    return flat, columns


def _free_name(key: str, measure: str, taken: Collection[str]) -> str:
    """Return `key` as a column's name. If it is taken, warn and put the measure's name in front."""
    column = key
    while column in taken:
        column = f"{measure}_{column}"
    if column != key:
        warn(f"The measure {measure} returns {key}, which is a column already. It is now {column}.")
    return column


def built_in(names: Iterable[str], custom: Iterable[UserFunction]) -> list[str]:
    """Return those of the names that are of ellicell's own measures."""
    of_users = {each.name for each in custom}
    return [name for name in names if name not in of_users]


def gather_measures(given: Any, files: Files | None = None) -> tuple[list[str], list[UserFunction]]:
    """Return the names of all the measures that a user asks for, in order, and the custom ones.

    Each is a built-in name, a function or `file.py:function`. A string may list several, separated
    by commas.
    """
    if isinstance(given, str):
        given = given.strip("[]").split(",")
    listed = list(given) if isinstance(given, Iterable) else [given]
    listed = [each.strip() if isinstance(each, str) else each for each in listed]
    if not listed or not all(callable(each) or (isinstance(each, str) and each) for each in listed):
        raise EllicellError(
            f"The measures are {given!r:.80}, but must be one or more names, such as dimension, or "
            "functions of a run."
        )
    files = Files() if files is None else files
    names: list[str] = []
    custom = []
    for each in (each for k, each in enumerate(listed) if each not in listed[:k]):
        if isinstance(each, str) and not is_in_a_file(each):
            names.append(each)
            continue
        measure = user_function(each, "measure", files)
        if measure.name in (*LABELS, *names, *listed):
            raise measure.failure("has the name of another column. Rename it")
        measure.check_one_argument("the run")
        names.append(measure.name)
        custom.append(measure)
    return names, custom
