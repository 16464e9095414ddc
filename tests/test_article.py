"""The article says what the tables say, and no more. It is built from the reference's tables."""

import io
import json
import re
import shutil

import pandas as pd
import pytest
import yaml
from PIL import Image
from pypdf import PdfReader

from ellicell.study.loading import load_config
from helpers import ROOT
from scripts.article.facts import facts
from scripts.article.findings import findings, peaks_on_decades
from scripts.article.typeset import compiler

REFERENCE, TEXT = ROOT / "results/reference", ROOT / "workflow/article"
RULES = (ROOT / "workflow/rules/article.smk").read_text()
PICTURES, QUOTED = (
    re.findall(r'"(\w+)"', re.search(rf"{name} = \[(.*?)\]", RULES, re.DOTALL)[1])
    for name in ("PICTURES", "QUOTED")
)
STUDY_FIGURES = "mechanism", "mechanism_steps", "mechanism_limits", "mechanism_loop"


def read(*names):
    return [pd.read_csv(REFERENCE / f"{name}.csv") for name in names]


def config_with(**flags):
    return load_config(ROOT, [], flags).model_dump(mode="json")


def build(folder, change=lambda tables: None, text=TEXT, edited=False, **settings):
    """The PDF's bytes, its pages' text, and for each `only-if` whether its sentence stands."""
    folder.mkdir(exist_ok=True)
    names = [name for name in QUOTED if name != "findings"]
    tables = dict(zip(names, read(*names), strict=True))
    change(tables)
    tables["findings"] = findings(*map(tables.get, ("claims", "claims_checks", "fig03_winding")))
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    for name in *PICTURES, *STUDY_FIGURES:
        Image.new("L", (40, 10)).save(folder / f"{name}.png")
    run = {
        "config": config_with() | settings,
        "reading": "reconciled",
        "edited": edited,
    }
    captions = [ROOT / f"workflow/report/{name}.rst" for name in (*PICTURES, *STUDY_FIGURES)]
    known = facts(run, folder.glob("*.csv"), captions, REFERENCE)
    with compiler(text, known, folder.glob("*.png")) as typst:
        pdf, warnings = typst.compile_with_warnings(format="pdf")
        standing = json.loads(typst.query("<only-if>", field="value"))
    assert warnings == []
    (folder / "a.pdf").write_bytes(pdf)
    pages = [" ".join(page.extract_text().split()) for page in PdfReader(folder / "a.pdf").pages]
    return pdf, pages, standing


@pytest.fixture(scope="module")
def ours(tmp_path_factory):
    return build(tmp_path_factory.mktemp("article"))


def test_the_reference_bears_out_every_sentence(ours):
    _, pages, standing = ours
    assert len(standing) > 15 and all(standing)
    assert "not the reference run" not in pages[0]
    assert "As in the paper, 500 round cells" in pages[0]
    found = findings(*read("claims", "claims_checks", "fig03_winding")).finding
    assert not found.str.match("Checks that hold|No check").any()


def test_it_has_every_figure_and_claim_in_the_paper_s_order(ours):
    text = " ".join(ours[1])
    assert re.findall(r"Target (fig\d\d)", text) == [f"fig{k:02}" for k in range(1, 14)]
    assert re.findall(r"Claim (\d+) (?:reproduced|partly|undecided)", text) == [
        str(k) for k in range(1, 16)
    ]


def test_no_text_of_ours_is_smaller_than_7_points(ours):
    sizes = set()

    def note(text, matrix, text_matrix, font, size):
        if text.strip():
            sizes.add(round(size * abs(matrix[0] * text_matrix[0]), 2))

    for page in PdfReader(io.BytesIO(ours[0])).pages:
        page.extract_text(visitor_text=note)
    assert min(sizes) >= 7 and 10 in sizes


