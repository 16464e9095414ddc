"""Never stale and nothing lost, shown with the real snakemake."""

import os
import shutil
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from PIL import Image

import ellicell
from checkout import PULL, Checkout, job_counts, products
from ellicell.cache import store
from ellicell.cache.snapshots import load_snapshots
from helpers import refused

TABLE, PDF = "results/fig06_oblateness.csv", "figures/fig06_oblateness.pdf"
PLOT = {"fig06": 1}
TABLES = {"analyse_fig06": 1} | PLOT
MEASURES = {"measure": 2} | TABLES
RUNS = {"simulate": 2, "snapshots": 2} | MEASURES
COARSER = ["measures={pixel: 0.5}"]
MODEL = "workflow/ellicell/model/starts.py"


def all_differ(one, other):
    return all(products(one.root)[name] != old for name, old in products(other.root).items())


def test_a_figure_needs_only_its_own_runs(first):
    assert job_counts(first.done) == RUNS


def test_touched_source_comments_another_spelling_and_a_lost_compiler_cache_rerun_nothing(built):
    built.edit(MODEL, '"""\n\n', ' A remark."""\n\n# Another.\n')
    for path in built.root.glob("workflow/**/*"):
        os.utime(path, (time.time() + 99,) * 2)
    empty = {"NUMBA_CACHE_DIR": str(built.root / "none"), "XDG_CACHE_HOME": str(built.root / "no")}
    assert built.jobs("fig06", config=["attraction=2e-3", "half_width=8.0"], env=empty) == {}


def test_swapped_values_rerun_the_runs_and_going_back_restores_the_bytes(built, first):
    assert built.jobs("fig06", config=["attraction=0.05", "repulsion=0.002"]) == RUNS
    assert all_differ(built, first)
    assert built.jobs("fig06", "--no-hooks") == TABLES
    assert products(built.root) == products(first.root)


def test_a_missing_png_and_table_do_not_hide_a_stale_pdf(built):
    for name in TABLE, "figures/fig06_oblateness.png":
        (built.root / name).unlink()
    assert built.jobs(PDF, "-n", config=["seed=1"]) == RUNS


def test_the_same_runs_in_another_order_make_another_table(built):
    insets = "panels={oblateness_insets: [%s]}"
    built.jobs(TABLE, config=[insets % "0.8, 0.7"])
    assert built.jobs(TABLE, "-n", config=[insets % "0.7, 0.8"]) == {"analyse_fig06": 1}


@pytest.mark.parametrize(
    "flags", ["--rerun-triggers mtime params input code", "--workflow-profile none"]
)
def test_other_triggers_or_no_profile_miss_nothing(built, flags):
    built.edit(MODEL, "\n\ndef ", "\nEDITED = 1\n\ndef ")
    assert built.jobs("fig06", "-n", *flags.split(), config=COARSER) == RUNS


@pytest.mark.parametrize(
    "flags",
    ["--rerun-triggers mtime", "--drop-metadata --ignore-incomplete", "--persistence-backend db"],
)
def test_another_config_and_back_is_right_whatever_snakemake_remembers(built, first, flags):
    flags = "--workflow-profile", "none", *flags.split()
    built.jobs(TABLE, *flags, config=COARSER)
    assert (built.root / TABLE).read_bytes() != (first.root / TABLE).read_bytes()
    assert built.jobs(TABLE) == {"analyse_fig06": 1}
    assert products(built.root) == products(first.root)


def test_the_run_after_touch_remakes_what_it_left(built, first):
    built.edit("workflow/ellicell/analysis/rows.py", "%.6g", "%.5g")
    assert built.run("fig06", "--touch").returncode == 0
    assert products(built.root) == products(first.root)
    assert built.jobs("fig06", "-n") == TABLES


def test_results_copied_in_are_made_again_only_if_they_are_of_another_config(built, first):
    there = built.root / "there"
    shutil.copytree(built.root / "results/cache", there / "results/cache")
    built.jobs(TABLE, "--directory", there, config=COARSER)
    subprocess.run(["cp", "-a", there / "results", built.root], check=True)
    assert built.jobs(TABLE, "-n", "--rerun-triggers", "mtime", config=COARSER) == {}
    assert "analyse_fig06" in built.jobs("fig06")
    assert products(built.root) == products(first.root)


@pytest.mark.parametrize(
    ("path", "old", "new", "expected"),
    [
        ("ellicell/measures/dimension.py", "side**2", "side**3", MEASURES),
        ("ellicell/analysis/rows.py", "%.6g", "%.5g", TABLES),
        ("ellicell/drawing/style.py", "#0072b2", "#000000", PLOT),
        ("scripts/figures/fig06_plot.py", "oblateness $f$", "shape", PLOT),
        ("scripts/figures/fig03_plot.py", "turns per step", "turns", {}),
    ],
)
def test_an_edit_reruns_what_depends_on_it(built, path, old, new, expected):
    built.edit(f"workflow/{path}", old, new)
    assert built.jobs("fig06", "-n") == expected


