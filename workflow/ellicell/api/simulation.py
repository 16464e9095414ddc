"""A single run as a user asks for it: from its start and parameters to its frames."""

import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np

from ellicell.api.memory import fits_in_memory
from ellicell.formats.given_cells import check_start
from ellicell.formats.options import TableOptions, warn_of_unused
from ellicell.formats.trajectory import Trajectory, yet_to_come
from ellicell.model.geometry import Floats
from ellicell.model.parameters import Parameters
from ellicell.model.setup import (
    DECLARATIONS,
    MAX_STEPS,
    OF_NEW_CELLS,
    READINGS,
    SETTABLE,
    STARTS,
    Setup,
    saved_steps,
    semi_axes,
)
from ellicell.model.starts import new_cells, supplied
from ellicell.model.state import Cells
from ellicell.study.grid import no_effect
from ellicell.support.checks import Checked, as_listed, as_number, checked, suggest_name, whole
from ellicell.support.errors import EllicellError, warn
from ellicell.terms.checks import check_terms, name_clash
from ellicell.terms.field import field_starts
from ellicell.terms.record import TermRecord, term_values
from ellicell.terms.term import Term, gather_terms, record_terms, term_defaults
from ellicell.terms.traits import Defaults, flaw_in_name

if TYPE_CHECKING:
    from pandas import DataFrame

    from ellicell.engine.run import Engine

OptionName = Callable[[str], str]

MAX_FRAMES = 100_000


class Schedule(Checked):
    """How long to run, which steps to save, which replicate, and on how many threads."""

    steps: Annotated[int, whole(0, MAX_STEPS)] = 5000
    every: Annotated[int, whole(1, MAX_STEPS)] | None = None
    replicate: Annotated[int, whole(0, 2**32 - 1)] | None = None
    threads: Annotated[int, whole(1, 1024)] | None = None

    @property
    def saved(self) -> list[int]:
        """The steps to keep, counted from the start."""
        return saved_steps(self.steps, self.every)


@dataclass(frozen=True)
class Simulation:
    """A run that has been checked and not yet begun."""

    run: Trajectory  # what decides it, as yet without frames
    schedule: Schedule
    state: Cells | None
    engine: str = "fast"
    terms: tuple[Term, ...] = ()
    field_starts: Mapping[str, Floats] = field(default_factory=dict)

    @property
    def steps(self) -> list[int]:
        """The steps that it saves."""
        first = 0 if self.state is None else self.state.step
        return [first + step for step in self.schedule.saved]

    def of_replicate(self, replicate: int) -> "Simulation":
        """Return the same simulation with the random numbers of another replicate."""
        run = replace(self.run, replicate=replicate)
        return replace(self, run=run if self.state is not None else _with_quadrants(run))

    def is_random(self) -> bool:
        """Return whether it draws random numbers: for new cells, or in a term."""
        if self.state is None or yet_to_come(self.run.setup, self.state.step):
            return True
        return any(term.is_noisy() for term in self.terms)

    def check_memory(self) -> None:
        """Refuse a simulation whose saved steps would not fit in memory together."""
        run, count = self.run, len(self.schedule.saved)
        assert run.setup
        cells = run.setup.cells if self.state is None else len(self.state)
        squares = sum(grid.squares**2 for grid in run.grids.values())
        size = 8 * count * (cells * (8 + len(run.traits)) + squares)
        if size > 2**28 and not fits_in_memory(size):
            raise EllicellError(
                f"The run's {count:,} saved steps would take {size / 1e9:,.1f} GB, which is more "
                "memory than there is. Raise `every`, or use fewer cells or a coarser field. The "
                "command `ellicell simulate` writes steps as they come."
            )

    def begin(self) -> "Engine":
        """Return an engine at the run's first step."""
        from ellicell.terms.running import ExtendedEngine

        run, threads = self.run, self.schedule.threads or _cores()
        assert run.setup
        return ExtendedEngine(
            run.setup,
            run.replicate,
            self.state,
            threads,
            engine=self.engine,
            terms=self.terms,
            records=run.terms,
            defaults=run.traits,
            field_starts=self.field_starts,
            pinned=run.pinned,
        )

    def frames(self, progress: Callable[[int], object] = int) -> Iterator[Cells]:
        """Run, and yield the saved frames. `progress` is told of the steps as they are taken."""
        engine = self.begin()
        for step in self.steps:
            engine.advance_to(step, progress=progress)
            yield engine.state()


