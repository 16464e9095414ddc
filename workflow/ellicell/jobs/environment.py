"""The environment of the jobs: the conda packages that the rules name, and one variable."""

import os
from pathlib import Path

import yaml


def pins_of(environment: str | Path) -> dict[str, str]:
    """Return the version of each package that pip installs into an environment."""
    *_, pip = yaml.safe_load(Path(environment).read_bytes())["dependencies"]
    return dict(line.split("==") for line in pip["pip"])


def note_forcing(is_asked_for: bool) -> None:
    """Tell the jobs whether the user forced them. On a cluster, Snakemake forces them all."""
    os.environ["ELLICELL_FORCED"] = "yes" if is_asked_for else "no"


def is_forced() -> bool:
    """Return whether the user forced jobs to run. A job that was not told assumes so."""
    return os.environ.get("ELLICELL_FORCED") != "no"
