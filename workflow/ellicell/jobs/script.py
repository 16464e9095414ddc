"""Running a script: reading its command line, and recording what it made.

A script is a function `main`. Each named input, output and option of its rule arrives as the
argument of that name, converted to the annotated type. It may return a dict of further entries for
its record.
"""

import argparse
import gc
import inspect
import json
import os
import sys
import warnings
import zipfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from types import UnionType
from typing import Annotated, Any, get_args, get_origin

from ellicell.cache.keys import PACKAGE, is_cached, last_edit, source_key
from ellicell.jobs.records import record_path, write_record
from ellicell.support.digests import content_key, file_digest
from ellicell.support.errors import EllicellError, describe, show_warning

Output = Annotated[Path, "a file that the script writes"]


@dataclass(frozen=True)
class Job:
    """What the workflow tells every script, beside the arguments of its `main`."""

    code: list[str]  # the key of the code, the script's name, and the modules that it loads by name
    edited: float  # when the code had last been changed, as that key was taken
    plan: str = ""  # the rest is for a table or figure: see freshness.py
    provenance: str = ""
    sources: list[str] = field(default_factory=list)  # other files that it reads, from the package
    stamp: str = ""


def _reader(kind: Any) -> Callable[[str], Any]:
    """Return the function that converts a word of the command line to this type."""
    if kind in (Output, Path, str):
        return str if kind is str else Path
    if hasattr(kind, "from_dict"):
        return lambda word: kind.from_dict(json.loads(word))
    if hasattr(kind, "__dataclass_fields__") or hasattr(kind, "model_fields"):
        return lambda word: kind(**json.loads(word))
    return json.loads


def _parse(main: Callable[..., Any]) -> dict[str, Any]:
    """Read the command line, which has a flag for each argument of `main`."""
    parser = argparse.ArgumentParser(description=main.__globals__["__doc__"], allow_abbrev=False)
    parser.add_argument("--job", type=lambda word: Job(**json.loads(word)), help="from the rule")
    parser.add_argument("--record", type=Path, help="where to note how the outputs were made")
    for name, parameter in inspect.signature(main).parameters.items():
        kind, flag = parameter.annotation, f"--{name.replace('_', '-')}"
        if parameter.kind is parameter.VAR_KEYWORD:
            given = dict.fromkeys(word for word in sys.argv if word.startswith("--"))
            for flag in given.keys() - parser._option_string_actions:
                parser.add_argument(flag, type=Path, nargs="+")
            continue
        kind = get_args(kind)[0] if get_origin(kind) is UnionType else kind
        many, required = get_origin(kind) is list, parameter.default is parameter.empty
        parser.add_argument(
            flag,
            type=_reader(get_args(kind)[0] if many else kind),
            nargs="+" if many else None,
            required=required,
            default=None if required else parameter.default,
        )
    return vars(parser.parse_args())


def _check_code(job: Job, script: Path) -> None:
    """Raise an error if the code was edited since the workflow took its key."""
    if last_edit(script.parent) <= job.edited:  # that spares parsing it all
        return
    key, _, *modules = job.code
    if source_key(script, *(PACKAGE / name for name in modules)) != key:
        raise EllicellError(
            f"{script.name}, or code that it uses, was edited during this run. Run the same "
            "command again."
        )


def _paths_in(arguments: Mapping[str, Any]) -> list[Path]:
    """Return each distinct Path among the arguments, including those in lists."""
    values = [each for v in arguments.values() for each in (v if isinstance(v, list) else [v])]
    return list(dict.fromkeys(value for value in values if isinstance(value, Path)))


def _delete_if_damaged(cached: Path) -> None:
    """Delete a cached file that is not a sound zip archive, so that the next run makes it anew."""
    try:
        with zipfile.ZipFile(cached) as archive:
            if archive.testzip() is None:
                return
    except Exception:  # zipfile raises a dozen kinds for bytes that are not its own
        pass
    with suppress(OSError):
        cached.unlink()


def _work(main: Callable[..., Any], arguments: dict[str, Any]) -> None:
    """Call `main`. In a job of the workflow, also check its code and write its record."""
    job, record = arguments.pop("job"), arguments.pop("record")
    if not job:
        main(**arguments)
        return
    script = Path(main.__code__.co_filename)
    outputs = [arguments[name] for name, kind in main.__annotations__.items() if kind == Output]
    inputs = [path for path in _paths_in(arguments) if path not in outputs]
    _check_code(job, script)
    made_from: dict[str, Any] = {
        "plan": job.plan,
        "code": job.code,
        "sources": {name: content_key(PACKAGE / name) for name in job.sources},
        "inputs": {
            str(path): None if is_cached(path) else file_digest(path)
            for path in inputs
            if is_cached(path) or path.is_file()
        },
    }
    try:
        made_from |= main(**arguments) or {}
        _check_code(job, script)
    except EllicellError:
        for output in outputs:
            output.unlink(missing_ok=True)
        for cached in filter(is_cached, inputs):
            _delete_if_damaged(cached)
        raise
    if job.provenance and outputs:
        files = {str(path): file_digest(path) for path in outputs}
        record = record or record_path(outputs[0])
        write_record(record, Path(job.provenance), {"files": files} | made_from)
    if job.stamp:  # it may lie in the future, if the old result came from another machine
        with suppress(OSError):
            os.utime(job.stamp, (0, 0))


def run(main: Callable[..., Any]) -> None:
    """Call a script's `main`. A failure that is no bug ends the process with one line."""
    warnings.showwarning = show_warning
    gc.freeze()  # or every full collection walks through all that the libraries hold
    try:
        _work(main, _parse(main))
    except (EllicellError, OSError, MemoryError) as error:
        sys.exit(f"Error: {describe(error)}")
    except KeyboardInterrupt:
        sys.exit(130)
    sys.stdout.flush()
    os._exit(0)  # every file is closed, and unloading the libraries would only take time
