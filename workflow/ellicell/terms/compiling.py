"""Compiling and running users' terms. Each gets a loop of its own, which serves both engines.

What they return is summed in whole quanta, like the model's own forces. `traits` has a row for
each trait and a column for each SLOT, and `changes` has the sums that are added to it once all
terms have run. After the traits come the rows of any fields: see coupling.py.

A quantum is 2⁻⁴⁰. A cell's slot is its index in the order that the user sees, and its column is its
present place in the engine's table `cells`. `p` is the argument that holds a term's parameters.
"""

import re
import traceback
import warnings
from collections import namedtuple
from collections.abc import Callable, Iterable, Sequence
from types import CellType, FunctionType, ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple

import numba
import numpy as np
from numba.core.errors import NumbaError, NumbaWarning, UnsupportedBytecodeError
from numba.extending import overload

from ellicell.engine.layout import (
    ANGLE,
    CONTACTS,
    COUNTS,
    EXTRA_ANGLE,
    EXTRA_X,
    EXTRA_Y,
    I_TOUCHES,
    J_TOUCHES,
    LINKS,
    NEIGHBOURS,
    NUMBER,
    SLOT,
    VX,
    VY,
    A,
    B,
    Index,
    X,
    Y,
)
from ellicell.model.arrays import Constants, constants_of
from ellicell.model.equations import QUANTUM, in_reach, offset
from ellicell.model.geometry import Floats, Integers
from ellicell.model.setup import Setup
from ellicell.support.compiler import INTERPRETED, cached, compiled, direct, inlined, load_runtime
from ellicell.support.errors import EllicellError
from ellicell.support.fingerprint import digest
from ellicell.terms import dependencies, exact
from ellicell.terms.checks import check_changes
from ellicell.terms.record import TermRecord, term_values
from ellicell.terms.term import Cell, Term, model_numbers, record_terms
from ellicell.terms.traits import LIMIT

if TYPE_CHECKING:
    from ellicell.terms.coupling import Fields

LARGEST = 1000.0  # as for the model's own forces; sums of quanta then have room

_NO_TRAITS = np.empty((0, 0))

_mixed = inlined(exact.mixed)
_loops: dict[str, Callable[..., int]] = {}

# The two loops below are templates: each term has a copy, in which these stand for its own.
TERM: Any = None
PARAMETERS: Any = None  # the type of its `p`
CELL: Any = None  # the type of its `cell`
READ: Any = None  # gives the traits that it reads
ADD: Any = None  # _add_force, _add_change or _add_amount
CHANGED: Any = None  # the row of the trait that it changes


class TermError(EllicellError):
    """A term cannot work, whatever values it is given."""


class _ShapeError(Exception):
    """A term has not returned three numbers, or if it changes a trait or field, one number."""


_REAL = numba.types.Integer | numba.types.Float | numba.types.Boolean


def _one_number(result: Any) -> float:
    """Return a term's result as a float, or raise _ShapeError."""
    if not isinstance(result, int | float | np.integer | np.floating | np.bool_):
        raise _ShapeError
    return float(result)


@overload(_one_number, inline="always")
def _compiled_one(result):  # type: ignore[no-untyped-def]  # numba compares the signatures
    if not isinstance(result, _REAL):
        raise _ShapeError
    return lambda result: np.float64(result)


def _three_numbers(result: Any) -> tuple[float, float, float]:
    """Return a term's result as three floats, or raise _ShapeError."""
    if not (isinstance(result, tuple) and len(result) == 3):
        raise _ShapeError
    return _one_number(result[0]), _one_number(result[1]), _one_number(result[2])


@overload(_three_numbers)
def _compiled_three(result):  # type: ignore[no-untyped-def]
    if not isinstance(result, numba.types.BaseTuple) or len(result) != 3:
        raise _ShapeError
    if not all(isinstance(kind, _REAL) for kind in result):
        raise _ShapeError
    return lambda result: (np.float64(result[0]), np.float64(result[1]), np.float64(result[2]))


@inlined
def _cell_values(
    cells: Floats, sums: Integers, i: Index, x: float, y: float, step: int, key: Any
) -> Any:
    """Return the values of a `Cell` for column i, seen at (x, y)."""
    number: Any = np.int64(cells[NUMBER, i])
    motion = x, y, cells[VX, i], cells[VY, i], cells[ANGLE, i], cells[A, i], cells[B, i]
    return step, number, *motion, sums[NEIGHBOURS, i], sums[CONTACTS, i], _mixed(key, number)


