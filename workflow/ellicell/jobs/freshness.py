"""Whether a table or figure is current, and how Snakemake is told that it is not.

A result is current if its record has its bytes, today's plan, today's code and today's inputs.
The plan is a key of the config with the files that it names, the rules and the libraries' versions.
A result that rests on a user's function is made again whenever it is asked for.

Snakemake learns of this only through file times. Each result has a stamp among its inputs: a file
that is made newer than the result exactly when the result is not current.
"""

import json
import os
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from ellicell.cache.index import keys_in
from ellicell.cache.keys import PACKAGE, is_cached
from ellicell.support.digests import content_key, file_digest

STAMPS = Path(".snakemake/ellicell/stamp")

Record = dict[str, Any]

# The errors when a file or its script is gone, or its record is of another form.
_OF_NO_USE = AttributeError, KeyError, OSError, RecursionError, TypeError, ValueError


def reset_future_times(*folders: Path) -> None:
    """Reset modification times in the future, which would make later results look out of date."""
    now = time.time()
    for folder in folders:
        for path in folder.rglob("*.*"):
            with suppress(OSError):
                if path.stat().st_mtime > now:
                    os.utime(path, (now, now))


class Records:
    """The records in a folder as they stand now, beside what today's workflow would make.

    `plan` gives today's plan for a result, `code` the key of a script and its modules, and
    `is_planned` says whether a key in a cached file's name is one of today's. With `remote`
    storage only some results are on this disk, so a missing input is not held against a result.
    """

    def __init__(
        self,
        folder: Path,
        plan: Callable[[str], str],
        code: Callable[..., str],
        is_planned: Callable[[str], bool],
        remote: bool = False,
    ) -> None:
        """Read every record in the folder, and index them by the files that they describe."""
        self._remote = remote
        self._plan, self._code, self._is_planned = plan, code, is_planned
        self._of: dict[str, list[Record]] = {}
        for path in folder.rglob("*.json"):
            try:
                record = json.loads(path.read_bytes())
                for file in record["files"]:
                    self._of.setdefault(file, []).append(record)
            except (KeyError, OSError, TypeError, ValueError):
                continue  # a damaged record is ignored

    def is_current(self, file: str) -> bool:
        """Is this table or figure what today's workflow would make?"""
        try:
            return self._has_current_record(file, file_digest(file))
        except _OF_NO_USE:
            return False

    def holds_in_storage(self, record: Any, file: str) -> bool:
        """Does a result's record, an object of a storage plugin, have today's plan and code?"""
        copy = record.local_path()
        try:
            if not record.exists():
                return False
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.unlink(missing_ok=True)  # a plugin may take a copy that exists for current
            record.retrieve_object()
            return self._holds(json.loads(copy.read_bytes()), file)
        except _OF_NO_USE:
            return False

    def _has_current_record(self, file: str, digest: str) -> bool:
        """Has this file a record with this digest, and with today's plan, code and inputs?"""
        return any(
            record["files"][file] == digest and self._holds(record, file)
            for record in self._of.get(file, [])
        )

    def _holds(self, record: Record, file: str) -> bool:
        """Does a record have today's plan, code and inputs?"""
        if record["plan"] != self._plan(file):
            return False
        key, *code = record["code"]
        return (
            key == self._code(*code)
            and all(content_key(PACKAGE / name) == was for name, was in record["sources"].items())
            and all(self._is_as_it_was(name, was) for name, was in record["inputs"].items())
        )

    def _is_as_it_was(self, file: str, digest: str) -> bool:
        """Would this input have these bytes today? A cached one need not exist any more."""
        if is_cached(file):
            return all(map(self._is_planned, keys_in(file)))
        if not os.path.exists(file):
            return self._remote
        if file in self._of:
            return self._has_current_record(file, digest)
        return file_digest(file) == digest

    def stamp(self, name: str, results: Iterable[str], always: bool = False) -> Path:
        """Write the stamp file `name`, and return its path.

        It is dated after the results if any is out of date, or `always`, and otherwise to 1970.
        """
        existing = [result for result in results if os.path.exists(result)]
        # A folder for each: Snakemake lists a folder once, and would miss a later stamp in it.
        stamp = STAMPS / name / "stamp"
        stamp.parent.mkdir(parents=True, exist_ok=True)
        if not always and all(is_cached(file) or self.is_current(file) for file in existing):
            stamp.write_bytes(b"")
            os.utime(stamp, (0, 0))
            return stamp
        stamp.write_bytes(os.urandom(8))  # Snakemake ignores a newer input with the same bytes
        newest = max([time.time(), *map(os.path.getmtime, existing)])
        for lead in 0.01, 2:  # some file systems count whole seconds
            os.utime(stamp, (newest + lead, newest + lead))
            if stamp.stat().st_mtime > newest:
                break
        return stamp
