"""The names of the cached files, and what a job that makes one costs.

A name holds a key (a hash) of the parameters and the code that decide the file, so a file that
exists is not out of date. The rules turn the keys in a name back into what they stand for.
"""

import re
from collections.abc import Mapping
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from ellicell.cache.conditions import Condition
from ellicell.cache.keys import PACKAGE, source_key
from ellicell.engine.cost import run_seconds
from ellicell.measures.catalog import GROUPS
from ellicell.support.digests import key_of
from ellicell.support.errors import EllicellError

RUNS = "results/cache/runs/{condition}.{key}/{first}-{last}.npz"
SNAPSHOTS = "results/cache/snapshots/{condition}/{key}.npz"
MEASURES = "results/cache/measures/{condition}/{group}.{replicates}.{key}.npz"
OBSERVED = "results/cache/observed/{name}+{key}.npz"
EXPERIMENT = "results/cache/experiments/{name}+{key}.npz"
SIMULATIONS = "results/cache/simulations"  # those of experiments: see api/run_cache.py

CONDITION, KEY = r"[\w.+-]+-[0-9a-f]{10}", "[0-9a-f]{16}"

NUMERICS = ("numpy", "scipy")
LIBRARIES = (*NUMERICS, "pandas", "matplotlib", "seaborn", "pillow", "typst")


def keys_in(path: str) -> list[str]:
    """Return the condition and the keys that a cached file's name holds."""
    name = path.rpartition("results/cache/")[2]
    return re.findall(rf"(?:{CONDITION}|{KEY})(?=[./])", name)


class Cost(NamedTuple):
    """The time and memory that a job takes on the machine of docs/performance.md."""

    seconds: float
    megabytes: float = 300


@cache
def versions(*packages: str) -> dict[str, str]:
    return {package: version(package) for package in packages}


def simulating(condition: Condition, replicates: int = 1) -> Cost:
    """Estimate the cost of simulating some replicates."""
    cells = condition.size + 10 * len(condition.windows)  # for following every pair
    has_terms = bool(condition.terms)
    seconds = run_seconds(condition.setup, cells, condition.steps, condition.engine, has_terms)
    size = 200 * condition.size * replicates
    if condition.windows:
        size += 60 * condition.size * condition.steps
    return Cost(0.5 + seconds * replicates, 300 + size / 1e6)


def measuring(condition: Condition, replicates: int, group: str, settings: dict[str, Any]) -> Cost:
    """Estimate the cost of a group of measures, which grows with the area of a run's picture."""
    area = condition.size / 500 * max(1, 0.25 / settings.get("pixel", 1)) ** 2
    area *= 4 if condition.setup.torus and group == "network" else 1
    return Cost(0.3 + replicates * GROUPS[group].seconds * area, 200 + 60 * area)


class Index:
    """Gives out names, and remembers the condition or the options behind each key in them."""

    def __init__(self, scripts: Path, pinned: Mapping[str, str] | None = None) -> None:
        """`pinned` has the versions of the jobs' libraries, if they are not this Python's."""
        self.scripts, self._pinned = scripts, pinned
        self.code = cache(self._code)
        self._behind: dict[str, Any] = {}
        self.costs: dict[str, Cost] = {}  # by key, of jobs whose name has no condition

    def _code(self, script: str, *modules: str) -> str:
        """Return the key of a script, with the modules of the package that it imports by name."""
        return source_key(self.scripts / script, *(PACKAGE / module for module in modules))

    def versions(self, *packages: str) -> dict[str, str]:
        """Return the versions of these libraries that the jobs will use."""
        if self._pinned:
            return {package: self._pinned[package] for package in packages}
        return versions(*packages)

    def __contains__(self, key: str) -> bool:
        return key in self._behind

    def lookup(self, key: str) -> Any:
        """Return the condition or the options that a key stands for."""
        if key not in self._behind:
            raise EllicellError(
                f"Today's config and code give no cached file with {key} in its name. If either "
                "was edited while this job was waiting, run the same command again."
            )
        return self._behind[key]

    def key(self, options: dict[str, Any], *deciding: Any) -> str:
        """Return a hash of a script's options and the other values that decide its result.

        The options are kept under that hash, for `lookup`.
        """
        self._behind[key := key_of(options, *deciding)] = options
        return key

    def runs(self, condition: Condition, replicates: int) -> list[str]:
        """Return the files of a condition's runs: 100 replicates in each, or fewer if large."""
        self._behind[condition.name] = condition
        size = max(1, min(100, 500_000 // condition.size))
        modules = condition.modules
        key = self.key({"modules": modules}, self.code("simulate.py", *modules))
        return [
            RUNS.format(condition=condition.name, key=key, first=k, last=min(k + size, replicates))
            for k in range(0, replicates, size)
        ]

    def snapshots(self, condition: Condition, steps: list[int]) -> str:
        """Return the file that holds these steps of replicate 0."""
        self._behind[condition.name] = condition
        options = {"steps": sorted(set(steps)), "modules": condition.modules}
        key = self.key(options, self.code("snapshots.py", *condition.modules))
        return SNAPSHOTS.format(condition=condition.name, key=key)

    def measures(self, condition: Condition, replicates: int, group: str, settings: Any) -> str:
        """Return the file of a group's measures. Only the settings that the group reads count."""
        self._behind[condition.name] = condition
        key = self.key(
            {"settings": {name: getattr(settings, name) for name in GROUPS[group].settings}},
            self.code("simulate.py", *condition.modules),
            self.code("measure.py", f"measures/{group}.py"),
            self.versions(*NUMERICS),
        )
        return MEASURES.format(
            condition=condition.name, group=group, replicates=replicates, key=key
        )
