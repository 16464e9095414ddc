"""The experiments of a config: which can be asked for, and the files that each one makes."""

import math
import re
import warnings
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path
from typing import Any

from ellicell.cache import index as cached
from ellicell.cache.index import Cost, Index
from ellicell.experiments.columns import swept_text
from ellicell.experiments.imported import observed_masks
from ellicell.experiments.plan import Plan
from ellicell.measures.catalog import measuring_seconds
from ellicell.model.setup import STARTS, saved_steps
from ellicell.study.config import Experiment
from ellicell.study.loading import terms_path
from ellicell.study.study import Study
from ellicell.support.checks import suggest_name
from ellicell.support.errors import EllicellError

TARGETS = "experiments", "reference_experiments", "verify_experiments"
BLOCK_SECONDS, PROTOCOLS_IN_A_BLOCK, MOST_BLOCKS = 20, 5, 200

# Nothing tells what a user's function costs. These guesses only size the jobs.
OF_EXPERIMENTS = Path("results/reference/reference_experiments.json")
_PROTOCOL_SECONDS, _CUSTOM_SECONDS, _MEGABYTES = 30, 0.1, 1000


def _cost_of_a_run(plan: Plan, point: int) -> Cost:
    """Estimate the cost of one run with its measures."""
    if plan.protocol:
        return Cost(_PROTOCOL_SECONDS, _MEGABYTES)
    condition = plan.conditions[point]
    frames = len(saved_steps(condition.steps, plan.experiment.every))
    row = measuring_seconds(plan.ours.values(), condition.size)
    row += _CUSTOM_SECONDS * (len(plan.measures) - len(plan.ours))
    seconds = cached.simulating(condition).seconds - cached.simulating(condition, 0).seconds
    squares = sum(term.grid.squares**2 for term in condition.terms if term.grid)
    size = frames * (200 * condition.size + 16 * squares)
    return Cost(seconds + frames * row, _MEGABYTES + size / 1e6)


