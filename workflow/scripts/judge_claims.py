"""Judge the paper's claims on the series of runs that `claims.evidence` names."""

from pathlib import Path

from ellicell.analysis.rows import write_csv
from ellicell.cache.store import load_runs
from ellicell.claims.judging import CHANCE
from ellicell.claims.series import Evidence
from ellicell.claims.verdicts import judge, markdown
from ellicell.jobs.script import Output, run
from ellicell.measures.statistics import RESAMPLES, SHUFFLES
from ellicell.support.files import write_text


def main(
    claims: Output,
    checks: Output,
    page: Output,
    fit_from: float,
    replicates: int,
    fewest: int,
    scale: str,
    **series: list[Path],
) -> None:
    evidence = Evidence({name: load_runs(files) for name, files in series.items()}, fit_from)
    verdicts, outcomes = judge(evidence, replicates, fewest)
    write_csv(claims, verdicts)
    write_csv(checks, outcomes)
    method = (
        f"Intervals come from {RESAMPLES:,} resamples. A control of shuffled labels fails if the "
        f"check holds in at most {100 * CHANCE:g} % of {SHUFFLES} shuffles."
    )
    if replicates == 1:
        method = "One replicate gives no intervals."
    table = markdown(verdicts, outcomes, replicates >= fewest)
    write_text(page, f"# The paper's claims\n\n{scale} {method}\n\n{table}")


if __name__ == "__main__":
    run(main)
