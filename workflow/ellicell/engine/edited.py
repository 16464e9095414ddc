"""Whether the files of model/ that the fast engine has copies of are still what it copied."""

from functools import cache
from pathlib import Path

from ellicell.support.fingerprint import fingerprint

EQUATIONS = Path(__file__).parents[1] / "model" / "equations.py"

# The fingerprints of the files whose bits the fast engine gives. After a change to both,
# tests/test_engines.py compares them again, and names the new values.
ACCELERATED = {
    "equations.py": "c72126e6c903f869",
    "extent.py": "692e8847633576ca",
    "geometry.py": "920192d628b5c204",
}

LABEL = ", with edited equations"  # follows the name of the reading in a result

_fingerprint = cache(fingerprint)


def edited_files(equations: Path = EQUATIONS) -> list[Path]:
    """Comments, docstrings and layout do not count."""
    files = {name: EQUATIONS.with_name(name) for name in ACCELERATED} | {EQUATIONS.name: equations}
    return [
        path for name, path in files.items() if _fingerprint(path.read_bytes()) != ACCELERATED[name]
    ]


def is_edited() -> bool:
    return bool(edited_files())