def _blocks(plan: Plan, index: Index) -> list[str]:
    """Divide the runs, point after point, among a few jobs, and return the file of each."""
    costs = [_cost_of_a_run(plan, point) for point in range(len(plan.points))]
    runs = len(costs) * plan.replicates
    seconds = sum(cost.seconds for cost in costs) * plan.replicates
    count = math.ceil(runs / PROTOCOLS_IN_A_BLOCK if plan.protocol else seconds / BLOCK_SECONDS)
    count = min(count, runs, MOST_BLOCKS)
    code = index.code("experiments/run_experiment.py"), index.versions(*cached.LIBRARIES)
    files = []
    for first, last in pairwise(runs * k // count for k in range(count + 1)):
        key = index.key({"first": first, "last": last, "inputs": plan.inputs}, code)
        own = [costs[run // plan.replicates] for run in range(first, last)]
        megabytes = max(cost.megabytes for cost in own)
        index.costs[key] = Cost(5 + sum(cost.seconds for cost in own), megabytes)
        files.append(cached.EXPERIMENT.format(name=plan.name, key=key))
    return files


class Planned:
    """An experiment with the names of its files, and the options of its scripts."""

    def __init__(self, plan: Plan, paper: Study) -> None:
        self.plan, self._study = plan, paper.replace(replicates=plan.replicates)
        self.blocks = _blocks(plan, paper.index)
        self.observed = None  # the cached file with the measures of the observed masks
        self.observed_table = None
        if plan.experiment.observed:
            self.observed = observed_masks(paper.index, plan.key, plan.experiment, plan.settings)
            self.observed_table = f"results/experiments/{plan.name}.observed.csv"

    @property
    def files(self) -> list[str]:
        """Its tables and pictures, which a reference keeps."""
        name, figure = self.plan.name, self.plan.figure
        tables = [f"results/experiments/{name}{kind}.csv" for kind in ("", ".runs")]
        kinds = ["", ".snapshots", *([f".{figure.rpartition(':')[2]}"] if figure else [])]
        pictures = [f"figures/experiments/{name}{kind}.png" for kind in kinds]
        return [*tables, *filter(None, [self.observed_table]), *pictures]

    @property
    def movies(self) -> list[str]:
        """A GIF for each point, named by the point's number and values, if it asks for them."""
        files = []
        for number, point in enumerate(self.plan.points if self.plan.experiment.movie else ()):
            values = "_".join(f"{name}-{swept_text(value)}" for name, value in point.items())
            label = re.sub(r"[^A-Za-z0-9.-]+", "_", values)[:80]
            files.append(f"figures/experiments/{self.plan.name}.{number}_{label}.gif")
        return files

    def check_makes(self, file: str) -> None:
        """Refuse a file that has the form of an experiment's, and that this one does not make."""
        made = [Path(each).name for each in (*self.files, *self.movies)]
        if Path(file).name not in made:
            raise EllicellError(
                f"{self.plan.key} does not make {file}. It makes {', '.join(made[:12])}. The keys "
                "`figure`, `observed` and `movie` add others."
            )

    def options_of(self, key: str) -> dict[str, Any]:
        """Return the options of the job that makes its cached file with this key."""
        return dict(self._study.index.lookup(key))

    def cost_of(self, key: str) -> Cost:
        """Return the cost of that job."""
        self.options_of(key)  # which refuses a key that is not today's
        return self._study.index.costs[key]

    def analysing(self) -> dict[str, Any]:
        """Return the options of the script that makes its tables."""
        plan = self.plan
        has_winding = "winding" in plan.experiment.measures  # which stands for one at each T_0
        return {
            "swept": plan.swept,
            "has_steps": bool(plan.experiment.every),
            "fit_from": plan.settings.fit_from if "exponent" in plan.ours else None,
            "windows": plan.config.ten_cells.windows if has_winding else None,
        }

    def plotting(self, means: bool = True, snapshots: bool = True) -> dict[str, Any]:
        """Return the options that its plotting scripts share."""
        plan = self.plan
        has_bars = len(plan.swept) == 1 or bool(plan.experiment.every)
        bearing = plan.config_keys - {"experiments"}
        small_print = self._study.small_print(means, snapshots, plan.reading, has_bars, bearing)
        return {"swept": plan.swept, "small_print": small_print}


class Experiments:
    """A config's experiments. Each is checked and planned when it is first asked for."""

    def __init__(self, paper: Study, has_libraries: bool = True) -> None:
        """Unless this Python `has_libraries`, such as numpy, some checks are left to the jobs."""
        self._paper, self._root = paper, paper.index.scripts.parents[1]
        self._has_libraries = has_libraries
        self._planned: dict[str, Planned] = {}

    def _is_at_hand(self, experiment: Experiment) -> bool:
        """Does an experiment need no cells or masks, and do its terms and protocol exist?"""
        if experiment.start not in STARTS or experiment.observed:
            return False
        files = experiment.terms or "", (experiment.protocol or "").rpartition(":")[0]
        return all(terms_path(file, self._root).exists() for file in files if file)

    def available(self) -> list[str]:
        """Return the names of the experiments that are enabled, or that could run as they stand."""
        experiments = self._paper.config.experiments.items()
        return [name for name, each in experiments if each.enabled or self._is_at_hand(each)]

    def enabled(self) -> list[str]:
        """Return the names of the enabled experiments, and raise an error if there are none."""
        if not (names := [n for n, each in self._paper.config.experiments.items() if each.enabled]):
            raise EllicellError(
                "No experiment is enabled. Under `experiments:` in config.yaml, add your own or "
                "set `enabled: true` on an example."
            )
        return names

    def named(self, name: str) -> Planned:
        """Return the experiment of that name."""
        if name not in self._planned:
            if name not in (available := self.available()):
                is_off = name in self._paper.config.experiments
                hint = "Set `enabled: true` on it." if is_off else suggest_name(name, available)
                raise EllicellError(f"The config has no enabled experiment called {name}. {hint}")
            with warnings.catch_warnings(action="ignore"):  # the jobs give them
                plan = Plan(self._paper.config, name, self._root)
                if self._has_libraries:
                    from ellicell.experiments.running import check_experiment

                    check_experiment(plan)
            self._planned[name] = Planned(plan, self._paper)
        return self._planned[name]

    def files(self, names: Iterable[str]) -> list[str]:
        """Return the tables and pictures of some experiments."""
        return [file for name in names for file in self.named(name).files]

    def files_to_verify(self) -> list[str]:
        """Return the files to compare with the folder's own reference, which must exist."""
        if not OF_EXPERIMENTS.exists():
            raise EllicellError(
                "This folder has no reference of its experiments to compare with. Make one with "
                "the target reference_experiments."
            )
        return self.files(self.enabled())

    def check_flags(self, keys: Iterable[str], targets: Iterable[str]) -> None:
        """If all targets are experiments, refuse a key after --config that reaches none of them."""
        names: list[str] = []
        for target in targets:
            if target not in TARGETS and not experiment_of(target):
                return
            names += self.enabled() if target in TARGETS else [experiment_of(target)]
        for key in keys:
            if names and not any(key in self.named(name).plan.config_keys for name in names):
                raise EllicellError(
                    f"--config {key} has no effect on the experiment {' or '.join(names)}. Its own "
                    "keys come first, and a protocol gets only its `sweep` and its `overrides`. "
                    f"Set {key} there, or leave it out."
                )


def experiment_of(file: str) -> str:
    """Return the name of the experiment to which a table or picture belongs, or ""."""
    path = Path(file)
    return path.name.partition(".")[0] if path.parent.name == "experiments" else ""
