"""`snakemake verify` and `verify_all` against a reference."""

import csv
import json
import shutil

import pytest

from checkout import Checkout
from ellicell import EllicellError
from forked import snakemake
from helpers import ROOT, refused
from scripts.reference.folder import check_whole
from scripts.reference.runs import read_reference
from scripts.reference.small import SCALE, compare_small
from scripts.reference.tables import compare_text


@pytest.fixture
def checkout(tmp_path):
    """For speed, it verifies only the first two conditions."""
    checkout = Checkout(tmp_path)
    checkout.edit("workflow/rules/reference.smk", "paper.listed()", "paper.listed()[:2]")
    return checkout


def verify(checkout, *config):
    few = "verify_replicates=1", "rotations=[0]", "oblatenesses=[0.8]"
    return snakemake("verify", "-c1", "--config", *few, *config, cwd=checkout.root)


def test_fresh_runs_and_every_small_table_agree_with_the_committed_reference(tmp_path):
    words = "verify", "-c2", "--config", "verify_replicates=2"
    done = snakemake(*words, cwd=Checkout(tmp_path).root)
    assert done.returncode == 0, done.stderr
    assert "readings, robustness, meshes, mechanism" in done.stderr and "Passed." in done.stderr


def test_a_changed_parameter_is_named(checkout):
    assert refused(
        verify(checkout, "damping=0.11"), "random-f0.2-fp0-", "lacks", "damping is 0.11, not 0.1"
    )


def test_equations_that_differ_in_the_last_bit_fail(checkout):
    checkout.edit(
        "workflow/ellicell/model/equations.py",
        "cell.vx + force_x",
        "cell.vx + force_x * (1 + 2e-16)",
    )
    done = verify(checkout)
    assert done.returncode and "replicate 0 ends in state" in done.stderr


def test_a_measure_that_differs_fails(checkout):
    path = checkout.root / "results/reference/runs.csv"
    with path.open() as file:
        rows = list(csv.DictReader(file))
    row = next(
        row for row in rows if row["condition"].startswith("random-f0.2-fp0-") and row["dimension"]
    )
    row["dimension"] = "1.234"
    with path.open("w") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    assert refused(verify(checkout), row["condition"], "has dimension", "not 1.234")


# ---- The tables at the small scale --------------------------------------------------------------

one_worker = pytest.mark.xdist_group("small scale")


def differing(checkout, *names):
    """Make small tables, from the runs that the checkout has, and compare as `verify` does."""
    tables = [checkout.root / "results" / name for name in names]
    words = *(f"results/{name}" for name in names), "--cores", 2, "--configfile", SCALE
    done = snakemake(*words, cwd=checkout.root)
    assert done.returncode == 0, done.stderr
    found = compare_small(tables, ROOT / "results/reference/small")
    return {name: found[name].remark for name in names if not found[name].agrees}


@pytest.fixture(scope="module")
def unedited(tmp_path_factory):
    checkout = Checkout(tmp_path_factory.mktemp("small"))
    assert differing(checkout, "fig06_oblateness.csv", "claims_checks.csv", "claims.md") == {}
    return checkout


@pytest.fixture
def small(unedited, tmp_path):
    shutil.copytree(unedited.root / "results", tmp_path / "results")
    return Checkout(tmp_path)


