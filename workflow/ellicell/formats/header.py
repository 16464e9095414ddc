"""The header of a saved run: JSON with the run's parameters. Every value is checked on reading.

docs/commands.md says what each version of the format has added. An entry that a file lacks has its
default, which is what runs did before that entry existed.
"""

import json
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

from numpy.typing import NDArray
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, create_model

from ellicell.formats.trajectory import Part, Trajectory
from ellicell.model.setup import DECLARATIONS, LATER_DEFAULTS, STARTS, Declaration, Setup
from ellicell.support.errors import EllicellError
from ellicell.terms.record import TermRecord
from ellicell.terms.term import is_free_name
from ellicell.terms.traits import LIMIT, flaw_in_name

FORMAT, VERSION = "ellicell run", 5


class Flaw(Exception):
    """What is wrong with a header, as the end of a sentence that begins "its header"."""


def _such_that(condition: Any) -> AfterValidator:
    def check(value: str) -> str:
        if not condition(value):
            raise ValueError
        return value

    return AfterValidator(check)


_Step = Annotated[int, Field(ge=0, le=2**62)]
_Values = dict[Annotated[str, _such_that(is_free_name)], float]
_Name = Annotated[str, _such_that(lambda name: not flaw_in_name(name))]


class _Entries(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, defer_build=True)


class _Grid(_Entries):
    half_width: float
    spacing: float
    edges: str


class _Term(_Entries):
    name: Annotated[str, _such_that(str.isprintable)]
    parameters: _Values
    hash: Annotated[str, Field(pattern="^[0-9a-f]{16}$")]
    grid: _Grid | None = None
    defaults: _Values = {}


def _kind(declared: Declaration) -> Any:
    if declared.choices:
        return Literal[declared.choices]
    return Annotated[int if declared.whole else float, Field(ge=declared.low, le=declared.high)]


_DECLARED: dict[str, Any] = {
    name: (_kind(each), LATER_DEFAULTS.get(name, ...)) for name, each in DECLARATIONS.items()
}
_DECLARED |= {"start": (Literal[(*STARTS, "given")], ...), "terms": (list[_Term], [])}
_Parameters: Any = create_model("Parameters", __base__=_Entries, **_DECLARED)


class _Run(_Entries):
    parameters: _Parameters | None
    replicate: Annotated[int, Field(ge=0, lt=2**32)]
    traits: dict[_Name, Annotated[float, Field(ge=-LIMIT, le=LIMIT)] | None] = {}
    next_cell: Annotated[int, Field(ge=0, le=2**53 + 1)] | None = None
    pinned: str | None = None

    def bare(self) -> Trajectory:
        """Return the run that these entries describe, without its frames."""
        if self.pinned not in [None, *self.traits]:
            raise Flaw(f"has {self.pinned!r:.40} for the trait of pinned cells")
        run = Trajectory(**self.model_dump(include=set(_Run.model_fields) - {"parameters"}))
        if self.parameters is None:
            return run
        values = self.parameters.model_dump(exclude_none=True)
        terms = tuple(map(TermRecord.from_dict, values.pop("terms")))
        run = replace(run, setup=Setup(**values), terms=terms)
        for name, grid in run.grids.items():
            if flaw_in_name(name) or grid.flaw():
                raise Flaw(f"has a field {name:.40} whose name or grid is not allowed")
        return run


class _Part(_Run):
    end: _Step
    is_edit_known: bool

    def part_of(self, whole: Trajectory) -> Part:
        return Part(self.end, self.bare(), None, self.is_edit_known)


class _PartOfVersion4(_Entries):
    end: _Step
    boundary: Literal["free", "periodic", "wall"]
    box: float

    def part_of(self, whole: Trajectory) -> Part:
        """Return the part with the last one's parameters, since only its box was saved."""
        setup = whole.setup and replace(whole.setup, boundary=self.boundary, box=self.box or 1.0)
        return Part(self.end, replace(whole, setup=setup), None, True)


class _Header(_Run):
    format: str
    version: Annotated[int, Field(ge=1)]
    earlier: list[_Part | _PartOfVersion4] = []
    began: _Step | None = None


def _entries(run: Trajectory) -> dict[str, Any]:
    """Return what the header says of a run, or of one part of it."""
    terms = [term.as_dict() | {"defaults": dict(term.defaults)} for term in run.terms]
    return {
        "parameters": run.setup and run.setup.as_dict() | {"terms": terms},
        "replicate": run.replicate,
        "traits": dict(run.traits),
        "next_cell": run.next_cell,
        "pinned": run.pinned,
    }


def write_header(run: Trajectory) -> str:
    """Return a run's header."""
    earlier = [
        _entries(part.run) | {"end": part.end, "is_edit_known": part.is_edit_known}
        for part in run.earlier
    ]
    began = run.began if len(run.frames) > 1 and run.began != run.frames[0].step else None
    header = {"format": FORMAT, "version": VERSION, **_entries(run)}
    return json.dumps(header | {"earlier": earlier, "began": began})


def read_header(text: NDArray[Any], path: str | Path, hint: str) -> tuple[Trajectory, int]:
    """Return the run that a header describes, without its arrays, and the format's version."""
    try:
        values = json.loads(str(text))
    except (ValueError, RecursionError, SystemError):
        values = None
    if not isinstance(values, dict) or values.get("format") != FORMAT:
        raise EllicellError(f"{path} is not a run that ellicell saved. {hint}")
    if isinstance(version := values.get("version"), int) and version > VERSION:
        raise EllicellError(
            f"{path} has format version {version}, and this ellicell reads versions up to "
            f"{VERSION}. Install a newer ellicell."
        )
    try:
        header = _Header.model_validate(values)
    except ValidationError as error:
        problem = error.errors()[0]
        name = [each for each in problem["loc"] if isinstance(each, str) and each != "[key]"][-1]
        if problem["type"] == "missing":
            raise Flaw(f"lacks {name!r}") from None
        if problem["type"] == "extra_forbidden":
            raise Flaw(f"has an unknown entry {name!r:.40}") from None
        raise Flaw(f"has {problem['input']!r:.40} for {name:.40}") from None
    run = header.bare()
    earlier = tuple(part.part_of(run) for part in header.earlier)
    return replace(run, earlier=earlier, began=header.began), header.version
