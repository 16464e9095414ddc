"""Short hashes of data, of files and of source code.

A "key" is such a hash. It is used to name a cached result, or to see whether an input has changed.
"""

import ast
import hashlib
import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from ellicell.support.fingerprint import NO_MEANING, serialise


def key_of(*things: Any) -> str:
    """Return the key of some JSON data. The order of a mapping's entries does not count."""
    return hashlib.sha256(json.dumps(things, sort_keys=True).encode()).hexdigest()[:16]


def key_of_arrays(arrays: Iterable[Any]) -> str:
    """Return the key of the bytes of some numpy arrays."""
    return key_of([hashlib.sha256(array.tobytes()).hexdigest() for array in arrays])


def file_digest(path: str | Path) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def code_key(
    tree: ast.AST | list[ast.stmt], ignored: Callable[[ast.AST], bool] | None = None
) -> str:
    """Return the key of some code, without its comments, docstrings, layout and `ignored` nodes."""
    return key_of(serialise(tree, NO_MEANING, ignored))


def content_key(path: str | Path) -> str:
    """Return the `code_key` of a Python file, or the digest of any other file."""
    if Path(path).suffix == ".py":
        try:
            return code_key(ast.parse(Path(path).read_bytes()))
        except (SyntaxError, ValueError):
            pass  # whoever runs it will say what is wrong
    return file_digest(path)
