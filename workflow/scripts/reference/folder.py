"""Where the reference lies, and what it says of itself."""

import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ellicell.support.digests import key_of
from ellicell.support.errors import EllicellError
from scripts.reference.tables import lines_of

ABOUT = Path("results/reference/reference.json")
SMALL = Path("results/reference/small")
HINT = "Undo the change to the code or config, or accept it with `snakemake reference`."


def home_of_reference(root: Path) -> Path:
    """Return the working folder if it has a reference of its own, or else the workflow's `root`."""
    return Path() if Path("results/reference/runs.csv").exists() else root


def copy_of(result: Path) -> Path:
    """Return where the reference keeps results/NAME or figures/NAME, without any prefix."""
    for folder in result.parents:
        if folder.name in ("results", "figures"):
            return Path(folder.name, "reference", result.relative_to(folder))
    raise EllicellError(f"{result} is in neither results/ nor figures/, so it has no reference.")


def is_kept(result: Path) -> bool:
    """Does the reference keep this result? Of a figure it keeps only the PNG."""
    return not (copy_of(result).parts[0] == "figures" and result.suffix == ".pdf")


def damaged(path: Path) -> EllicellError:
    """Return the error for a file of the reference that cannot be read."""
    target = path.stem if path.suffix == ".json" else "reference"
    return EllicellError(f"{path} is damaged. Restore it with git, or run `snakemake {target}`.")


def about(home: Path, record: Path = ABOUT) -> dict[str, Any]:
    """Return the config and the versions that made a reference, and the files that it holds."""
    try:
        values = json.loads((home / record).read_bytes())
        return values | {"versions": dict(values["versions"])}
    except (KeyError, TypeError, ValueError):
        raise damaged(home / record) from None


def digests_of(home: Path, copies: Iterable[Path | str]) -> dict[str, str]:
    """Return a digest of each table among these copies, which ignores its line ends."""
    tables = sorted(str(copy) for copy in copies if Path(copy).suffix == ".csv")
    return {table: key_of(lines_of(home / table)) for table in tables}


def check_whole(home: Path) -> None:
    """Refuse a reference in which a table has none of the digests that its targets recorded."""
    recorded: dict[str, dict[str, Path]] = {}
    for record in sorted((home / ABOUT).parent.glob("reference*.json")):
        try:
            for table, digest in json.loads(record.read_bytes()).get("digests", {}).items():
                recorded.setdefault(table, {})[digest] = record
        except (AttributeError, TypeError, ValueError):
            raise damaged(record) from None
    for table, digest in digests_of(home, recorded).items():
        if digest not in recorded[table]:
            raise EllicellError(
                f"{home / table} was edited after it was made. Restore it with git, or run "
                f"`snakemake {min(recorded[table].values()).stem}`."
            )


def listed_files(record: Path) -> set[str]:
    """Return the reference's files that a record lists, or none if the record cannot be read."""
    try:
        files = json.loads(record.read_bytes())["files"]
        folders = "results/reference/", "figures/reference/"
        return {name for name in map(os.path.normpath, files) if name.startswith(folders)}
    except (KeyError, OSError, TypeError, ValueError):
        return set()
