"""The wheel holds the whole workflow, and runs it without writing where it is installed."""

import shutil

import forked
from checkout import share_machine_code
from helpers import ROOT, python


def test_every_figure_is_made_from_an_install_that_stays_unchanged(tmp_path):
    site, work = tmp_path / "site", tmp_path / "work"
    python("-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT, check=True)
    (wheel,) = tmp_path.glob("*.whl")
    python("-m", "pip", "install", "--no-deps", "--target", site, wheel, check=True)
    share_machine_code(site / "ellicell", ["model", "engine"])  # the terms are compiled afresh
    work.mkdir()

    def installed(*words):
        """In real processes, each of which has its own hash seed and must import what it uses."""
        done = python(*words, cwd=work, env={"PYTHONPATH": str(site)})
        assert done.returncode == 0, done.stderr[-3000:]
        return done.stdout

    def tree():
        return {path: path.stat().st_mtime_ns for path in site.rglob("*")}

    before = tree()
    where = "from ellicell.cli.pipeline import ROOT; print(ROOT, end='')"
    assert installed("-c", where) == str(site / "ellicell/bundle")
    installed("-m", "ellicell", "pipeline", "--init")
    small = "--cores", 1, "--configfile", ROOT / "tests/data/small_paper.yaml"

    # Three scripts make the hundreds of cached files, so forked processes make most of those. One
    # of each kind is left to a real process, as is every table and figure.
    snakefile = site / "ellicell/bundle/Snakefile"
    done = forked.python(
        "-m", "snakemake", "all_tables", "-s", snakefile, *small, cwd=work, path=site
    )
    assert done.returncode == 0, done.stderr[-3000:]
    cache = (work / "results/cache").rename(tmp_path / "cache")
    shutil.rmtree(work / "results")
    by_group = {path.name.partition(".")[0]: path for path in sorted(cache.glob("measures/*/*"))}
    for path in min(cache.glob("runs/*/*")), min(cache.glob("snapshots/*/*")), *by_group.values():
        path.unlink()
    shutil.move(cache, work / "results/cache")

    installed("-m", "ellicell", "pipeline", "all", "results/experiments/chemotaxis.csv", *small)
    pictures = [*work.glob("figures/fig*.png"), *work.glob("figures/fig*.pdf")]
    assert len(pictures) == 26
    for made in "figures/explorer.html", "results/replication.pdf":
        assert (work / made).stat().st_size
    assert tree() == before
