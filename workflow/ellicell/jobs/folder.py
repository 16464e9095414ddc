"""The working folder: who may write there, and what is noted of a run."""

import fcntl
import json
import subprocess
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path
from typing import IO, Any

from ellicell.engine.edited import is_edited
from ellicell.support.digests import key_of
from ellicell.support.errors import EllicellError
from ellicell.support.files import PARTIAL, write_text

NOTES = Path(".snakemake/ellicell")

_held: dict[Path, IO[str]] = {}


def _installed_commit() -> str | None:
    """Return the commit from which pip installed ellicell, if it came straight from git."""
    with suppress(KeyError, PackageNotFoundError, TypeError, ValueError):
        origin = json.loads(distribution("ellicell").read_text("direct_url.json") or "")
        return str(origin["vcs_info"]["commit_id"])
    return None


@cache
def _revision(root: Path) -> str | None:
    """Return ellicell's git commit, or None if unknown. An edited checkout adds "+changes"."""

    def git(*arguments: str) -> str:
        command = ["git", "--no-optional-locks", "-C", str(root), *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()

    if not (root / ".git").exists():
        return _installed_commit()
    try:
        changed = git("status", "--porcelain", "Snakefile", "workflow")
        return git("rev-parse", "HEAD") + ("+changes" if changed else "")
    except (OSError, subprocess.CalledProcessError):
        return None


def note_provenance(root: Path, **settings: Any) -> Path:
    """Write some settings and the code's revision to a file that jobs copy into their records."""
    model = "edited" if is_edited() else "as released"
    provenance = {"revision": _revision(root), "model": model, **settings}
    if not (path := NOTES / f"{key_of(provenance)}.json").exists():
        write_text(path, json.dumps(provenance, indent=1) + "\n")
    return path


def lock() -> None:
    """Lock the folder until this process ends, and delete what a crash has left half written."""
    if (path := Path("results/cache/lock").absolute()) in _held:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    _held[path] = path.open("w")
    try:
        fcntl.flock(_held[path], fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        del _held[path]
        raise EllicellError(
            "Another run is at work in this folder. Wait for it, or use --directory."
        ) from None
    except OSError:
        pass  # some network file systems have no locks
    for folder in "results", "figures":
        for leftover in Path(folder).rglob(f"{PARTIAL}*"):
            leftover.unlink(missing_ok=True)