def _trait_reader(rows: Sequence[int]) -> Any:
    """Return a compiled function that reads these rows of one cell's traits.

    It is built by recursion, since numba cannot build a tuple in a loop.
    """
    if not rows:
        return inlined(lambda traits, slot: ())
    row, rest = rows[0], _trait_reader(rows[1:])
    return inlined(lambda traits, slot: (traits[row, slot], *rest(traits, slot)))


@inlined
def _add_force(result: Any, sums: Integers, i: Index, changes: Integers, at: Any) -> bool:
    """Add a force and a turn to a cell's sums. Return False if a value is NaN or too large."""
    x, y, angle = _three_numbers(result)
    in_range = (abs(x) <= LARGEST) & (abs(y) <= LARGEST) & (abs(angle) <= LARGEST)
    if in_range:
        sums[EXTRA_X, i] += np.int64(np.rint(x / QUANTUM))
        sums[EXTRA_Y, i] += np.int64(np.rint(y / QUANTUM))
        sums[EXTRA_ANGLE, i] += np.int64(np.rint(angle / QUANTUM))
    return in_range


@inlined
def _add_change(result: Any, sums: Integers, i: Index, changes: Integers, at: Any) -> bool:
    """Add to the change of a trait. Return False if the value is NaN or too large."""
    change = _one_number(result)
    in_range = abs(change) <= LARGEST
    if in_range:
        changes[at] += np.int64(np.rint(change / QUANTUM))
    return in_range


@inlined
def _add_amount(result: Any, sums: Integers, i: Index, changes: Integers, at: Any) -> bool:
    """Add to the change of a field. Return False if the value is NaN or too large.

    A field may be in mol/l, so each of its three rows counts quanta of the unit of the row before.
    """
    rest = _one_number(result)
    in_range = abs(rest) <= LARGEST
    if in_range:
        for row in range(at[0], at[0] + 3):
            quanta = np.rint(rest / QUANTUM)
            changes[row, at[1]] += np.int64(quanta)
            rest = rest / QUANTUM - quanta
    return in_range


def _over_cells(
    cells: Floats,
    sums: Integers,
    traits: Floats,
    changes: Integers,
    step: int,
    seed: int,
    values: Any,
    count: int,
) -> int:
    """Apply a term to each cell. Return the column of one with a bad value, or −1."""
    p, key, bad_column = PARAMETERS(*values), _mixed(np.uint64(seed), step), -1
    for i in range(np.uint64(count)):
        slot = np.uint32(cells[SLOT, i])
        built_in = _cell_values(cells, sums, i, cells[X, i], cells[Y, i], step, key)
        cell = CELL(*built_in, *READ(traits, slot))
        if not ADD(TERM(cell, p), sums, i, changes, (CHANGED, slot)):
            bad_column = max(bad_column, np.int64(i))  # type: ignore[assignment]
    return bad_column


def _over_links(
    cells: Floats,
    sums: Integers,
    traits: Floats,
    changes: Integers,
    step: int,
    seed: int,
    values: Any,
    links: Integers,
    constants: Constants,
) -> int:
    """Apply a pair term to each pair within reach, once for either of its cells.

    `links` lists the pairs that may be within reach, as engine/layout.py describes. Returns the
    column of a cell with a bad value, or −1.
    """
    p, key, bad_column = PARAMETERS(*values), _mixed(np.uint64(seed), step), -1
    for k in range(np.uint64(links[0, 0])):
        link = links[0, k + np.uint64(1)]
        one, two = np.uint32(link >> 32 & (J_TOUCHES - 1)), np.uint32(link & (J_TOUCHES - 1))
        for side in range(2):
            i, j, flag = (two, one, J_TOUCHES) if side else (one, two, I_TOUCHES)
            xi, yi, xj, yj = cells[X, i], cells[Y, i], cells[X, j], cells[Y, j]
            dx, dy, x, y = xi - xj, yi - yj, xj, yj
            if abs(dx) > constants.box or abs(dy) > constants.box:  # seldom: across a periodic seam
                dx, dy = offset(xi, xj, constants), offset(yi, yj, constants)
                x, y = xj if dx == xi - xj else xi - dx, yj if dy == yi - yj else yi - dy
            slot = np.uint32(cells[SLOT, i])
            cell = CELL(*_cell_values(cells, sums, i, xi, yi, step, key), *READ(traits, slot))
            if in_reach(cell, dx * dx + dy * dy, constants):
                theirs = READ(traits, np.uint32(cells[SLOT, j]))
                other = CELL(*_cell_values(cells, sums, j, x, y, step, key), *theirs)
                result = TERM(cell, other, link & flag != 0, p)
                if not ADD(result, sums, i, changes, (CHANGED, slot)):
                    bad_column = np.int64(i)  # type: ignore[assignment]
    return bad_column