def test_rewording_a_help_text_or_a_message_reruns_nothing(built):
    built.edit("workflow/ellicell/model/setup.py", "Repulsion in contact", "How hard cells push")
    built.edit("workflow/ellicell/model/parameters.py", "would start outside", "would begin past")
    built.edit("workflow/ellicell/cache/store.py", "It has been deleted.", "It is gone.")
    assert built.jobs("fig06", "-n") == {}
    built.edit("workflow/ellicell/model/parameters.py", '"reach {', '"a reach of {')
    assert built.jobs("fig06", "-n") == TABLES  # that text is in the small print


def test_a_comment_on_a_parameter_does_not_remake_the_explorer_but_its_help_does(built):
    built.jobs("explorer")
    built.edit("workflow/ellicell/model/setup.py", "# random, supply or given", "# a remark")
    assert built.jobs("explorer", "-n") == {}
    built.edit("workflow/ellicell/model/setup.py", "Repulsion in contact", "How hard cells push")
    assert built.jobs("explorer", "-n") == {"explorer": 1}


@pytest.mark.parametrize("lost", [".snakemake", ".snakemake/metadata"])
def test_when_snakemake_loses_its_records_ours_still_decide(built, lost):
    shutil.rmtree(built.root / lost)
    assert built.jobs("fig06", "-n") == {}
    assert built.jobs("fig06", "-n", config=COARSER) == MEASURES


def test_a_dry_run_lists_its_jobs_and_changes_nothing(built):
    def files():
        paths = [*built.root.glob("results/**/*"), *built.root.glob("figures/**/*")]
        return {path: (path.stat().st_mtime_ns, path.stat().st_size) for path in paths}

    before, done = files(), built.run("fig06", "-n", config=["seed=1"])
    assert done.stdout.count("rule simulate:") == 2
    assert files() == before
    assert built.jobs("fig06") == {}


def test_a_forced_rule_reruns_what_follows_it(built):
    assert built.jobs("fig06", "-n", "--forcerun", "measure") == MEASURES


def test_code_edited_in_mid_run_leaves_nothing_in_the_cache(built):
    measures = set(built.root.glob("results/cache/measures/*/*"))
    built.before_each_job("open('workflow/ellicell/measures/dimension.py', 'a').write('X = 1\\n')")
    assert refused(built.run(TABLE, config=COARSER), "edited during this run")
    assert set(built.root.glob("results/cache/measures/*/*")) == measures


@pytest.mark.parametrize("deed", [lambda path: path.write_text("panel\n"), os.remove])
def test_a_table_that_was_tampered_with_or_deleted_is_made_again(built, first, deed):
    deed(built.root / TABLE)
    built.jobs("fig06")
    assert products(built.root) == products(first.root)


def test_more_replicates_keep_the_runs_already_made_unless_they_are_forced(built):
    def begun():
        return [log.read_text() for log in built.root.glob("results/logs/simulate/*0-3.log")]

    built.before_each_job(
        "main.__globals__.update(start_engine=lambda c, k, *more, "
        "start=main.__globals__.get('start_engine'): (print('began', k), start(c, k, *more))[1])"
    )
    built.jobs(TABLE, config=["replicates=3"])
    assert begun() == ["began 2\n"] * 2
    assert (built.root / TABLE).read_text().endswith(",3\n")
    blocks = [path.relative_to(built.root) for path in built.root.glob("results/cache/**/0-3.npz")]
    built.jobs(*blocks, "--forceall", config=["replicates=3"])
    assert begun() == ["began 0\nbegan 1\nbegan 2\n"] * 2


def test_after_kill_9_the_same_command_finishes(built, first):
    # All are killed when a table of another seed is written, before Snakemake has heard of it.
    path = "workflow/ellicell/jobs/script.py"
    kill = "os.killpg(0, 9) if '--record' in sys.argv else os._exit(0)"
    built.edit(path, "os._exit(0)", kill)
    done = built.run("fig06", config=["seed=1"])
    assert done.returncode == -signal.SIGKILL
    built.edit(path, kill, "os._exit(0)")
    assert built.jobs("fig06", "-n", config=["seed=1"]) == TABLES
    assert built.jobs("fig06") == TABLES
    assert products(built.root) == products(first.root)


def test_after_a_full_disk_the_same_command_finishes(built, first):
    shutil.rmtree(built.root / "figures")
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000))"
    built.before_each_job(full)
    done = built.run("fig06")
    assert refused(done, "Cannot write figures/fig06", "Free some space", "results/logs/fig06.log")
    assert not list(built.root.glob("figures/*"))
    built.edit("workflow/ellicell/jobs/script.py", full, "pass")
    assert built.jobs("fig06") == PLOT
    assert products(built.root) == products(first.root)


@pytest.mark.parametrize(
    "damage",
    [lambda data: data[:500], lambda data: data[:900] + b"\xff" * 4 + data[904:]],
    ids=["cut", "flipped"],
)
def test_a_damaged_cache_file_is_named_never_read_and_made_anew(built, damage):
    block = next(built.root.glob("results/cache/runs/*/0-2.npz"))
    block.write_bytes(damage(block.read_bytes()))
    done = built.run(TABLE, config=COARSER)
    assert refused(done, str(block.relative_to(built.root)), "same command again")
    assert built.jobs(TABLE, "-n", config=COARSER)["simulate"] == 1


