"""Make one replicate of each point afresh, and compare it and all the files with the reference."""

import csv
import io
import json
import warnings
from pathlib import Path

import pandas as pd

from ellicell.analysis.rows import FLOAT_FORMAT
from ellicell.cache import store
from ellicell.experiments.plan import Plan
from ellicell.experiments.running import result_of, sweep_of
from ellicell.experiments.tables import runs_table
from ellicell.experiments.targets import OF_EXPERIMENTS
from ellicell.jobs.records import current_versions
from ellicell.jobs.script import run
from ellicell.study.loading import config_of
from scripts.reference.files import compare_files, key_of_ellicell, summary
from scripts.reference.tables import Comparison, first_difference, lines_of

SCRIPTS = Path(__file__).parents[1]


def fresh_table(plan: Plan) -> pd.DataFrame:
    """Run replicate 0 of each point with no cache, and return their rows of NAME.runs.csv."""
    sweep, has_steps = sweep_of(plan, range(len(plan.points))), bool(plan.experiment.every)
    return pd.concat(
        runs_table([result_of(sweep, number, 0).rows], point, sweep.shared.names, has_steps)
        for number, point in enumerate(plan.points)
    )


def compare_fresh(plan: Plan) -> Comparison:
    """Compare fresh runs of an experiment with the reference's rows of replicate 0."""
    copy = Path(f"results/reference/experiments/{plan.name}.runs.csv")
    if not copy.is_file():
        return Comparison(False, "the reference lacks it")
    known = csv.DictReader(lines_of(copy))
    expected = [row for row in known if row.get("replicate") == "0"]
    text = fresh_table(plan).to_csv(index=False, float_format=FLOAT_FORMAT)
    # A measure may give a column only for other replicates.
    empty = dict.fromkeys(known.fieldnames or (), "")
    fresh = [empty | row for row in csv.DictReader(io.StringIO(text))]
    return first_difference(fresh, expected, list(empty)) or Comparison(True)


def main(
    files: list[Path], blocks: list[Path], names: list[str], provenance: Path, begun: float
) -> None:
    """`begun` is the time at which the workflow was started."""
    root, code = SCRIPTS.parents[1], key_of_ellicell(SCRIPTS)
    config = config_of(json.loads(provenance.read_bytes())["config"], root)
    found = compare_files(files, Path(), OF_EXPERIMENTS, current_versions(), code)
    with warnings.catch_warnings(action="ignore"):  # the job that made the tables gave them
        plans = [Plan(config, name, root) for name in names]
        for plan in plans:
            if not (fresh := compare_fresh(plan)).agrees:
                found[f"{plan.name}, with replicate 0 of each point made afresh"] = fresh
    hint = (
        "Undo the change, or accept it with `reference_experiments --forceall`. If you changed "
        "nothing, one of your functions may depend on the environment, or on unseeded random "
        "numbers, as seaborn's intervals do without seed=0."
    )
    print(summary(found, Path(), "the experiments", hint))
    points = sum(len(plan.points) for plan in plans)
    new = [block for block in blocks if block.stat().st_mtime >= begun]
    simulated = sum(store.load_json(block)["simulated"] for block in new)
    print(
        f"Made afresh: replicate 0 of each of the {points:,} points, with its measures. All agree "
        f"with the reference.\nFor the files, this command made {simulated:,} new simulations, and "
        "took any others from the cache. With --forceall it reuses nothing."
    )


if __name__ == "__main__":
    run(main)
