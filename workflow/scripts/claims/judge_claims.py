"""Judge the paper's claims on the series of runs that `claims.evidence` names."""

import re
from pathlib import Path

from ellicell.analysis.rows import write_csv
from ellicell.cache.store import load_runs
from ellicell.jobs.script import Output, run
from ellicell.measures.statistics import RESAMPLES, SHUFFLES
from ellicell.support.files import write_text
from scripts.claims.criteria import CLAIMS
from scripts.claims.judging import CHANCE
from scripts.claims.series import Evidence
from scripts.claims.verdicts import judge, markdown


def main(
    claims: Output,
    checks: Output,
    page: Output,
    fit_from: float,
    replicates: int,
    fewest: int,
    scale: str,
    only: int | None = None,
    **series: list[Path],
) -> None:
    evidence = Evidence({name: load_runs(files) for name, files in series.items()}, fit_from)
    verdicts, outcomes = judge(evidence, replicates, fewest, [only] if only else CLAIMS)
    write_csv(claims, verdicts)
    write_csv(checks, outcomes)
    method = (
        f"Intervals come from {RESAMPLES:,} resamples.\n\nA check holds if its interval meets the "
        "criterion. A control is the same check on runs of which the claim is plainly false, and "
        "should not pass. For shuffled labels, its value is the share that pass of "
        f"{SHUFFLES} shuffles, of which up to {CHANCE:g} may by chance."
    )
    if replicates == 1:
        method = "One replicate gives no intervals."
    scale = re.sub(r"[\\`*<>\[\]|]", r"\\\g<0>", scale)  # it may name a user's file
    table = markdown(verdicts, outcomes, replicates >= fewest)
    write_text(page, f"# The paper's claims\n\n{scale} {method}\n\n{table}")


if __name__ == "__main__":
    run(main)
