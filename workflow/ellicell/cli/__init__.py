"""The `ellicell` command. Its modules import the heavy libraries only once there is work to do."""

import os
import sys
import warnings
from typing import Annotated

import typer

import ellicell
from ellicell.cli import console
from ellicell.cli.draw import draw
from ellicell.cli.measure import measure
from ellicell.cli.motion import motion
from ellicell.cli.pipeline import pipeline
from ellicell.cli.simulate import simulate
from ellicell.support.caches import work_without_a_home
from ellicell.support.errors import EllicellError, describe, print_note, show_warning

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for command in simulate, measure, motion, draw:
    app.command()(command)
app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})(pipeline)


def _version(asked: bool) -> None:
    """Print the version and exit, if `--version` was given."""
    if asked:
        print(f"ellicell {ellicell.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Elliptic cells that form vessel-like networks (Hayashi et al., arXiv:2201.03023)."""


def main() -> None:
    """Run the command line. An error that is not a bug becomes one line and exit status 1."""
    console.stop_on_signals()
    warnings.showwarning = show_warning
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # extra threads only slow the start
    os.environ["MPLBACKEND"] = "agg"  # no command needs a screen, or a notebook's backend
    work_without_a_home()
    try:
        app(prog_name="ellicell")
    except (EllicellError, OSError, MemoryError) as error:
        print_note(f"Error: {describe(error)}")
        sys.exit(1)