@pytest.mark.parametrize("kind", ["snapshots", "measures"])
def test_so_is_one_that_was_overwritten_with_another(built, first, kind):
    one, other = built.root.glob(f"results/cache/{kind}/*/*.npz")
    shutil.copy(other, one)
    (built.root / TABLE).unlink()
    assert refused(built.run(TABLE), f"{one.relative_to(built.root)} holds another file's results")
    built.jobs(TABLE)
    assert products(built.root) == products(first.root)


def test_but_a_users_own_run_and_copy_are_read_and_never_deleted(first, here):
    ellicell.simulate(cells=3, steps=1).save("run.npz")
    shutil.copy(next(first.root.glob("results/cache/runs/*/0-2.npz")), "block.npz")
    assert len(load_snapshots(here / "run.npz").frames[-1]) == 3
    assert len(store.load_runs([here / "block.npz"])[0]["extent"]) == 2


def test_edited_terms_count_though_a_copy_of_them_still_gives_the_old_runs(built):
    for name in "paper", "own", "copy":
        (built.root / f"{name}.py").write_text(PULL)
    like_fig06 = "sweep: {oblateness: [0.8]}"
    config = [
        "terms=paper.py",
        f"experiments={{own: {{terms: own.py, {like_fig06}}}, a: {{terms: copy.py, {like_fig06}}}, "
        f"b: {{terms: copy.py, start: supply, {like_fig06}}}}}",
    ]
    tables = TABLE, "results/experiments/own.csv", "results/experiments/a.csv"
    built.jobs(*tables, config=config)
    for name in "paper", "own":
        built.edit(f"{name}.py", "0.0, 0.0", "0.01, 0.0")
    shutil.rmtree(built.root / ".snakemake")
    planned = built.run(*tables, "-n", config=config).stdout
    assert f"output: {TABLE}" in planned and "wildcards: name=own" in planned


def test_a_field_whose_start_reads_a_file_follows_that_file(built):
    (built.root / "food.py").write_text(
        "import ellicell, numpy\n@ellicell.field(half_width=30, spacing=10)\n"
        "def food(x, y, p): return numpy.loadtxt('level')[()]"
    )
    config = ["terms=food.py", "experiments={own: {sweep: {damping: [0.1]}}}"]
    targets = TABLE, "results/experiments/own.csv"
    (built.root / "level").write_text("1")
    built.jobs(*targets, config=config)
    assert built.jobs(*targets, "-n", config=config) == {}
    (built.root / "level").write_text("2")
    assert {"simulate", "run_experiment"} < set(built.jobs(*targets, "-n", config=config))


@pytest.mark.parametrize(
    ("keys", "kind"),
    [
        ("start: given.csv", "experiments"),
        ("observed: {masks: [given.png], pixel_size: 50}", "observed"),
    ],
)
def test_a_file_that_is_replaced_after_planning_is_not_cached_in_its_place(tmp_path, keys, kind):
    checkout = Checkout(tmp_path)
    for k, name in enumerate(("given", "other")):
        (tmp_path / f"{name}.csv").write_text(f"x,y,angle\n0,0,0\n{k},3,0\n")
        Image.fromarray(np.eye(40, k=k, dtype=bool)).save(tmp_path / f"{name}.png")
    checkout.before_each_job("os.system('cp other.csv given.csv; cp other.png given.png')")
    config = f"experiments={{own: {{{keys}, sweep: {{damping: [0.1]}}}}}}"
    done = checkout.run("results/experiments/own.csv", config=[config])
    assert refused(done, "changed during this run")
    assert not list(tmp_path.glob(f"results/cache/{kind}/*"))


@pytest.mark.parametrize("flags", ["--report report.html", "--profile reporting"])
def test_a_report_is_refused_for_figures_of_another_config(built, flags):
    (built.root / "reporting").mkdir()
    (built.root / "reporting/config.yaml").write_text("report: report.html\n")
    assert refused(built.run("fig06", *flags.split(), config=["steps=30"]), "same --config")
    assert not (built.root / "report.html").exists()


def test_a_cache_from_the_future_is_used_as_it_is(built, first):
    (built.root / TABLE).unlink()
    for days, files in (1, "runs"), (2, "measures"), (3, "snapshots"):
        for path in built.root.glob(f"results/cache/{files}/*/*"):
            os.utime(path, (time.time() + days * 86400,) * 2)
    assert built.jobs("fig06") == TABLES
    assert products(built.root) == products(first.root)
    assert built.jobs("fig06") == {}


def test_threads_that_save_into_one_folder_keep_their_own_runs(here):
    runs = [ellicell.simulate(cells=20, steps=0, seed=seed) for seed in range(48)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda k: runs[k].save(f"{k}.npz"), range(48)))
    assert all(ellicell.load(f"{k}.npz").cells.equals(run.cells) for k, run in enumerate(runs))