@compiled
def _apply_changes(traits: Floats, changes: Integers, count: int) -> tuple[int, int]:
    """Add the changes and clear them. Return the row and slot of a trait past the limit, or −1s."""
    past = -1, -1
    for row in range(len(traits)):
        for slot in range(np.uint64(count)):
            traits[row, slot] += changes[row, slot] * QUANTUM
            changes[row, slot] = 0
            if abs(traits[row, slot]) > LIMIT:
                past = row, np.int64(slot)  # type: ignore[assignment]
    return past


def _copy(function: Any, space: dict[str, Any], tag: str, closure: Any = None) -> FunctionType:
    """Copy a function with other globals, under a new name, since numba caches code by name."""
    copy = FunctionType(function.__code__, space, function.__name__, function.__defaults__, closure)
    copy.__qualname__ = f"{function.__name__}_{tag}"
    return copy


def _jitted(function: FunctionType, tag: str, done: dict[FunctionType, Any]) -> Any:
    """Compile a user's function, and the plain Python helpers that it names."""
    if function not in done:
        space: dict[str, Any] = {"__name__": __name__}
        enclosed = {name: CellType() for name in function.__code__.co_freevars}
        copy = _copy(function, space, f"{tag}_{len(done)}", tuple(enclosed.values()))
        done[function] = numba.njit(error_model="numpy", boundscheck=True, forceinline=True)(copy)
        for (*modules, name), value in dependencies.named(function).items():
            holder = space
            for module in modules:
                holder = vars(holder.setdefault(module, ModuleType(f"{module}_{tag}_{len(done)}")))
            holder[name] = (
                _jitted(found, tag, done) if (found := dependencies.helper(value)) else value
            )
        for name, cell in enclosed.items():
            cell.cell_contents = space.get(name)
    return done[function]


def _compiled_loop(
    term: Term, traits: Sequence[str], of_model: Iterable[str], of_field: bool
) -> tuple[Callable[..., int], list[str]]:
    """Return the compiled loop for a term, and the names of the values in its `p`.

    `cell` and `p` gain only the traits and the model's parameters that the term's code mentions.
    With `of_field`, what it changes is a field.
    """
    text, functions = dependencies.describe(term.py_func)
    mentioned = set().union(*map(dependencies.attributes, functions))
    names = [name for name, _ in term.defaults]
    names += [name for name in of_model if name in mentioned]
    read = {name: row for row, name in enumerate(traits) if name in mentioned}
    changed = traits.index(term.changes) if term.changes else -1
    codes = [*map(dependencies.bytecode, functions)]
    tag = digest(repr((term.of_pairs, names, read, changed, of_field, text, codes)))
    if tag not in _loops:
        template_values = {
            "TERM": term.py_func if INTERPRETED else _jitted(term.py_func, tag, {}),
            "PARAMETERS": namedtuple("Parameters", names),
            "CELL": namedtuple("Cell", [*Cell._fields, *read]) if read else Cell,
            "READ": _trait_reader(list(read.values())),
            "ADD": _add_amount if of_field else _add_change if term.changes else _add_force,
            "CHANGED": changed,
        }
        loop = _copy(
            _over_links if term.of_pairs else _over_cells, globals() | template_values, tag
        )
        load_runtime()
        _loops[tag] = direct(cached(loop, error_model="numpy"))
    return _loops[tag], names


def _explained(term: Term, error: Exception) -> EllicellError:
    """Return a one-line error for a term that failed to compile or to run."""
    if isinstance(error, _ShapeError) and term.changes:
        return TermError(
            f"{term.place} must return one number, which is added to {term.changes}. "
            "Where nothing changes, `return 0.0`."
        )
    if isinstance(error, _ShapeError):
        return TermError(
            f"{term.place} must return three numbers, which are added to the force along x, the "
            "force along y and the angle: `return fx, fy, 0.0`. To change a trait, mark it with "
            'changes="NAME".'
        )
    files = {function.__code__.co_filename for function in dependencies.describe(term.py_func)[1]}
    text = re.sub(r"\x1b\[\d*m", "", str(error))
    kind = EllicellError
    if isinstance(error, NumbaError | UnsupportedBytecodeError):
        kind = TermError
        places = re.findall(r"(?:at |from |File \")(\S[^\n\"]*?)(?: \(|\", line )(\d+)", text)
        lines = [line for line in text.splitlines() if line.strip() and "Failed in" not in line]
        cause = re.sub(r" of type (Cell|Parameters)\(.*", r" of the \1", lines[0])
        if "No implementation" in cause:
            cause = f"numba does not know {lines[1].strip(' >')}"
        what = f"cannot be compiled: {cause.strip(' .:'):.200}"
    else:
        frames = reversed(traceback.extract_tb(error.__traceback__))
        places = [(at.filename, at.lineno) for at in frames]
        what = f"raised {type(error).__name__}: {text.partition(chr(10))[0].rstrip('.'):.200}"
    if absent := re.search(r"'(\w+)' of the Cell|'Cell' object has no attribute '(\w+)'", what):
        name = absent[1] or absent[2]
        what += f'. If it is a trait, put {name} among the traits, or "{name}=0" to give it a value'
        what += ". If it is a field, put that among the terms"
    for file, line in places:
        if file in files:
            return kind(f"{file}, line {line}: the term {term.name} {what}.")
    return kind(f"{term.place} {what}.")