def _with_quadrants(run: Trajectory) -> Trajectory:
    """Return a new run with the quadrant in which each cell begins, if its start is random."""
    assert run.setup
    if run.setup.start != "random":
        return run
    return replace(run, quadrants=new_cells(run.setup, run.replicate).quadrants())


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _model_values(asked: Mapping[str, Any]) -> dict[str, Any]:
    """Return the values that are for the model's parameters, and not for a term's."""
    return {name: value for name, value in asked.items() if name in SETTABLE}


def _require_same_terms(
    stored: Trajectory, terms: tuple[Term, ...], source: str, option_name: OptionName
) -> None:
    """Refuse to continue a run without the terms that it had. It may gain others."""
    given = {term.name: term for term in terms}
    hint = "To go on with other terms, start from its cells, saved as .csv."
    if missing := [record.name for record in stored.terms if record.name not in given]:
        raise EllicellError(
            f"To continue {source}, give its terms again with {option_name('terms')}, since a run "
            f"holds no code. Missing: {', '.join(missing)}. {hint}"
        )
    for record in stored.terms:
        term = given[record.name]
        if (term.hash(), dict(term.defaults).keys()) != (
            record.hash,
            dict(record.parameters).keys(),
        ):
            raise EllicellError(
                f"{term.place} is not the one that {source} had: it has been edited, or something "
                f"that it uses has. Restore it. {hint}"
            )


def _check_values(
    stored: Trajectory, terms: tuple[Term, ...], asked: Mapping[str, Any], source: str
) -> None:
    """Refuse a new value of a term's parameter that a continued run would pass over in silence."""
    given, values = {term.name: term for term in terms}, term_values(stored.terms)
    for record in stored.terms:
        term = given[record.name]
        for name, default in sorted(set(term.defaults) - set(record.defaults or term.defaults)):
            if name not in asked and default != values[name]:
                raise EllicellError(
                    f"{term.place} now has the default {name}={default:g}, but {source} ran with "
                    f"{values[name]:g}. Say which to go on with, as in {name}={default:g}."
                )
        if not term.grid or (term.grid.edges == "held" and stored.setup and not stored.setup.torus):
            continue
        acting = {*term_defaults(other for other in terms if not other.grid)}
        acting |= {f"{term.name}_diffusion", f"{term.name}_decay"}
        for name, was in record.parameters:
            if name not in acting and as_number(asked.get(name, was)) != was:
                raise EllicellError(
                    f"{name} sets only the start of the field {term.name}, which {source} has "
                    f'begun. To give a dose, add a cell_term with changes="{term.name}", or begin '
                    f"the field afresh with simulate(run.cells, terms=…, {name}=…, replicate=…)."
                )


def _continued_setup(
    stored: Setup, step: int, asked: Mapping[str, Any], source: str, option_name: OptionName
) -> Setup:
    """Return a saved run's parameters with the changes in `asked`.

    A change to a parameter that says how cells are made, such as `oblateness`, is refused.
    But a supply can be cut short with `cells`.
    """
    values = {name: getattr(stored, name) for name in DECLARATIONS}
    if "reading" in asked:
        for name in READINGS["printed"]:
            del values[name]
    parameters = checked(Parameters, values | _model_values(asked), option_name)
    if stored.start == "supply":
        if not (delivered := supplied(stored, step)) <= parameters.cells <= stored.cells:
            raise EllicellError(
                f"{option_name('cells')} is {parameters.cells:,}, but the supply of {source} has "
                f"delivered {delivered:,} of its {stored.cells:,}. Give a total in that range: "
                f"{delivered} stops it now."
            )
        values["cells"] = parameters.cells
    for name in OF_NEW_CELLS:
        if getattr(parameters, name) != values[name]:
            raise EllicellError(
                f"{option_name(name)} decides how cells are made, which {source} has settled. "
                "Leave it out, or start a new run."
            )
    return replace(
        parameters.setup("given", option_name),
        start=stored.start,
        **{name: values[name] for name in OF_NEW_CELLS},
    )


