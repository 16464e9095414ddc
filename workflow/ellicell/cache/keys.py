"""Keys (hashes) of our own code: of a script with all that it imports, and of the rules."""

import ast
import os
import re
import tokenize
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from ellicell.support.digests import code_key, file_digest, key_of
from ellicell.support.errors import EllicellError

PACKAGE = Path(__file__).parents[1]

# These cannot change a result, so an edit to them reruns nothing.
_NEUTRAL = (
    *("jobs", "cache/keys.py", "support/digests.py", "support/fingerprint.py"),
    *("support/caches.py", "support/errors.py", "support/files.py", "support/interrupts.py"),
)
_IMPORTS_MEASURES_BY_NAME = re.compile(rb'import_module\(f"ellicell\.measures\.')


def workflow_of(script: Path) -> Path:
    """Return the folder that holds scripts/, from which scripts import their helpers."""
    return next((each.parent for each in script.parents if each.name == "scripts"), script.parent)


def is_cached(path: str | Path) -> bool:
    return "results/cache/" in str(path)


@contextmanager
def as_planned(path: str, digest: str) -> Iterator[None]:
    """Raise an error unless a user's file has this digest for as long as the block reads it."""
    changed = os.stat(path).st_ctime_ns
    if file_digest(path) == digest:
        yield
        if os.stat(path).st_ctime_ns == changed:
            return
    raise EllicellError(f"{path} was changed during this run. Run the same command again.")


def _is_message(node: ast.AST) -> bool:
    """Is this the text of an error, of a warning, of a `hint` for either, or of `--help`?"""
    if isinstance(node, ast.Call):
        return getattr(node.func, "id", "") == "warn"
    if isinstance(node, ast.Assign):
        return getattr(node.targets[0], "id", "") in ("hint", "HINT")
    return isinstance(node, ast.Raise) or (isinstance(node, ast.keyword) and node.arg == "help")


def _imports(tree: ast.AST) -> list[str]:
    """Return the dotted names that a module imports. A relative one begins with its dots."""
    names: list[str] = []
    due: list[Any] = [tree]
    for node in due:  # statements only, which is several times as fast as ast.walk
        if isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING":
            due += node.orelse
            continue
        if isinstance(node, ast.ImportFrom):
            module = "." * node.level + (f"{node.module}." if node.module else "")
            names += [module + each.name for each in node.names]
        elif isinstance(node, ast.Import):  # `import a.b` gives all that `import a` does
            names += [each.name for each in node.names]
            names += [each.name.partition(".")[0] for each in node.names if not each.asname]
        for block in "body", "orelse", "finalbody", "handlers", "cases":
            due += getattr(node, block, ())
    return names


@cache
def _key_and_imports(source: bytes) -> tuple[str, list[str]]:
    """Return a file's key, in which messages do not count, and the names that it imports."""
    tree = ast.parse(source)
    return code_key(tree, _is_message), _imports(tree)


def _files_of(name: str, importer: Path, script: Path) -> list[Path]:
    """Return the files that an import may run: the package's, or a script's helpers."""
    parts, dots = name.lstrip(".").split("."), len(name) - len(name.lstrip("."))
    if dots:
        place = importer.parents[dots - 1]
    elif parts[0] == "ellicell":
        place, parts = PACKAGE, parts[1:]
        if not parts or not (PACKAGE / parts[0]).is_dir():  # the interface, which reaches it all
            return [PACKAGE / "__init__.py", *PACKAGE.glob("*/*.py")]
    elif parts[0] == "scripts":
        place = workflow_of(importer)
    elif importer.parent.parent == PACKAGE:  # a library
        return []
    else:
        place = script.parent
    stems = [os.path.join(place, *parts[: k + 1]) for k in range(len(parts))]
    files = [stem + ending for stem in stems for ending in (".py", "/__init__.py")]
    return [Path(file) for file in files if os.path.isfile(file)]


def source_key(*entries: Path) -> str:
    """Return the key of these files and of all of our code that they import, however deeply.

    Comments, docstrings, layout, error messages and help texts do not count, and neither does
    where the files lie. Code that loads measures by name depends on all of them, unless the
    entries say which.
    """
    keys: dict[Path, str] = {}
    due, measures = list(entries), PACKAGE / "measures"
    neutral = tuple(str(PACKAGE / name) for name in _NEUTRAL)
    names_a_measure = any(each.parent == measures for each in entries)
    for path in due:
        if path in keys:
            continue
        try:
            keys[path], imported = _key_and_imports(source := path.read_bytes())
        except SyntaxError as error:
            raise EllicellError(f"{path}, line {error.lineno}: {error.msg}. Fix it.") from None
        found = [file for name in imported for file in _files_of(name, path, entries[0])]
        if _IMPORTS_MEASURES_BY_NAME.search(source) and not names_a_measure:
            found += measures.glob("*.py")
        due += [file for file in found if not str(file).startswith(neutral)]
    return key_of(sorted((path.name, key) for path, key in keys.items()))


def package_key() -> str:
    """Return a key of every byte of the package's code."""
    return key_of([file_digest(path) for path in sorted(PACKAGE.glob("*/*.py"))])


def last_edit(scripts: Path) -> float:
    """Return the time at which the package, or a script in that folder, last changed."""
    files = *scripts.rglob("*.py"), *PACKAGE.glob("*.py"), *PACKAGE.glob("*/*.py")
    return max(path.stat().st_ctime for path in files)


def rules_key(files: Iterable[Path]) -> str:
    """Return the key of some Snakemake rules, without their comments, docstrings and layout."""
    words = []
    for file in files:
        with file.open("rb") as source:
            for token in tokenize.tokenize(source.readline):
                is_text = token.type == tokenize.COMMENT or token.string.startswith('"""')
                if token.string.strip() and not is_text:
                    words.append(token.string)
    return key_of(words)
