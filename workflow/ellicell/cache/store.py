"""A file of the cache: a list of entries, each a dict of numbers or arrays, and a description.

A block of runs has an entry for each replicate, which entries.py describes.
"""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ellicell.cache.conditions import Condition
from ellicell.cache.keys import is_cached
from ellicell.formats.arrays import ArrayFile, write_arrays
from ellicell.support.errors import EllicellError

Entry = dict[str, Any]

HINT = "It has been deleted. Run the same command again, and it is made anew."


def description(path: Path, **about: Any) -> str:
    """Return a cached file's description as JSON: its folder and name, and the `about` values."""
    return json.dumps({"file": path.parts[-2:], **about})


def save(
    path: Path, condition: Condition | None, entries: Sequence[Mapping[str, Any]], **about: Any
) -> None:
    """Write entries that all have the same names. `about` is further JSON data to keep."""
    names = list(entries[0])
    about |= {"condition": condition.as_dict() if condition else None, "names": names}
    arrays: list[tuple[str, Any]] = [("about", description(path, **about, count=len(entries)))]
    for number, name in enumerate(names):  # by number, since a user's names can be any text
        values = [entry[name] for entry in entries]
        if len(set(map(np.shape, values))) == 1:
            arrays.append((f"{number}", np.array(values)))
        else:
            arrays += [(f"{number}.{k}", value) for k, value in enumerate(values)]
    write_arrays(path, arrays)


def open_cached(path: Path) -> tuple[ArrayFile, dict[str, Any]]:
    """Open a file, and return it with its description.

    A cached file whose description has another name is deleted, with an error. A file outside the
    cache is the user's own: it may have any name, and is never deleted.
    """
    file = ArrayFile(path, HINT)
    about = json.loads(str(file["about"])) if "about" in file else {}
    if is_cached(path) and tuple(about.get("file", ())) != path.parts[-2:]:
        path.unlink()
        raise EllicellError(f"{path} holds another file's results. {HINT}")
    return file, about


def about(path: Path) -> dict[str, Any]:
    """Return a file's description."""
    return open_cached(path)[1]


def _column(file: ArrayFile, about: dict[str, Any], name: str) -> Any:
    """Return one value of every entry: as an array, or as a list if their shapes differ."""
    number = about["names"].index(name)
    if f"{number}" in file:
        return file[f"{number}"]
    return [file[f"{number}.{k}"] for k in range(about["count"])]


def entries(path: Path) -> Iterator[Entry]:
    """Yield a file's entries, as they were given to `save`."""
    file, about = open_cached(path)
    columns = [_column(file, about, name) for name in about["names"]]
    for values in zip(*columns, strict=True):
        yield dict(zip(about["names"], values, strict=True))


def save_json(path: Path, data: Any) -> None:
    """Write any JSON data as a file's one entry."""
    save(path, None, [{"json": np.frombuffer(json.dumps(data).encode(), np.uint8)}])


def load_json(path: Path) -> Any:
    return json.loads(next(entries(path))["json"].tobytes())


def finished_entries(block: Path, replicates: range) -> Iterator[list[Entry]]:
    """Find replicates that were already simulated for a run with another number of replicates.

    A block is a file FIRST-LAST.npz. For each other block in the folder that begins at the same
    replicate, this yields those of its entries that are among `replicates`.
    """
    for other in sorted(set(block.parent.glob(f"{replicates.start}-*.npz")) - {block}):
        try:
            yield [entry for entry in entries(other) if entry["replicate"] in replicates]
        except (EllicellError, OSError):
            continue  # what a damaged block held is simulated again


@dataclass
class Ensemble:
    """The replicates of one condition. `runs[measure]` has a value for each."""

    condition: Condition
    files: dict[Path, list[str]] = field(default_factory=dict)  # with the names in each
    settings: dict[str, Any] = field(default_factory=dict)  # with which they were measured

    def __contains__(self, name: str) -> bool:
        return any(name in names for names in self.files.values())

    def __getitem__(self, name: str) -> NDArray[Any]:
        paths = [path for path, names in self.files.items() if name in names]
        values = [value for path in paths for value in _column(*open_cached(path), name)]
        if np.ndim(values[0]) == 1:  # histograms of unequal length are filled up with zeros
            longest = max(map(len, values))
            if min(map(len, values)) < longest:
                values = [np.pad(value, (0, longest - len(value))) for value in values]
        return np.array(values)


def load_runs(paths: Iterable[Path]) -> list[Ensemble]:
    """Group cached files into Ensembles, one for each stretch of files with the same condition.

    A file that is listed again begins a new Ensemble.
    """
    found: list[Ensemble] = []
    for path in paths:
        described = about(path)
        condition = Condition.from_dict(described["condition"])
        if not found or found[-1].condition != condition or path in found[-1].files:
            found.append(Ensemble(condition))
        found[-1].files[path] = described["names"]
        found[-1].settings |= described.get("settings", {})
    return found
