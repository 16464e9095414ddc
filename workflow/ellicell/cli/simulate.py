"""`ellicell simulate`."""

import inspect
from pathlib import Path
from typing import Annotated, Any

import typer

from ellicell.cli import console
from ellicell.model.setup import SETTABLE, Declaration
from ellicell.support.errors import EllicellError, print_note
from ellicell.support.files import ending


def _flag(name: str, declaration: Declaration) -> inspect.Parameter:
    """Return the option of the command for one of the model's parameters."""
    default = "set by the reading" if declaration.default is None else declaration.default
    if isinstance(default, float):
        default = f"{default:g}"
    text = f"{declaration.help} ({default})."
    annotation = Annotated[str | None, console.text(declaration.symbol, text)]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


def _with_assignments(flags: dict[str, Any], assignments: list[str]) -> dict[str, Any]:
    """Return the values of the flags that were given, and of each `--set NAME=VALUE`."""
    values = {name: value for name, value in flags.items() if value is not None}
    for assignment in assignments:
        name, equals, value = map(str.strip, assignment.partition("="))
        if not (name and equals):
            raise EllicellError(
                f"--set is {assignment}, but must be NAME=VALUE, as in drift=0.001."
            )
        if name in values:
            raise EllicellError(f"{name} is set twice. Leave one out.")
        values[name] = value
    return values


def simulate(
    context: typer.Context,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="A .csv, .npz or .gsd file.")
    ],
    start: Annotated[
        str,
        console.text(
            "random|supply|FILE", "A saved run or a table of cells also serves as a start."
        ),
    ] = "random",
    steps: Annotated[
        str, console.text("T", "Steps to take; from a saved run, further steps.")
    ] = "5000",
    every: Annotated[
        str | None, console.text("K", "Save the first step and every Kth, as well as the last.")
    ] = None,
    replicate: Annotated[
        str | None, console.text("R", "Which of the seed's runs, as in the workflow (0).")
    ] = None,
    terms: Annotated[
        list[str] | None,
        console.text("FILE", "A Python file with forces and fields of your own, which is run."),
    ] = None,
    assignments: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="A parameter of a term; repeat for more."),
    ] = None,
    traits: console.Traits = None,
    pinned: Annotated[
        str | None, console.text("TRAIT", "Cells in which it is not 0 neither move nor turn.")
    ] = None,
    threads: Annotated[
        str | None,
        console.text("N", "For 10,000 cells or more; the result is the same (all cores)."),
    ] = None,
    frame: console.Frame = None,
    scale: console.Scale = None,
    format: console.Format = None,
    columns: console.Columns = None,
    object: console.Object = None,
    sheet: console.Sheet = None,
    skip_bad_rows: console.SkipBadRows = False,
    **flags: Any,
) -> None:
    """Run the model once and save the cells.

    A length unit is about 50 µm and a step about 10 minutes. Defaults are in brackets; a run
    continued from an .npz file has its own parameters as defaults.

    \b
      ellicell simulate -o run.npz --start supply --rotation 0.002 --every 50
      ellicell simulate -o later.npz --start run.npz --steps 1000
      ellicell simulate -o mine.npz --terms mine.py --set drift=0.001
      ellicell simulate -o tips.npz --start cells.csv --traits tip,notch=0.5 --terms mine.py
    """
    from ellicell.api.simulation import prepare
    from ellicell.formats.options import TableOptions
    from ellicell.formats.saving import ENDINGS, save_run

    ending(output, ENDINGS)
    console.keep_inputs(output, start, *terms or ())
    asked = _with_assignments(flags, assignments or [])
    schedule = {"steps": steps, "every": every, "replicate": replicate, "threads": threads}
    table_options = console.given(context, TableOptions.model_fields)
    simulation = prepare(start, asked, schedule, table_options, console.flag, terms, pinned)
    print_note(simulation.run.note)
    with console.progress(simulation.schedule.steps, "step") as advance:
        save_run(output, simulation.run, simulation.frames(advance))


# typer reads the signature, in which a flag for each parameter takes the place of `**flags`.
_own = list(inspect.signature(simulate).parameters.values())[:-1]
simulate.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
    _own + [_flag(name, declaration) for name, declaration in SETTABLE.items()]
)
