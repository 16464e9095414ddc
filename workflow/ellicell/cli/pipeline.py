"""The command `ellicell pipeline`, which runs the Snakemake workflow in the current folder."""

import itertools
import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from ellicell.support.errors import EllicellError
from ellicell.support.files import write_text

_PACKAGE = Path(__file__).parents[1]
# A wheel carries the workflow inside the package, and a checkout has it around the package.
ROOT = _PACKAGE / "bundle" if (_PACKAGE / "bundle").is_dir() else _PACKAGE.parents[1]

_FIRST_CONFIG = """\
# Run:    ellicell pipeline experiments --cores 2
# Keep:   ellicell pipeline reference_experiments --cores 2
# Check:  ellicell pipeline verify_experiments --cores 2
#
# `ellicell pipeline --defaults` prints every other key, with its default and its meaning.

experiments:
  stickiness:                  # the name of its tables and pictures
    start: random              # or supply, or a file of cells
    replicates: 5
    overrides: {cells: 200, half_width: 19, steps: 2000}
    sweep:                     # one parameter gives curves, and more give heat maps
      attraction: [0.001, 0.002, 0.004]
    measures: [dimension, extent]  # your own function of a run: my.py:height
    # terms: my.py             # your own forces
    # traits: {notch: 0.5}     # values that each cell has of its own
    # every: 100               # time courses in place of the last step
    # protocol: my.py:wound    # your own function that returns a run, in place of start
    # figure: my.py:mine       # your own function that draws the table of runs
    # colour: notch            # of the snapshots
    # movie: true              # a GIF of replicate 0 at each point
"""


def _check_config_words(arguments: list[str]) -> None:
    """Refuse a word after --config that is not KEY=VALUE, on which Snakemake would crash."""
    after = arguments[arguments.index("--config") + 1 :] if "--config" in arguments else []
    for word in itertools.takewhile(lambda word: not word.startswith("-"), after):
        if "=" not in word:
            raise EllicellError(
                f"--config takes KEY=VALUE, and got {word}. If that is a target, put it first."
            )


def pipeline(
    context: typer.Context,
    init: Annotated[
        bool,
        typer.Option("--init", help="Write a config.yaml with one experiment to edit, and stop."),
    ] = False,
    defaults: Annotated[
        bool, typer.Option("--defaults", help="Print every key of the config, and stop.")
    ] = False,
) -> None:
    """Regenerate the paper's figures in the current folder.

    Other arguments go to snakemake. A config.yaml in the folder overrides the defaults. The
    default targets are fig01 to fig13, claims, explorer and article. The others are verify,
    verify_all, readings, robustness, meshes, mechanism, movies, reference and reference_studies.
    To see what a changed setting does, ask for compare_fig06, claim06 and so on, or compare.
    For your own experiments there are experiments, reference_experiments and verify_experiments.

    \b
      ellicell pipeline --cores 2
      ellicell pipeline fig06 --cores 2 --config replicates=4
    """
    words = ["--init"] * init + ["--defaults"] * defaults + context.args
    if (init or defaults) and words[1:]:
        raise EllicellError(f"{words[0]} takes no other argument. Leave out {words[1]}.")
    if defaults:
        sys.stdout.buffer.write((ROOT / "config.yaml").read_bytes())
        return
    if init:
        if os.path.lexists("config.yaml"):
            raise EllicellError("config.yaml exists already. Move it away to get a fresh one.")
        write_text("config.yaml", _FIRST_CONFIG)
        print("Wrote config.yaml. Edit it, then run `ellicell pipeline experiments --cores N`.")
        return
    _check_config_words(context.args)
    # Make `--profile profiles/slurm` find the bundled profile, as it does in a checkout.
    bundled = "profiles/slurm"
    arguments = [
        str(ROOT / word) if word == bundled and not Path(word).exists() else word
        for word in context.args
    ]
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "--snakefile",
        str(ROOT / "Snakefile"),
        *arguments,
    ]
    os.execv(sys.executable, command)
