"""Compare all that the default target makes with the reference."""

from pathlib import Path

from ellicell.jobs.records import current_versions
from ellicell.jobs.script import run
from scripts.reference.files import compare_files, key_of_ellicell, summary
from scripts.reference.folder import ABOUT, HINT, home_of_reference

ROOT = Path(__file__).parents[3]


def main(files: list[Path]) -> None:
    home = home_of_reference(ROOT)
    code = "" if home.samefile(ROOT) else key_of_ellicell(Path(__file__).parents[1])
    found = compare_files(files, home, ABOUT, current_versions(), code)
    print(summary(found, home, "the default target", HINT))


if __name__ == "__main__":
    run(main)
