"""Typeset the replication article from this run's tables and figures."""

from pathlib import Path
from typing import Any

from ellicell.jobs.script import Output, run
from ellicell.support.files import replacing
from scripts.article.facts import facts
from scripts.article.typeset import compiler

ROOT = Path(__file__).parents[3]


def main(
    pdf: Output,
    tables: list[Path],
    pictures: list[Path],
    study_figures: list[str],
    about: dict[str, Any],
) -> None:
    pictures = [*pictures, *(ROOT / f"figures/reference/{name}.png" for name in study_figures)]
    captions = [ROOT / f"workflow/report/{picture.stem}.rst" for picture in pictures]
    known = facts(about, tables, captions, ROOT / "results/reference")
    with compiler(ROOT / "workflow/article", known, pictures) as typst, replacing(pdf) as partial:
        typst.compile(output=Path(partial), format="pdf")


if __name__ == "__main__":
    run(main)
