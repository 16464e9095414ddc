"""Whether a run's terms, fields, traits and pinned cells fit together."""

from collections.abc import Collection, Iterable, Sequence

from ellicell.model.setup import SETTABLE, Setup
from ellicell.support.errors import EllicellError, warn
from ellicell.terms.field import check_fields
from ellicell.terms.record import TermRecord
from ellicell.terms.term import Term, term_defaults
from ellicell.terms.traits import value_advice


def _read_of_cells(terms: Iterable[Term]) -> set[str]:
    """Return the attributes that these terms read, except those of their argument `p`."""
    from ellicell.terms.dependencies import attributes, describe

    read: set[str] = set()
    for term in terms:
        code = term.py_func.__code__
        for function in describe(term.py_func)[1]:
            read |= attributes(function, but_of=code.co_varnames[code.co_argcount - 1])
    return read


def check_changes(terms: Sequence[Term], traits: Collection[str]) -> None:
    """Refuse a term that changes a parameter, or anything else that is no trait or field."""
    fields = [term.name for term in terms if term.grid]
    for term in terms:
        if not (name := term.changes) or name in fields:
            continue
        hint = f"Stop the run, and go on with simulate(run, {name}=…)."
        if name not in traits and name in {*SETTABLE, *term_defaults(terms)}:
            raise EllicellError(
                f"{term.place} changes {name}, but no term can change a parameter. {hint} For a "
                "trait, choose another name."
            )
        readers = (other for other in terms if other.changes != name)
        if name in SETTABLE and name not in _read_of_cells(readers):
            warn(f"{term.place} changes the trait {name}, and not the parameter. {hint}")
        if name not in traits:
            raise EllicellError(
                f"{term.place} changes the trait {term.changes}, which the cells do not have. "
                f"{value_advice(term.changes)}"
            )


def name_clash(terms: Sequence[Term], traits: Collection[str]) -> str:
    """Return a message if a trait is named like a parameter and no term uses it, or else "".

    Such a trait seems to set that parameter, and does not.
    """
    if not (names := [name for name in traits if name in {*SETTABLE, *term_defaults(terms)}]):
        return ""
    used = {term.changes for term in terms} | _read_of_cells(terms)
    if not (idle := [name for name in names if name not in used]):
        return ""
    return (
        f"The trait {idle[0]} has the name of a parameter, but does not set it: a trait acts only "
        f"through a term that reads cell.{idle[0]}. Write such a term, or rename the trait."
    )


def check_terms(
    terms: Sequence[Term],
    records: Sequence[TermRecord],
    setup: Setup,
    steps: int,
    traits: Collection[str] = (),
    pinned: str | None = None,
    *,
    continued: bool = False,
) -> None:
    """Refuse terms, fields, traits and pinned cells that do not fit together or fit the run.

    A `continued` run may keep a trait that is named like a parameter, and only gets a warning.
    """
    check_changes(terms, traits)
    if clash := name_clash(terms, [name for name in traits if name != pinned]):
        if not continued:
            raise EllicellError(clash)
        warn(clash)
    if pinned is not None and pinned not in traits:
        raise EllicellError(
            f"pinned is {pinned}, but the cells have no such trait. Put it among the traits."
        )
    check_fields(terms, records, setup, steps, traits)
