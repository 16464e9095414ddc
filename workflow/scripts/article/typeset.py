"""Running Typst, so that the same facts and pictures give the same bytes anywhere."""

import json
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import typst


@contextmanager
def compiler(
    text: Path, facts: Mapping[str, Any], pictures: Iterable[Path]
) -> Iterator[typst.Compiler]:
    """Yield a Typst compiler whose folder has only the sources in `text`, the facts and pictures.

    The facts reach it as data, so no text in them is ever read as markup.
    """
    with TemporaryDirectory(prefix="ellicell-") as name:
        folder = Path(name)
        for path in *text.glob("*.typ"), *pictures:
            shutil.copyfile(path, folder / path.name)
        (folder / "facts.json").write_text(json.dumps(facts, allow_nan=False), encoding="utf-8")
        yield typst.Compiler(folder / "replication.typ", root=folder, ignore_system_fonts=True)
