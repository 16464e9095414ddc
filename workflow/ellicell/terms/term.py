"""Users' terms: functions that add to a cell's force and angle, or a trait. See docs/terms.md."""

import inspect
import keyword
import math
import os
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from types import FunctionType
from typing import Any, NamedTuple

from ellicell.model.setup import DECLARATIONS, OF_NEW_CELLS, SETTABLE, Setup
from ellicell.support.errors import EllicellError, warn
from ellicell.support.fingerprint import digest
from ellicell.support.user_files import run_file
from ellicell.terms.record import Grid, TermRecord
from ellicell.terms.traits import flaw_in_name

# Names that stand beside a term's parameters, as arguments of `simulate` or columns of a table.
TAKEN = {*SETTABLE, "start", "terms", "steps", "every", "replicate", "threads", "frame", "scale"}
# A saved run may have a parameter with one of these names, which were taken later.
TAKEN_LATER = {"pinned", "traits", "format", "columns", "object", "sheet", "skip_bad_rows"}

_OF_SHAPE = ("oblateness", "round_oblateness", "a", "b", "major", "minor")


class Cell(NamedTuple):
    """A cell as a term sees it, at the moment at which the model's own forces are taken."""

    step: int  # t, in the step from t to t + 1
    cell: int  # its number
    x: float
    y: float
    vx: float
    vy: float
    angle: float
    a: float
    b: float
    neighbours: int  # other cells within its reach
    contacts: int  # other cells that it is in contact with
    stream: Any  # the key of its random numbers, for `ellicell.uniform`


@dataclass(frozen=True)
class Term:
    """A function that `cell_term`, `pair_term` or `field` has marked. It can still be called."""

    py_func: FunctionType
    of_pairs: bool
    defaults: tuple[tuple[str, float], ...]
    changes: str = ""  # the trait or field to which it adds, if it is no force
    grid: Grid | None = None  # of a field, whose function gives its starting value

    def __post_init__(self) -> None:
        vars(self).update(__module__=self.py_func.__module__, __doc__=self.py_func.__doc__)
        _follow_autoreload()

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the code, not its name: no other process can import a notebook or a terms file."""
        from ellicell.terms.dependencies import with_sources
        from ellicell.terms.pickling import pickled

        marks = self.of_pairs, self.defaults, self.changes
        return _unpickled, (*pickled([with_sources(self.py_func)]), *marks, self.hash(), self.grid)

    def __call__(self, *arguments: Any) -> Any:
        return self.py_func(*arguments)

    @property
    def name(self) -> str:
        return self.py_func.__name__

    @property
    def place(self) -> str:
        """The file, line and name with which a message about this term begins."""
        code = self.py_func.__code__
        kind = "field" if self.grid else "term"
        return f"{code.co_filename}, line {code.co_firstlineno}: the {kind} {self.name}"

    def hash(self) -> str:
        """Return a fingerprint of its code, and of its helpers and constants as they are now."""
        from ellicell.terms.dependencies import describe

        return digest(f"{self.of_pairs}{self.changes}{self.grid or ''}{describe(self.py_func)[0]}")

    def is_noisy(self) -> bool:
        """Return whether it can draw random numbers."""
        from ellicell.terms.dependencies import describe

        text = describe(self.py_func)[0]
        return "ellicell.uniform" in text or "stream" in text


def _unpickled(
    function: bytes,
    of_pairs: bool,
    defaults: tuple[tuple[str, float], ...],
    changes: str,
    was: str,
    grid: Grid | None = None,
) -> Term:
    """Rebuild a pickled term, and warn if its hash is no longer what it `was`."""
    from ellicell.terms.dependencies import unpacked

    term = Term(unpacked(function), of_pairs, defaults, changes, grid)
    if term.hash() != was:
        warn(
            f"{term.place} uses a helper that is not the same in this process as where the term "
            "was pickled. If you have edited its module, restart Python."
        )
    return term


def _are_terms(old: Any, new: Any) -> bool:
    return isinstance(old, Term) and isinstance(new, Term)


def _take_over(old: Term, new: Term) -> None:
    """Update a term in place from its reloaded version."""
    vars(old).update(vars(new))


def _follow_autoreload() -> None:
    """Give IPython's %autoreload a rule for updating terms, without which they would be stale."""
    rules = getattr(sys.modules.get("IPython.extensions.autoreload"), "UPDATE_RULES", [])
    if (_are_terms, _take_over) not in rules:
        rules.append((_are_terms, _take_over))


def is_free_name(name: str) -> bool:
    """May a term's parameter have this name?"""
    return name.isidentifier() and not (name in TAKEN or name[0] == "_" or keyword.iskeyword(name))


def finite_number(value: Any) -> float | None:
    """Return a value as a float, or None if it is not a finite number."""
    try:
        number = float(value) + 0.0  # −0 becomes 0
    except (TypeError, ValueError, OverflowError):
        return None
    return number if math.isfinite(number) and not isinstance(value, bool) else None


