"""A copy of the workflow with a tiny config, on which the real snakemake runs."""

import re
import shutil
from pathlib import Path

from numba.core.caching import _CacheLocator

import forked
from ellicell.cache.index import Index
from ellicell.experiments.targets import Experiments
from ellicell.study.study import Study
from ellicell.support.compiler import _FOLDER
from helpers import ROOT, python
from scripts.claims.evidence import evidence

TINY = """\
replicates: 2
steps: 20
cells: 30
half_width: 8
rotations: [0, 0.1]
oblatenesses: [0.8]
panels: {oblateness_insets: [0.8]}
"""

PULL = """
import ellicell

@ellicell.cell_term(chemotaxis=0)
def pull(cell, p):
    return p.chemotaxis, 0.0, 0.0
"""


def share_machine_code(package, folders=("model", "engine", "terms")):
    """numba files it by the source's path, so each copy would compile the same model again."""
    for name in folders:
        ours, theirs = (
            Path(_FOLDER, _CacheLocator.get_suitable_cache_subpath(each / name / "x"))
            for each in (ROOT / "workflow/ellicell", package)
        )
        ours.mkdir(exist_ok=True)
        if not theirs.exists():
            theirs.symlink_to(ours)


class Checkout:
    def __init__(self, folder):
        self.root = folder
        for name in "workflow", "profiles", "examples":
            if (ROOT / name).exists():
                shutil.copytree(ROOT / name, folder / name, dirs_exist_ok=True)
        for name in "Snakefile", "config.yaml":
            shutil.copy(ROOT / name, folder)
        for name in "results/reference", "figures/reference":
            if not (folder / name).exists():
                shutil.copytree(ROOT / name, folder / name)
        (folder / "tiny.yaml").write_text(TINY)
        share_machine_code(folder / "workflow/ellicell")

    def run(self, *words, config=(), cores=1, **options):
        flags = ["--cores", cores, "--configfile", self.root / "tiny.yaml"]
        flags += ["--config", *config] if config else []
        if options:  # such as an environment, which libraries read as they are imported
            return python("-m", "snakemake", *words, *flags, cwd=self.root, **options)
        return forked.snakemake(*words, *flags, cwd=self.root)

    def python(self, *words):
        """Python with this checkout's package."""
        return forked.python(*words, cwd=self.root, path=self.root / "workflow")

    def jobs(self, *words, **options):
        """Run, and count the jobs by rule."""
        return job_counts(self.run(*words, **options))

    def edit(self, path, old, new):
        text = (self.root / path).read_text()
        assert old in text
        (self.root / path).write_text(text.replace(old, new))

    def before_each_job(self, statement):
        """Have every script run a statement first. The file edited is part of no key."""
        call = "    try:\n        made_from |= main(**arguments)"
        self.edit("workflow/ellicell/jobs/script.py", call, f"    {statement}\n{call}")


def block(page, language, word):
    """The example in a page of the docs that has this word."""
    found = re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    return next(code for code in found if word in code)


def study_of(config):
    return Study(Index(ROOT / "workflow/scripts"), config)


def sweeps_of(config):
    """A config's experiments, after the checks that the rules make."""
    evidence(study := study_of(config))
    study.conditions(**study.boundaries)
    experiments = Experiments(study)
    return {name: experiments.named(name) for name in experiments.available()}


def job_counts(done):
    assert done.returncode == 0, done.stderr[-3000:]
    table = (done.stdout + done.stderr).partition("Job stats:")[2].partition("total")[0]
    return {name: int(count) for name, count in map(str.split, table.splitlines()[3:])}


def products(folder):
    """The bytes of every table and figure."""
    paths = [*folder.glob("figures/*.*"), *folder.glob("results/*.csv")]
    return {path.name: path.read_bytes() for path in paths}