def test_at_the_small_scale_some_checks_hold_and_some_fail():
    with (ROOT / "results/reference/small/claims_checks.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert {row["outcome"] for row in rows} == {"holds", "fails", "open"}
    assert {row["control_outcome"] for row in rows} >= {"holds", "fails"}


@one_worker
@pytest.mark.parametrize(
    ("path", "old", "new", "expected"),
    [
        (
            "ellicell/measures/statistics.py",
            "count - 1, 0.975",
            "count - 1, 0.95",
            {"fig06_oblateness.csv": "row 1 (low, high)"},
        ),
        (
            "scripts/claims/criteria.py",
            "low=0.9, controls",
            "low=0.6, controls",
            {"claims_checks.csv": "criterion, outcome"},
        ),
        (
            "scripts/claims/judging.py",
            "CHANCE = 0.05",
            "CHANCE = 0.1",
            {"claims.md": "up to 0.1 may"},
        ),
        (
            "scripts/claims/criteria.py",
            'e.one("ten_round", "mean_linearity")',
            'e.one("ten_elongated", "mean_linearity")',
            {"claims_checks.csv": "row 1 (control_value)"},
        ),
    ],
    ids=["an interval", "a criterion", "a control's level", "a control's runs"],
)
def test_an_edit_shows_in_the_small_tables(small, path, old, new, expected):
    small.edit(f"workflow/{path}", old, new)
    found = differing(small, *expected)
    for name, words in expected.items():
        assert words in found[name]


def test_verify_names_the_table_and_row_of_an_edited_analysis_script(checkout):
    # For speed, the checkout and its reference have one small table.
    checkout.edit(
        "workflow/rules/reference.smk", 'file.endswith((".csv", ".md"))', '"results/fig12" in file'
    )
    for path in checkout.root.glob("results/reference/small/*"):
        if "fig12" not in path.name:
            path.unlink()
    for record in checkout.root.glob("results/reference/*.json"):
        record.write_text(json.dumps(json.loads(record.read_text()) | {"digests": {}}))
    checkout.edit(
        "workflow/scripts/figures/fig12_analyse.py",
        '"distance_density")',
        '"distance_density", bin_width=4)',
    )
    done = verify(checkout)
    assert "Their last states have the same bits" in done.stderr
    assert refused(done, "1 of 1 ", "fig12_distances.csv: row 1 (", "snakemake reference")


# ---- Comparing files ----------------------------------------------------------------------------


@pytest.mark.parametrize(
    ("ours", "agrees", "remark"),
    [
        ("a,b\n1.23456,x\n", True, ""),
        ("a,b\n1.23457,x\n", True, "not byte for byte"),
        ("a,new,b\n1.23456,0,x\n", True, "lacks new"),
        ("a,b\n1.2346,x\n", False, "row 1 (a)"),
        ("a,b\n,x\n", False, "row 1 (a)"),
        ("a,b\n1.23456,y\n", False, "row 1 (b)"),
        ("a,b\n1.23456,x\n2,x\n", False, "row 2"),
        ("a,b\n", False, "row 1"),
        ("a\n1.23456\n", False, "header"),
        ("", False, "header"),
        ("\ufeffa,b\r\n1.23456,x\r\n", True, "not byte for byte"),
        ("a,b\n1.23456,x\u200b\n", False, r"x\u200b"),
    ],
)
def test_a_table_is_compared_by_its_entries(tmp_path, ours, agrees, remark):
    (tmp_path / "ours.csv").write_text(ours)
    (tmp_path / "theirs.csv").write_text("a,b\n1.23456,x\n")
    found = compare_text(tmp_path / "ours.csv", tmp_path / "theirs.csv")
    assert found.agrees == agrees and remark in found.remark and bool(remark) == bool(found.remark)


def test_a_long_row_is_shown_where_it_differs(tmp_path):
    for name, first, last in ("ours", "1.23456", "this"), ("theirs", "1.23457", "that"):
        (tmp_path / f"{name}.csv").write_text(f"a,b,c\n{first},{'x' * 999},{last}\n")
    remark = compare_text(tmp_path / "ours.csv", tmp_path / "theirs.csv").remark
    assert "x,this" in remark and "x,that" in remark and len(remark) < 400


@pytest.mark.parametrize(
    ("name", "edit"),
    [
        ("conditions.csv", lambda lines: [*lines[:-1], lines[-1].replace(",0.05,", ",0.06,")]),
        ("conditions.csv", lambda lines: lines[:-1]),
        ("runs.csv", lambda lines: [*lines, f"invented{lines[-1]}"]),
        ("small/claims.csv", lambda lines: [line.split(",")[0] for line in lines]),
        ("readings.csv", lambda lines: lines[:-1]),
    ],
)
def test_an_edited_reference_is_refused_but_not_for_its_line_ends(tmp_path, name, edit):
    path = shutil.copytree(ROOT / "results/reference", tmp_path / "results/reference") / name
    lines = path.read_text(encoding="utf-8").splitlines()
    path.write_text("\n".join(lines), encoding="utf-8-sig", newline="\r\n")
    check_whole(tmp_path)
    assert read_reference(tmp_path / "results/reference")
    path.write_text("\n".join(edit(lines)), encoding="utf-8")
    with pytest.raises(EllicellError, match=f"{name} was edited"):
        check_whole(tmp_path)


def test_verify_all_names_what_differs_and_excuses_only_other_machines(built):
    table, png = "results/fig06_oblateness.csv", "figures/fig06_oblateness.png"
    kept = {name: name.replace("/", "/reference/") for name in (table, png)}
    record = json.loads((built.root / "results/records/fig06_oblateness.csv.json").read_text())

    def verify_all(**versions):
        about = {"files": [*kept.values()], "versions": record["versions"] | versions}
        (built.root / "results/reference/reference.json").write_text(json.dumps(about))
        return built.python("workflow/scripts/reference/verify_all.py", "--files", table, png)

    assert refused(verify_all(), "2 of 2 files", f"{table}: row 1", f"{png}: its bytes differ")
    shutil.copy(built.root / table, built.root / kept[table])
    done = verify_all(matplotlib="3.0")
    assert done.returncode == 0 and f"{png}: not judged" in done.stdout and "3.0" in done.stdout
    done = verify_all(platform="Darwin arm64")
    assert done.returncode == 0 and "not Darwin arm64" in done.stdout
    shutil.copy(built.root / png, built.root / kept[png])
    assert "2 of the 2 files" in verify_all().stdout
    kept["lost"] = "results/reference/lost.csv"
    assert refused(verify_all(), "lost.csv: it is no longer made")
