"""Compare fresh runs of every condition, and all tables at a small scale, with the reference."""

import csv
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ellicell.cache.conditions import Condition
from ellicell.jobs.script import run
from ellicell.measures.catalog import MEASURES
from ellicell.measures.settings import Settings
from ellicell.support.errors import EllicellError
from scripts.measure import measure
from scripts.reference.folder import HINT, SMALL, about, check_whole, home_of_reference
from scripts.reference.runs import Rows, difference, explain_absence, read_reference
from scripts.reference.small import SCALE, STUDIES, compare_small, small_tables
from scripts.simulate import simulate

ROOT = Path(__file__).parents[3]
SHOWN = 10


def compare(condition: Condition, settings: Settings, reference: Rows) -> str | None:
    """Run a replicate for each row of the reference, and return the first difference, if any."""
    for replicate, expected in enumerate(reference):
        entry = simulate(condition, replicate)
        fresh = dict(entry)
        for group in {each.group for name, each in MEASURES.items() if expected.get(name)}:
            if group:
                fresh |= measure(entry, condition, group, settings)
        if text := difference(fresh, condition, expected):
            return f"replicate {replicate} {text}"
    return None


def check_runs(
    folder: Path, conditions: list[Condition], replicates: int, settings: Settings, threads: int
) -> None:
    """Simulate the first replicates of each condition afresh, and compare them with their rows."""
    known, runs = read_reference(folder)
    problems = {c.name: explain_absence(c, known) for c in conditions if c.name not in runs}
    if not problems:
        with ThreadPoolExecutor(threads) as pool:
            found = pool.map(lambda c: compare(c, settings, runs[c.name][:replicates]), conditions)
            problems = {c.name: text for c, text in zip(conditions, found, strict=True) if text}
    if problems:
        lines = [f"  {name}: {problem}" for name, problem in problems.items()][:SHOWN]
        if len(problems) > SHOWN:
            lines.append(f"  and {len(problems) - SHOWN} more")
        heading = f"{len(problems)} of {len(conditions)} conditions do not match {folder}:"
        raise EllicellError("\n".join([heading, *lines, HINT]))
    fresh = sum(len(runs[c.name][:replicates]) for c in conditions)
    print(
        f"Runs: {fresh:,} of the {sum(map(len, runs.values())):,} in {folder} were simulated "
        f"afresh, up to {replicates} for each of {len(conditions)} of its {len(runs)} conditions. "
        "Their last states have the same bits, and their listed measures agree to five digits.",
        flush=True,
    )


def check_tables(folder: Path, provenance: Path, threads: int) -> None:
    """Make every table at the small scale, and compare it with that folder's."""
    # An older reference may lack a study.
    studies = [name for name in STUDIES if (folder / f"{name}.csv").exists()]
    with small_tables(ROOT, provenance, threads, studies) as tables:
        found = compare_small(tables, folder)
        lines = [f"  {name}: {each.remark}" for name, each in found.items() if each.remark]
        if wrong := sum(not each.agrees for each in found.values()):
            heading = f"{wrong} of {len(found)} tables at the small scale do not match {folder}:"
            raise EllicellError("\n".join([heading, *lines, HINT]))
        checks = tables[0].with_name("claims_checks.csv").read_text(encoding="utf-8")
    outcomes = Counter(row["outcome"] for row in csv.DictReader(checks.splitlines()))
    print(
        f"Tables: all {len(found)} were made from no cache at the scale of {SCALE}, and agree with "
        f"{folder}, {len(found) - len(lines)} of them byte for byte. As in the reference, "
        f"{outcomes['holds']} of the claims' checks hold at that scale, {outcomes['fails']} fail "
        f"and {outcomes['open']} are open.",
        f"  The long studies among them: {', '.join(studies) or 'none'}.",
        *lines,
        sep="\n",
    )


def main(
    conditions: list[Condition], replicates: int, settings: Settings, provenance: Path, threads: int
) -> None:
    home = home_of_reference(ROOT)
    check_runs(home / "results/reference", conditions, replicates, settings, threads)
    check_whole(home)
    if "files" in about(home):
        check_tables(home / SMALL, provenance, threads)
    else:
        print("Tables: none, as this reference has no small ones. `snakemake reference` adds them.")
    print("Not compared: the other runs, the full-scale tables and the pictures. See `verify_all`.")
    print("Passed.")


if __name__ == "__main__":
    run(main)
