"""Every table and verdict at a small scale, made by the real rules and scripts with no cache."""

import json
import os
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from ellicell.study.loading import merged, read_yaml, terms_path
from ellicell.support.errors import EllicellError
from scripts.reference.tables import Comparison, compare_text

SCALE = "workflow/small_scale.yaml"
STUDIES = "readings", "robustness", "meshes", "mechanism"


def _tables_in(folder: Path) -> list[Path]:
    return sorted([*folder.glob("*.csv"), *folder.glob("*.md")])


@contextmanager
def small_tables(
    root: Path, provenance: Path, cores: int, studies: Iterable[str] = STUDIES
) -> Iterator[list[Path]]:
    """Run the workflow on a scaled-down config in a temporary folder, and yield its tables.

    `root` holds the Snakefile, and `provenance` is the JSON file with the config to scale down.
    """
    config = merged(json.loads(provenance.read_bytes())["config"], read_yaml(root / SCALE))
    if config["terms"]:
        config["terms"] = str(terms_path(config["terms"], root).absolute())
    with TemporaryDirectory(prefix="ellicell-") as folder:
        Path(folder, "config.yaml").write_text(json.dumps(config), encoding="utf-8")
        targets = "all_tables", *(f"results/{name}.csv" for name in studies)
        words = [*targets, "--snakefile", str(root / "Snakefile"), "--cores", str(cores)]
        done = subprocess.run(
            [sys.executable, "-m", "snakemake", *words, "--quiet", "rules", "progress"],
            cwd=folder,
            env={name: value for name, value in os.environ.items() if name != "SNAKEMAKE_PROFILE"},
            capture_output=True,
            text=True,
        )
        if done.returncode:
            raise EllicellError(f"The workflow failed at the scale of {SCALE}:\n{done.stderr}")
        yield _tables_in(Path(folder, "results"))


def compare_small(tables: list[Path], reference: Path) -> dict[str, Comparison]:
    """Compare the small tables with those in a folder, which should have no others."""
    found = {table.name: compare_text(table, reference / table.name) for table in tables}
    for known in _tables_in(reference):
        found.setdefault(known.name, Comparison(False, "it is no longer made"))
    return found
