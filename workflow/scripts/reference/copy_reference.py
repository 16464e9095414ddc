"""Copy results into the reference folders, with a record of how they were made."""

import shutil
from pathlib import Path

from ellicell.jobs.records import write_record
from ellicell.jobs.script import run
from ellicell.support.files import replacing
from scripts.reference.files import key_of_ellicell
from scripts.reference.folder import SMALL, copy_of, digests_of, is_kept, listed_files
from scripts.reference.small import small_tables


def copy(source: Path, target: Path) -> None:
    with replacing(target) as partial:
        shutil.copyfile(source, partial)


def main(
    files: list[Path], name: str, provenance: Path, small: bool = False, threads: int = 1
) -> None:
    """Copy the files, and delete earlier copies that are no longer made.

    With `small`, the tables that `verify` compares with are made too, by the same code.
    """
    if small:
        with small_tables(Path(__file__).parents[3], provenance, threads) as tables:
            shutil.rmtree(SMALL, ignore_errors=True)
            for table in tables:
                copy(table, SMALL / table.name)
    copies = {file: copy_of(file) for file in filter(is_kept, files)}
    for source, target in copies.items():
        copy(source, target)
    written = [*copies.values(), *(SMALL.glob("*") if small else ())]
    listed = {"files": sorted(map(str, copies.values())), "digests": digests_of(Path(), written)}
    record = Path(f"results/reference/{name}.json")
    before = listed_files(record)
    write_record(record, provenance, listed | {"code": key_of_ellicell(Path(__file__).parents[1])})
    for gone in before.difference(*map(listed_files, record.parent.glob("reference*.json"))):
        Path(gone).unlink(missing_ok=True)


if __name__ == "__main__":
    run(main)
