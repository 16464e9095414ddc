"""The command line with which a rule runs its script. script.py reads it."""

import json
import shlex
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ellicell.cache.keys import PACKAGE, workflow_of

ENVIRONMENT = (
    "MPLBACKEND=agg",  # a job has no screen, whatever backend a notebook has passed on
    "OPENBLAS_NUM_THREADS=1",  # and it has one core
    f"MALLOC_TOP_PAD_={2**26}",  # or glibc fetches fresh pages for each replicate's arrays
)


def _word(value: Any) -> str:
    """Return a value as a word of a command line: text or a path as it is, and all else as JSON."""
    if isinstance(value, str | Path):
        return str(value)
    plain = value.as_dict() if hasattr(value, "as_dict") else value
    return json.dumps(plain, separators=(",", ":"))


def flags(arguments: Mapping[str, Any]) -> list[str]:
    """Return `--name value` for each argument, with a word for each entry of a list.

    None and an empty list give no flag.
    """
    words = []
    for name, value in arguments.items():
        values = list(value) if isinstance(value, list | tuple) else [value]
        if values and value is not None:
            words += [f"--{name.replace('_', '-')}", *map(_word, values)]
    return words


@dataclass
class Command:
    """A script with its arguments, which `str` turns into a shell command.

    Snakemake does not compare objects between runs, so a changed path in one reruns nothing.
    """

    script: Path
    arguments: Mapping[str, Any]
    in_conda: bool = False  # the rule's environment supplies the Python

    def __str__(self) -> str:
        # A checkout runs its own package, which lies beside its scripts.
        folder = shlex.quote(str(workflow_of(self.script)))
        path = f"PYTHONPATH={folder}${{PYTHONPATH:+:$PYTHONPATH}}"
        is_installed = PACKAGE / "bundle" in self.script.parents
        python = "python" if self.in_conda and not is_installed else sys.executable
        return " ".join(
            [*ENVIRONMENT, path, shlex.join([python, str(self.script), *flags(self.arguments)])]
        )