def _shaped(cells: Cells, oblateness: float) -> Cells:
    """Return the cells with the semi-axes of this oblateness."""
    a, b = (np.full(len(cells), axis) for axis in semi_axes(oblateness))
    return replace(cells, a=a, b=b)


def _from_cells(
    loaded: Trajectory,
    parameters: Parameters,
    asked: Mapping[str, Any],
    terms: tuple[Term, ...],
    source: str,
    option_name: OptionName,
) -> tuple[Trajectory, Cells]:
    """Prepare a run that starts from a saved run or a table.

    Returns that run, as yet without frames, and the cells from which it starts. `asked` holds the
    parameters that the user named, and `source` is what messages call the start.
    """
    state = loaded.frames[-1]
    if loaded.setup:
        _require_same_terms(loaded, terms, source, option_name)
        _check_values(loaded, terms, asked, source)
        setup = _continued_setup(loaded.setup, state.step, asked, source, option_name)
        records = record_terms(terms, term_values(loaded.terms) | dict(asked))
        run = replace(loaded, frames=(), setup=setup, terms=records)
        for name in state.fields:
            if run.grids[name] != loaded.grids[name]:
                raise EllicellError(
                    f"The field {name} of {source} covers ±{loaded.grids[name].half_width:g}, and "
                    f"with this boundary would cover ±{run.grids[name].half_width:g}. Keep the "
                    "boundary, or start the field afresh from a table of the cells."
                )
    else:
        if "oblateness" in asked and not loaded.has_shapes:
            state = _shaped(state, parameters.oblateness)
        reasons = parameters.without_effect("given", bool(terms), loaded.has_shapes)
        idle = [name for name in OF_NEW_CELLS if name in asked]
        if message := no_effect(idle, [reasons], option_name):
            warn(message)
        setup = parameters.setup("given", option_name, noisy=bool(terms))
        run = replace(
            loaded,
            frames=(),
            setup=setup,
            replicate=0,
            terms=record_terms(terms, asked),
            quadrants=state.quadrants(),
            has_shapes=True,
            unused=(),
        )
    if "box" in asked and setup.boundary == "free" and parameters.box != setup.box:
        warn(no_effect(["box"], [parameters.without_effect("given")], option_name))
    check_start(state, setup, source, option_name)
    return run, state


def _new_run(
    start: str,
    parameters: Parameters,
    replicate: int,
    records: tuple[TermRecord, ...],
    traits: Defaults,
    option_name: OptionName,
) -> Trajectory:
    """Return the run, without frames, that begins with a random start or a supply."""
    setup = parameters.setup(start, option_name)
    changed = parameters.model_dump(exclude_defaults=True)
    if message := no_effect(changed, [parameters.without_effect(start)], option_name):
        warn(message)
    run = _with_quadrants(Trajectory((), setup, replicate, records))
    return run.with_traits(traits, f"a {start} start")


def _last_frame(run: Trajectory, traits: Defaults, source: str) -> Trajectory:
    """Return the last frame of a run that goes on, with the traits that it gains."""
    return run.last_frame().with_traits(traits, source)


def _given_cells(
    start: "str | Path | DataFrame | Trajectory",
    options: TableOptions,
    oblateness: float,
    option_name: OptionName,
) -> tuple[Trajectory, str]:
    """Read the cells to start from. Return them, and a name for their source to use in messages."""
    if isinstance(start, Trajectory):
        source, loaded = "the given run", replace(start, note="")
        if absent := [name for name in options.traits if name in loaded.unused]:
            raise EllicellError(
                f"The given run was loaded without its column {absent[0]}. Give "
                f"traits={absent} to `load`."
            )
        return _last_frame(loaded, options.traits, source), source
    if isinstance(start, str | Path) and not Path(start).exists():
        raise EllicellError(
            f"{option_name('start')} is {start}, but must be random, supply or a file that exists."
        )
    from ellicell.lab.opening import read_cells

    source = str(start) if isinstance(start, str | Path) else "the DataFrame"
    if source.lower().endswith(".npz"):  # it may be long, and only one frame needs new traits
        stored = read_cells(start, options.replace(traits={}))
        return _last_frame(stored, options.traits, source), source
    return read_cells(start, options, oblateness), source


