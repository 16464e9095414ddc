"""Whatever was done to a folder before, a request gives what a fresh checkout would.

A longer search, with another seed:
    SEQUENCES=9 SEQUENCE_STEPS=12 SEQUENCE_SEED=1 make test ARGS='-k sequences'
"""

import json
import os
import shutil
import time
from pathlib import Path
from tempfile import mkdtemp

import yaml
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule, run_state_machine_as_test

from checkout import PULL, TINY, Checkout, job_counts

SMALLER = [
    "panels={oblateness_insets: [0.8], reach_curves: [0.1], reach_snapshots: [0.1, 0.005]}",
    "rotations=[0.005]",
]
# Two of them differ only in their files of terms, which begin as copies.
EXPERIMENTS = """
experiments:
  own: {sweep: {rotation: [0.005, 0.1]}, measures: [dimension, exponent]}
  one: {sweep: {chemotaxis: [0.01]}, measures: [extent], start: supply, terms: workflow/one.py}
  two: {sweep: {chemotaxis: [0.01]}, measures: [extent], start: supply, terms: workflow/two.py}
  given: {sweep: {rotation: [0.1]}, measures: [extent], start: %s/start.csv}
  custom: {sweep: {rotation: [0.1]}, measures: [workflow/mine.py:scaled]}
  scripted: {sweep: {gap: [1]}, measures: [extent], protocol: workflow/mine.py:shifted}
"""
# Both functions use a helper and a data file.
MINE = """
from pathlib import Path
import ellicell

def factor():
    import helper
    return helper.GAIN * int(Path(__file__).with_name("data.txt").read_text())

def scaled(run):
    return factor() * run.cells.x.max()

def shifted(replicate, gap):
    return ellicell.simulate(cells=5, steps=5, half_width=gap * factor(), replicate=replicate)
"""
START = "x,y,angle\n0,0,0\n0,%d,0\n"
# Targets by rule and by file, which share some of their runs, each with the tables that it makes.
FIG06 = ["results/fig06_oblateness.csv", "results/fig06_oblateness_cells.csv"]
OF_EXPERIMENT = "results/experiments/{}.csv"
TARGETS = {
    "fig06": FIG06,
    "results/fig06_oblateness_cells.csv": FIG06,
    "analyse_fig01": ["results/fig01_model.csv"],
    "analyse_fig08": ["results/fig08_reach_supply.csv", "results/fig08_reach_supply_cells.csv"],
    **{table: [table] for table in map(OF_EXPERIMENT.format, ["own", "one", "two", "given"])},
    **{table: [table] for table in map(OF_EXPERIMENT.format, ["custom", "scripted"])},
}
# Each changes some table, and doing it a second time undoes it.
SETTINGS = ["seed=1", "replicates=3", "fit_from=0.7", "measures={pixel: 0.5}", "sample_points=8"]
EDITS = [
    ("scripts/figures/fig06_analyse.py", 'means("a", a,', 'means("A", a,'),
    ("scripts/measure.py", "condition, found, ", "condition, found[:1] * len(found), "),
    ("ellicell/analysis/rows.py", "%.6g", "%.5g"),
    ("ellicell/measures/dimension.py", "side**2", "side**3"),
    ("ellicell/measures/history.py", "= engine.extent()", "= 2 * engine.extent()"),
    ("helper.py", "GAIN = 1", "GAIN = 2"),
    ("data.txt", "3", "4"),
    ("one.py", "p.chemotaxis, 0.0", "p.chemotaxis, 0.01"),
]

requests = st.lists(st.sampled_from([*TARGETS]), min_size=1, max_size=3, unique=True)
places = st.sampled_from(["results/*.csv", "figures/*.*", "results/records", "results/cache"])
deeds = st.one_of(
    st.tuples(st.just("change"), st.sampled_from(SETTINGS)),
    st.tuples(st.just("edit"), st.sampled_from(EDITS)),
    st.tuples(st.sampled_from(["delete", "damage"]), places, st.integers(0, 99)),
    st.tuples(st.just("touch"), places, st.integers(0, 99), st.sampled_from([0, -999, 999])),
    st.tuples(st.just("lose"), st.sampled_from([".snakemake", "results/cache", "results/records"])),
    st.tuples(
        st.just("overwrite"),
        st.sampled_from(["runs", "measures", "snapshots", "simulations"]),
        st.randoms(),
    ),
    st.tuples(st.just("replace_the_start_for_a_while")),
    st.tuples(st.just("dry_run"), requests),
)


