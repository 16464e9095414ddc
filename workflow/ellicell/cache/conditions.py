"""A condition: everything that decides a run, except the number of its replicate."""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

from ellicell.model.setup import LATER_DEFAULTS, Setup
from ellicell.support.digests import key_of
from ellicell.terms.record import TermRecord


@dataclass(frozen=True)
class Condition:
    """The parameters, length and start of some runs, and what is recorded of them."""

    setup: Setup
    steps: int
    size: int  # how many cells it has at most
    windows: tuple[int, ...] = ()  # each T_0 (in steps) of the winding number; cells are tracked
    terms: tuple[TermRecord, ...] = ()
    field_starts: str = ""  # a key of the values at which the terms' fields start
    # Neither of these affects the result. The hashes of the terms' code are in `terms`.
    terms_file: str | None = field(default=None, compare=False)
    engine: str = field(default="fast", compare=False)

    def as_dict(self) -> dict[str, Any]:
        """Return it as JSON data, for a command line and for the cache."""
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        terms = [term.as_dict() for term in self.terms]
        return values | {"setup": self.setup.as_dict(), "terms": terms}

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "Condition":
        return replace(
            cls(**values),
            setup=Setup(**values["setup"]),
            windows=tuple(values["windows"]),
            terms=tuple(map(TermRecord.from_dict, values["terms"])),
        )

    @property
    def notes(self) -> list[str]:
        """The names of the values that measures/history.py records while its runs go on."""
        tracked = (
            ["track", "travel", *(f"winding_{each}" for each in self.windows)]
            if self.windows
            else []
        )
        return ["extent", "growth", "touched", *tracked]

    @property
    def modules(self) -> list[str]:
        """The files of the package that its runs need and the paper's runs do not."""
        return ["terms/running.py"] if self.terms else []

    @property
    def parameters(self) -> dict[str, Any]:
        """The model's parameters by name, with any terms.

        A parameter that a later release added is left out at its default, so that `name` stays the
        same as before.
        """
        values = self.setup.as_dict()
        for name, default in LATER_DEFAULTS.items():
            if values[name] == default:
                del values[name]
        if self.terms:
            values["terms"] = [term.as_dict() for term in self.terms]
        return values

    @cached_property
    def name(self) -> str:
        """A readable name that differs for any two conditions, and does not depend on the code."""
        # References name their conditions, so what is hashed here must keep its form.
        values: dict[str, Any] = {"steps": self.steps, "windows": self.windows, "start_file": None}
        if self.field_starts:
            values["field_starts"] = self.field_starts
        setup, key = self.setup, key_of(values | {"setup": self.parameters})
        return f"{setup.start}-f{setup.oblateness:g}-fp{setup.rotation:g}-{key[:10]}"