def split_options(keywords: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Split keywords into parameters and options for reading a table, and return both."""
    names = TableOptions.model_fields
    return (
        {name: value for name, value in keywords.items() if name not in names},
        {name: value for name, value in keywords.items() if name in names},
    )


def prepare(
    start: "str | Path | DataFrame | Trajectory",
    asked: Mapping[str, Any],
    schedule: Mapping[str, Any],
    table_options: Mapping[str, Any] | None = None,
    option_name: OptionName = str,
    terms: Any = None,
    pinned: str | None = None,
) -> Simulation:
    """Check the arguments of a run, and return it ready to begin.

    `asked` holds only the parameters that the user named, including those of terms.

    `table_options` holds the TableOptions that the user named, of which `traits` is one.
    """
    terms = gather_terms(terms)
    known = [*SETTABLE, *term_defaults(terms)]
    options = checked(TableOptions, table_options or {}, option_name)
    if unknown := [name for name in asked if name not in known]:
        name = unknown[0]
        if name in options.traits:
            raise EllicellError(
                f"{name} is a trait, and no parameter. Give its value with "
                f"{option_name('traits')}, as "
                f'"{name}={asked[name]!s:.20}". A design can have a list of those under "traits".'
            )
        raise EllicellError(
            f"Unknown key {name} (set to {asked[name]!s:.80}). {suggest_name(name, known)}"
        )
    plan, parameters = (
        checked(Schedule, schedule, option_name),
        checked(Parameters, _model_values(asked), option_name),
    )
    if plan.every and plan.steps > MAX_FRAMES * plan.every:
        raise EllicellError(
            f"{option_name('every')} is {plan.every}, which would save more than {MAX_FRAMES:,} "
            f"frames. Make it at least {-(-plan.steps // MAX_FRAMES)}."
        )
    if isinstance(start, str) and not Path(start).is_file():
        start = as_listed(start, STARTS)
    is_new_start = isinstance(start, str) and start in STARTS
    of_tables = [*options.model_dump(exclude_defaults=True, exclude={"traits"})]
    if of_tables and (is_new_start or isinstance(start, Trajectory)):
        raise EllicellError(
            f"{option_name(of_tables[0])} is for a start from a file or table. Leave it out."
        )
    if clash := name_clash(terms, options.traits):
        raise EllicellError(clash)
    if pinned is not None:
        if flaw := flaw_in_name(pinned):
            raise EllicellError(
                f"{option_name('pinned')} is {pinned!s:.40}, which {flaw}. Name the trait that "
                "marks the pinned cells."
            )
        options = options.replace(traits={**options.traits, pinned: options.traits.get(pinned)})
    if is_new_start:
        records = record_terms(terms, asked)
        run = _new_run(
            str(start), parameters, plan.replicate or 0, records, options.traits, option_name
        )
        assert run.setup
        check_terms(terms, records, run.setup, plan.steps, run.traits, pinned)
        starts = field_starts(terms, records, run.setup)
        return Simulation(replace(run, pinned=pinned), plan, None, parameters.engine, terms, starts)
    loaded, source = _given_cells(start, options, parameters.oblateness, option_name)
    warn_of_unused(loaded.unused, source)
    run, state = _from_cells(loaded, parameters, asked, terms, source, option_name)
    run = replace(run, pinned=pinned or run.pinned)
    assert run.setup
    check_terms(terms, run.terms, run.setup, plan.steps, run.traits, run.pinned, continued=True)
    starts = field_starts(terms, run.terms, run.setup, state.fields)
    if plan.replicate is not None:
        run = replace(run, replicate=plan.replicate)
    return Simulation(run, plan, state, parameters.engine, terms, starts)
