"""The wheel holds the whole workflow, and runs it where it cannot write."""

import subprocess

import forked
from checkout import share_machine_code
from helpers import ROOT, python


def test_every_figure_is_made_from_a_read_only_install(tmp_path):
    site, work = tmp_path / "site", tmp_path / "work"
    python("-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT, check=True)
    (wheel,) = tmp_path.glob("*.whl")
    python("-m", "pip", "install", "--no-deps", "--target", site, wheel, check=True)
    subprocess.run(["chmod", "-R", "a-w", site], check=True)
    share_machine_code(site / "ellicell", ["model", "engine"])  # the terms are compiled afresh
    work.mkdir()

    def installed(*words):
        done = forked.python(*words, cwd=work, path=site)
        assert done.returncode == 0, done.stderr[-3000:]
        return done.stdout

    where = "from ellicell.cli.pipeline import ROOT; print(ROOT, end='')"
    assert installed("-c", where) == str(site / "ellicell/bundle")
    installed("-m", "ellicell", "pipeline", "--init")
    words = "all", "results/experiments/chemotaxis.csv", "--cores", 1, "--configfile"
    installed("-m", "ellicell", "pipeline", *words, ROOT / "tests/data/small_paper.yaml")
    pictures = [*work.glob("figures/fig*.png"), *work.glob("figures/fig*.pdf")]
    assert len(pictures) == 26
    for made in "figures/explorer.html", "results/replication.pdf":
        assert (work / made).stat().st_size
