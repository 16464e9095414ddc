"""Print the changed settings, the verdicts that changed, and the figures that moved most."""

from pathlib import Path

import pandas as pd

from ellicell.jobs.script import run

SHOWN = 5


def changed_verdicts(claims: Path, reference: Path) -> list[str]:
    """Return a line for each claim whose verdict is not the reference's."""
    ours, theirs = (pd.read_csv(path, index_col="claim") for path in (claims, reference))
    ours = ours.assign(before=theirs.verdict).query("verdict != before")
    return [
        f"  {number:>2}  {claim.before} → {claim.verdict}: {claim.paper_says}"
        for number, claim in ours.iterrows()
    ]


def moved_figures(tables: list[Path]) -> list[str]:
    """Return a line for each figure with intervals apart, by falling share of such points."""
    moved = []
    for path in tables:
        judged = pd.read_csv(path, dtype={"apart": "boolean"}).dropna(subset="apart")
        if len(apart := judged[judged.apart]):
            most = apart.iloc[int((apart.difference / apart.reference_value).abs().argmax())]
            line = (
                f"  {path.stem}  {len(apart)} of {len(judged)} points. Most of all, {most.measure} "
                f"in panel {most.panel} went from {most.reference_value:.3g} to {most.value:.3g}."
            )
            moved.append((-len(apart) / len(judged), line))
    return [line for _, line in sorted(moved)]


def main(claims: Path, tables: list[Path], reference: str, changes: str, enough: bool) -> None:
    """`reference` is the folder with the reference's tables, and `changes` names the settings."""
    print(f"\nCompared with {reference}.\n{changes}\n")
    if not enough:
        print(
            "Verdicts: all are undecided, since there are fewer replicates than claim_replicates."
        )
    elif verdicts := changed_verdicts(claims, Path(reference, "claims.csv")):
        print("Verdicts that changed:", *verdicts, sep="\n")
    else:
        print("No verdict changed.")
    if moved := moved_figures(tables):
        print("\nFigures that moved most, by the share of points whose 95 % intervals lie apart:")
        print(*moved[:SHOWN], sep="\n")
        print("With few replicates, or many points, some lie apart by chance.")
    else:
        print("\nNo figure has a point whose 95 % interval lies apart from the reference's.")
    print("Snapshots have no intervals. All the pictures are in figures/compare/.\n")


if __name__ == "__main__":
    run(main)
