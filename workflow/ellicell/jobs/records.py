"""results/records/: for each table and figure, its bytes and all that it was made from.

Cached files have their key in their name. Tables and figures have fixed names, and Snakemake's own
notes on them can be lost, bypassed or out of date. So their records decide: see freshness.py.
"""

import json
import platform
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ellicell.support.files import write_text


def record_path(output: Path) -> Path:
    """Under the results/ that goes with the output, which in a module may have a prefix.

    An output that a script was told to write elsewhere has its record beside it.
    """
    for folder in output.parents:
        inner = output.relative_to(folder)
        if folder.name.endswith("results"):
            return folder / "records" / f"{inner}.json"
        if folder.name.endswith("figures"):
            results = folder.with_name(folder.name.removesuffix("figures") + "results")
            return results / "records" / "figures" / f"{inner}.json"
    return Path(f"{output}.json")


def own_versions() -> dict[str, str]:
    """Of this Python, and of the libraries that bear on a result, with the kind of machine."""
    from ellicell.cache.index import LIBRARIES, versions  # slow, and most jobs write no record

    packages = *LIBRARIES, "numba", "llvmlite", "snakemake"
    machine = f"{platform.system()} {platform.machine()}"
    return {"platform": machine, "python": platform.python_version()} | versions(*packages)


def write_record(path: Path, provenance: Path, entries: Mapping[str, Any]) -> None:
    """`provenance` is the file with what all records of a run share."""
    record = {**entries, "versions": own_versions(), **json.loads(provenance.read_bytes())}
    write_text(path, json.dumps(record, indent=1) + "\n")