def marker(arguments: tuple[str, ...], function: Any, defaults: dict[str, Any]) -> Any:
    """Turn a function with these `arguments` into a checked Term.

    If `function` is None, return a decorator that does so. `defaults` holds the term's parameters,
    and perhaps `changes`, the name of the trait or field to which it adds.
    """

    def mark(function: Any) -> Term:
        function = getattr(function, "py_func", function)
        if not isinstance(function, FunctionType):
            raise EllicellError(
                f"A term is a function, not {function!r:.40}. Give its parameters by name, as in "
                "@ellicell.cell_term(drift=0.0005)."
            )
        numbers = {
            name: finite_number(defaults[name]) for name in sorted(defaults.keys() - {"changes"})
        }
        changes = defaults.get("changes")
        finite = tuple((name, number) for name, number in numbers.items() if number is not None)
        term = Term(function, len(arguments) > 2, finite, "" if changes is None else str(changes))
        if term.changes in _OF_SHAPE:
            raise EllicellError(
                f"{term.place} changes {changes}, but no term can change a cell's shape. Stop the "
                "run, set the columns a and b of its cells, and go on from "
                "run.with_cells(run.cells.assign(a=…, b=…))."
            )
        if changes is not None and (flaw := flaw_in_name(changes)):
            raise EllicellError(
                f"{term.place} changes {changes!r:.40}, which {flaw}. Name one trait, as in "
                'changes="notch".'
            )
        code = function.__code__
        if code.co_argcount != len(arguments) or code.co_flags & inspect.CO_VARKEYWORDS:
            raise EllicellError(f"{term.place} must take the arguments ({', '.join(arguments)}).")
        for name, number in numbers.items():
            if not is_free_name(name) or name in TAKEN_LATER:
                raise EllicellError(
                    f"{term.place} has a parameter {name}, a name that ellicell keeps for itself. "
                    "Choose another."
                )
            if number is None:
                raise EllicellError(
                    f"{term.place} has {name}={defaults[name]!r:.40}, but a default must be a "
                    "finite number."
                )
        return term

    return mark if function is None else mark(function)


def cell_term(function: Callable[..., Any] | None = None, /, **defaults: float | str) -> Any:
    """Mark `f(cell, p)` as a term that acts on each cell, in each step.

    It returns what is added to the force along x, to the force along y, and to the angle. `p` holds
    its parameters, whose defaults are given here, and the model's, such as `p.attraction`. `cell`
    has step, cell, x, y, vx, vy, angle, a, b, its traits, and its counts of `neighbours` within
    reach and of `contacts`.

        @ellicell.cell_term(drift=0.0005)
        def gradient(cell, p):
            return p.drift, 0.0, 0.0

        ellicell.simulate(terms=[gradient], drift=0.001)

    Marked with `changes="notch"`, it returns one number instead, which is added to that trait or
    `field`. All cells change at once, from the values before the step.
    """
    return marker(("cell", "p"), function, defaults)


def pair_term(function: Callable[..., Any] | None = None, /, **defaults: float | str) -> Any:
    """Mark `f(cell, other, touching, p)` as a term for each other cell within a cell's reach.

    It acts on `cell` alone, and may change a trait, as a `cell_term` does. `other` is the nearest
    image, and `touching` says whether `cell` is in contact with it.

        @ellicell.pair_term(spring=0.001)
        def tether(cell, other, touching, p):
            return p.spring * (other.x - cell.x), p.spring * (other.y - cell.y), 0.0
    """
    return marker(("cell", "other", "touching", "p"), function, defaults)


def load_terms(path: str | Path) -> tuple[Term, ...]:
    """Run a user's file, and return its terms in order. It may import the files beside it."""
    space = run_file(path, "terms")
    terms = tuple(dict.fromkeys(value for value in space.values() if isinstance(value, Term)))
    if not terms:
        raise EllicellError(
            f"{path} has no terms. Mark a function with @ellicell.cell_term or @ellicell.pair_term."
        )
    record_terms(terms, {})
    return terms


def gather_terms(given: Any) -> tuple[Term, ...]:
    """Return the terms that a user names: a term, a file of them, or a list of either."""
    terms: list[Term] = []
    if given is None:
        return ()
    for one in given if isinstance(given, list | tuple) else [given]:
        if isinstance(one, str | os.PathLike):
            terms += load_terms(os.fspath(one))
        elif isinstance(one, Term):
            terms.append(one)
        else:
            raise EllicellError(
                f"terms has {getattr(one, '__name__', one)!s:.80}, which is not a term. Give "
                "functions marked with @ellicell.cell_term or @ellicell.pair_term, or their file."
            )
    return tuple(terms)


def term_defaults(terms: Iterable[Term]) -> dict[str, float]:
    """Return the default of each parameter of these terms. Terms that share one must agree."""
    defaults: dict[str, float] = {}
    names = set()
    for term in terms:
        if term.name in names:
            raise EllicellError(f"{term.place} is the second of that name. Rename or drop one.")
        names.add(term.name)
        for name, value in term.defaults:
            if defaults.setdefault(name, value) != value:
                raise EllicellError(
                    f"{term.place} has {name}={value:g}, but another term has "
                    f"{name}={defaults[name]:g}. Give both one default, or two names."
                )
    return defaults


def model_numbers(setup: Setup) -> dict[str, float]:
    """Return the model's parameters that a term can read. Given cells were not made from any."""
    names = [name for name, each in DECLARATIONS.items() if not each.choices]
    if setup.start == "given":
        names = [name for name in names if name not in OF_NEW_CELLS]
    return {name: float(getattr(setup, name)) for name in names}


def record_terms(terms: Iterable[Term], values: Mapping[str, Any]) -> tuple[TermRecord, ...]:
    """Return what a run keeps of its terms, with parameters from `values` or else the defaults."""
    terms, numbers = tuple(terms), {}
    for name, default in term_defaults(terms).items():
        if (number := finite_number(value := values.get(name, default))) is None:
            raise EllicellError(f"{name} is {value!s:.80}, but must be a finite number.")
        numbers[name] = number
    return tuple(
        TermRecord(
            term.name,
            tuple((name, numbers[name]) for name, _ in term.defaults),
            term.hash(),
            term.grid,
            term.defaults,
        )
        for term in terms
    )