def test_its_bytes_do_not_depend_on_the_folder_or_the_day(ours, tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    assert build(tmp_path / "other", text=shutil.copytree(TEXT, tmp_path / "text"))[0] == ours[0]
    assert b"CreationDate" not in ours[0]


def test_other_results_change_the_numbers_and_take_their_sentences_along(ours, tmp_path):
    def contradict(tables):
        tables["claims"]["verdict"] = "not reproduced"
        tables["claims_checks"] = tables["claims_checks"].assign(value=0.4321, outcome="fails")
        tables["claims_checks"].loc[lambda t: t.claim == 3, "outcome"] = "holds"
        tables["fig13_boundary"].loc[lambda t: t.measure == "touched", "value"] = 1

    before, after = " ".join(ours[1]), " ".join(build(tmp_path, contradict)[1])
    assert "15 not reproduced" in after and "Linearity is 0.432" in after
    for words in (
        "As in the paper, 500 round cells",
        "They line up",
        "No run of",
        "grid of decades",
    ):
        assert words in before and words not in after


def test_a_run_that_measured_nothing_has_an_article(tmp_path):
    def blank(tables):
        for name, table in tables.items():
            if "value" in table:
                tables[name] = table.assign(value=None, low=None, high=None, outcome="open")
        tables["claims_checks"]["control_value"] = "nan"

    assert "Linearity is –" in " ".join(build(tmp_path, blank)[1])


def test_one_replicate_is_promised_no_interval(ours, tmp_path):
    def single(tables):
        for table in tables.values():
            for name in {"low", "high", "support"} & {*table}:
                table[name] = float("nan")

    before, after = " ".join(ours[1]), " ".join(build(tmp_path, single, replicates=1)[1])
    for words in "Square brackets hold", "with their 95", "95 % interval", "95 % bands":
        assert words not in after
    assert "Square brackets hold" in before and "has no intervals" in after
    assert "[0.002, 0.002]" not in before and "(100 of 100 runs)" in before


def test_the_first_page_lists_other_settings_as_plain_text(tmp_path):
    name = "#panic() *a* $b$ <c> @d `e`.py"
    first = build(tmp_path, edited=True, seed=7, terms=f"some/folder/{name}")[1][0]
    for words in "not the reference run", "were edited", "seed = 7 (0)", f"terms = {name} (unset)":
        assert words in first
    assert "folder" not in first


def test_the_peak_on_decades_ignores_the_steps_between_and_needs_them_all():
    rotations = [0, 0.001, 0.01, 0.1, 0.2, 1]
    winding = pd.DataFrame(
        {
            "rotation": rotations * 2,
            "at": [25] * 6 + [50] * 6,
            "value": [1, 1, 1, 2, 9, 1, 1, 3, 1, 2, 9, 1],
        }
    )
    assert peaks_on_decades(winding) == [0.1, 0.001]
    assert peaks_on_decades(winding[winding.rotation != 1]) == []


def test_each_caption_names_the_target_and_the_scripts_of_its_rules():
    rules = "\n".join(path.read_text() for path in ROOT.glob("workflow/rules/**/*.smk"))
    bodies = dict(re.findall(r"^rule (\w+):\n((?: .*\n)+)", rules, re.MULTILINE))
    for name in *PICTURES, "readings", "robustness", "meshes", *STUDY_FIGURES:
        (target,) = (rule for rule, body in bodies.items() if f'figure("{name}"' in body)
        scripts = re.findall(
            r'script\(\s*"\w+/(\w+\.py)"', bodies[f"analyse_{target}"] + bodies[target]
        )
        named = re.findall("``(.*?)``", (ROOT / f"workflow/report/{name}.rst").read_text())
        assert named[-4:-1] == [target, *scripts]


def test_the_codecheck_manifest_has_the_article_and_every_figure_of_it():
    manifest = yaml.safe_load((ROOT / "codecheck.yml").read_text(encoding="utf-8"))["manifest"]
    files = {entry["file"] for entry in manifest}
    tables = {f"results/{name}.csv" for name in ("runs", *QUOTED)}
    assert files - tables == {"results/replication.pdf", *(f"figures/{n}.png" for n in PICTURES)}