class _Bound(NamedTuple):
    """A term with its compiled loop, the seed of its random numbers, and the values of its `p`."""

    term: Term
    loop: Callable[..., int]
    seed: int
    values: tuple[float, ...]


class Terms:
    """The terms of one run, with their parameters.

    They change the table `traits`, which has a row for each of `names`, and then those of `fields`.
    """

    def __init__(
        self,
        terms: Sequence[Term],
        records: Sequence[TermRecord],
        setup: Setup,
        replicate: int,
        names: Sequence[str] = (),
        traits: Floats = _NO_TRAITS,
        fields: "Fields | None" = None,
    ) -> None:
        """Check the terms against the run's `records` of them, and prepare a loop for each."""
        values = term_values(records)
        if mismatched := set(record_terms(terms, values)) ^ set(records):
            raise EllicellError(
                f"The term {min(record.name for record in mismatched)} is not as this run has "
                "recorded it: it is new, missing or edited. Start the run again."
            )
        check_changes(terms, names)
        model_parameters = model_numbers(setup)
        values |= model_parameters
        self.needs = LINKS if any(term.of_pairs for term in terms) else COUNTS
        self._constants, self._begun = constants_of(setup), False
        self._names, self._traits, self._changes = names, traits, np.zeros(traits.shape, np.int64)
        self._apply = (
            direct(_apply_changes) if any(term.changes in names for term in terms) else None
        )
        self._fields, first = fields, len(names)
        self._of_traits = traits[:first], self._changes[:first]
        self._field_readings, self._field_changes = traits[first:], self._changes[first:]
        rows = [*names, *(fields.rows if fields else ())]
        self._terms = []
        for term in terms:
            if term.grid:
                continue
            loop, parameters = _compiled_loop(
                term, rows, model_parameters, term.changes in rows[first:]
            )
            seed = int(digest(f"{setup.seed} {replicate} {term.name}")[:15], 16)
            self._terms.append(_Bound(term, loop, seed, tuple(values[name] for name in parameters)))

    def add(self, cells: Floats, count: int, sums: Integers, links: Integers, step: int) -> None:
        """Add every term's values to the sums, and then change the traits and the fields."""
        if not self._begun:  # the first call compiles
            self._begun = True
            with warnings.catch_warnings(action="ignore", category=NumbaWarning):
                return self.add(cells, count, sums, links, step)
        traits, changes = self._traits, self._changes
        if self._fields:
            self._fields.sample(cells, count, self._field_readings, step)
        for term, loop, seed, values in self._terms:
            over = (links, self._constants) if term.of_pairs else (count,)
            try:
                bad_column = loop(cells, sums, traits, changes, step, seed, values, *over)
            except Exception as error:
                raise _explained(term, error) from (error if INTERPRETED else None)
            if bad_column >= 0:
                raise _bad_value_error(term, cells[NUMBER, bad_column], step)
        if self._fields:
            self._fields.step(count, self._field_changes)
        if self._apply:
            row, slot = self._apply(*self._of_traits, count)
            if row >= 0:
                number = cells[NUMBER, :count][cells[SLOT, :count] == slot][0]
                raise EllicellError(
                    f"The trait {self._names[row]} of cell {number:.0f} grew beyond ±{LIMIT:g} at "
                    f"step {step}. Give it a decay, or a larger unit."
                )
        return None

    def step_without_cells(self) -> None:
        """Let the fields take a step by themselves."""
        if self._fields:
            self._fields.step(0, self._field_changes)


def _bad_value_error(term: Term, cell: float, step: int) -> EllicellError:
    """Return the error for a term whose value is NaN or too large."""
    message = (
        f"{term.place} returned NaN, or a value beyond ±{LARGEST:g}, for cell {cell:.0f} at step "
        f"{step}. Check its divisions and roots"
    )
    if term.changes:
        message += f", and whether {term.changes} grows without bound"
    return EllicellError(f"{message}.")