class Folder(RuleBasedStateMachine):
    def __init__(self, home, fresh, asked):
        super().__init__()
        self.home, self.fresh, self.asked = home, fresh, asked
        self.checkout = Checkout(Path(mkdtemp(dir=home)))
        self.settings, self.edits, self.damaged = frozenset(), frozenset(), 0
        root = self.checkout.root
        (root / "start.csv").write_text(START % 3)
        for name in "one", "two":
            (root / f"workflow/{name}.py").write_text(PULL)
        for name, text in ("mine.py", MINE), ("helper.py", "GAIN = 1"), ("data.txt", "3"):
            (root / "workflow" / name).write_text(text)
        self.checkout.before_each_job(
            "os.path.exists('other') and os.replace('other', 'start.csv')"
        )

    def teardown(self):
        shutil.rmtree(self.checkout.root)

    def run(self, *words):
        settings = "\n".join(each.replace("=", ": ", 1) for each in [*SMALLER, *self.settings])
        values = yaml.safe_load(TINY + EXPERIMENTS % self.checkout.root) | yaml.safe_load(settings)
        (self.checkout.root / "tiny.yaml").write_text(json.dumps(values))
        return self.checkout.run(*words, cores=2)

    def from_nothing(self, target):
        """The bytes of a target's tables, when it alone is asked for in an empty folder."""
        if (state := (*TARGETS[target], self.settings, self.edits)) not in self.fresh:
            folder = Path(mkdtemp(dir=self.home))
            job_counts(self.run(TARGETS[target][0], "--directory", folder))
            self.fresh[state] = [(folder / table).read_bytes() for table in TARGETS[target]]
        return self.fresh[state]

    def files(self, place, pick):
        """One of the files there, if there are any."""
        found = self.checkout.root.glob(place if "*" in place else f"{place}/**/*.*")
        return (files := sorted(filter(Path.is_file, found))) and [files[pick % len(files)]]

    # One rule, since hypothesis leaves out some of many, and a sequence without requests is idle.
    @rule(before=st.lists(deeds, min_size=1, max_size=4), names=requests)
    def ask(self, before, names):
        for deed, *arguments in before:
            getattr(self, deed)(*arguments)
        done = self.run(*names)
        while self.damaged and "It has been deleted. Run the same command again" in done.stderr:
            done, self.damaged = self.run(*names), self.damaged - 1
        assert done.returncode == 0, done.stderr[-3000:]
        for target in names:
            made = [(self.checkout.root / table).read_bytes() for table in TARGETS[target]]
            assert made == self.from_nothing(target)
        settled = [name for name in names if "custom" not in name and "scripted" not in name]
        assert not settled or job_counts(self.run(*settled)) == {}
        self.asked.append(names)

    def dry_run(self, names):
        job_counts(self.run(*names, "--dry-run"))

    def change(self, setting):
        self.settings ^= {setting}

    def edit(self, edit):
        path, *texts = edit
        self.checkout.edit(f"workflow/{path}", *texts[:: -1 if edit in self.edits else 1])
        self.edits ^= {edit}

    def delete(self, place, pick):
        for file in self.files(place, pick):
            file.unlink()

    def damage(self, place, pick):
        for file in self.files(place, pick):
            file.write_bytes(file.read_bytes()[:40])
            self.damaged += place == "results/cache"

    def overwrite(self, kind, random):
        files = sorted(self.checkout.root.glob(f"results/cache/{kind}/**/*.npz"))
        if len(files) > 1:
            shutil.copy(*random.sample(files, 2))
            self.damaged += 1

    def replace_the_start_for_a_while(self):
        """After a run has been planned, and before its first job."""
        self.lose("results/cache/experiments")
        (other := self.checkout.root / "other").write_text(START % 5)
        self.run(OF_EXPERIMENT.format("given"))
        other.unlink(missing_ok=True)
        other.with_name("start.csv").write_text(START % 3)

    def touch(self, place, pick, seconds):
        for file in self.files(place, pick):
            os.utime(file, (time.time() + seconds,) * 2)

    def lose(self, folder):
        shutil.rmtree(self.checkout.root / folder, ignore_errors=True)


def test_sequences_of_requests_edits_and_accidents(tmp_path):
    fresh, asked = {}, []
    search = settings(
        max_examples=int(os.environ.get("SEQUENCES", 2)),
        stateful_step_count=int(os.environ.get("SEQUENCE_STEPS", 3)),
        phases=[Phase.generate],  # shrinking would take hours
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    folder = seed(int(os.environ.get("SEQUENCE_SEED", 0)))(lambda: Folder(tmp_path, fresh, asked))
    run_state_machine_as_test(folder, settings=search)
    assert len(asked) >= 3 and max(map(len, asked)) > 1
