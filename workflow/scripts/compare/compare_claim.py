"""Print one claim's verdict and checks beside the reference's."""

from pathlib import Path

import pandas as pd

from ellicell.jobs.script import run
from scripts.claims.verdicts import checks_of, explained, format_measured


def main(claims: Path, checks: Path, reference: str, changes: str, enough: bool) -> None:
    """`reference` is the folder with the reference's tables, and `changes` names the settings."""
    (claim,) = pd.read_csv(claims).to_dict("records")
    number = claim["claim"]
    ours = checks_of(pd.read_csv(checks), number)
    theirs = checks_of(pd.read_csv(Path(reference, "claims_checks.csv")), number)
    verdicts = pd.read_csv(Path(reference, "claims.csv"), index_col="claim").verdict
    print(f"\nClaim {number}: {claim['paper_says']}\n{changes}\n")
    print(f"  this run:   {explained(claim, ours, enough)}\n  reference:  {verdicts[number]}\n")
    known = {check["check"]: check for check in theirs}
    for check in ours:
        print(f"  {check['check']} (should be {check['criterion']})")
        outcome = check["outcome"] if enough else "not judged"
        if outcome == "open" and check["control_outcome"] == "holds":
            outcome += ", since a control passes too"
        print(f"    this run:   {format_measured(check)}, {outcome}")
        if other := known.get(check["check"]):
            print(f"    reference:  {format_measured(other)}, {other['outcome']}")
    print(f"\nBrackets hold 95 % intervals. {claims.with_suffix('.md')} has the controls too.\n")


if __name__ == "__main__":
    run(main)
