"""The docs say what the code and the reference say, and their examples run."""

import json
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import distributions, version

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import ellicell
import generate
from checkout import sweeps_of
from ellicell.jobs.environment import pins_of
from ellicell.measures.catalog import MEASURES
from ellicell.study.loading import load_config
from helpers import ROOT, refused

each_page = pytest.mark.parametrize("page", generate.PAGES, ids=lambda page: page.name)


@each_page
def test_numbers_have_not_drifted_from_the_reference(page):
    assert page.read_text() == generate.filled(page.read_text()), "run `make docs`"


@each_page
def test_links_lead_somewhere(page):
    for target in re.findall(r'(?:\]\(|src=")(?!https?:|#)([^)#"]+)', page.read_text()):
        assert (page.parent / target).exists(), target


def check_workflow_call(words):
    """The targets exist, and the config is accepted."""
    flags = yaml.safe_load(
        "\n".join(
            word.replace("=", ": ", 1)
            for word in words
            if re.match(r"[a-z_]+=", word) and not word.startswith("slurm_")
        )
    )
    sweeps = sweeps_of(load_config(ROOT, [], flags))
    rules = "".join(path.read_text() for path in ROOT.glob("workflow/rules/**/*.smk"))
    known = {*re.findall(r"rule (\w+):", rules), *(f"figures/experiments/{n}.png" for n in sweeps)}
    known |= {"compare_fig06", "claim06"}  # which are made in a loop
    assert not words or words[0].startswith("-") or words[0] in known


# test_notebook.py runs studies.md, at a small scale.
@pytest.mark.parametrize(
    "page", [page for page in generate.PAGES if page.name != "studies.md"], ids=lambda p: p.name
)
def test_examples_run(page, command, here):
    names = {}
    shutil.copytree(ROOT / "examples", here / "examples")
    for language, code in re.findall(r"```(\w+)\n(.*?)```", page.read_text(), re.DOTALL):
        if language == "python":
            exec(code, names)
        elif language == "yaml":
            (here / "example.yaml").write_text(code)
            assert sweeps_of(load_config(ROOT, [here / "example.yaml"]))
        for words in (
            shlex.split(line, comments=True)
            for line in code.replace("\\\n", "").splitlines()
            if language == "sh"
        ):
            if words[:1] == ["snakemake"] or words[:2] == ["ellicell", "pipeline"]:
                check_workflow_call(words[1 + (words[0] == "ellicell") :])
            elif words[:1] == ["ellicell"]:
                done = command(*words[1:])
                assert done.returncode == 0, done.stderr


def test_every_measure_is_defined():
    text = (ROOT / "docs/measures.md").read_text()
    assert [name for name in MEASURES if f"`{name}`" not in text] == []


def test_the_reference_was_made_with_the_default_config():
    for name in "reference", "reference_studies":
        record = json.loads((ROOT / f"results/reference/{name}.json").read_text())
        assert load_config(ROOT, [record["config"]]) == load_config(ROOT)


def pins_in(name):
    wanted = map(Requirement, (ROOT / name).read_text().splitlines()[1:])
    return {canonicalize_name(each.name): str(each.specifier).strip("=") for each in wanted}


@pytest.mark.parametrize("system", ["Linux", "Darwin"])
def test_the_pins_have_all_that_they_need_since_pip_adds_nothing(system):
    pins = pins_in("requirements.txt") | pins_in("requirements-dev.txt")
    needed = [
        Requirement(line)
        for installed in distributions()
        if canonicalize_name(installed.name) in pins
        for line in installed.requires or ()
    ]
    for python in "3.11", "3.12", "3.13", "3.14":
        place = {"platform_system": system, "sys_platform": system.lower(), "extra": ""}
        place |= {"python_version": python, "python_full_version": f"{python}.0"}
        names = {each.name for each in needed if not each.marker or each.marker.evaluate(place)}
        assert "numpy" in names and {*map(canonicalize_name, names)} <= pins.keys()


@pytest.mark.parametrize("minor", [10, 15])
def test_make_says_at_once_which_python_it_needs(tmp_path, minor):
    for name in "Makefile", "requirements.txt", "pyproject.toml":
        shutil.copy(ROOT / name, tmp_path)
    other = f"import sys; sys.version_info = (3, {minor}, 0); exec(sys.argv[2])"
    words = ["make", "figures", f"PYTHON={sys.executable} -c '{other}'"]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)
    assert refused(done, "Python 3.11 to 3.14") and not (tmp_path / ".venv").exists()


def test_the_pins_meet_the_ranges_and_serve_conda_too():
    pins, dev = pins_in("requirements.txt"), pins_in("requirements-dev.txt")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    for wanted in map(Requirement, project["dependencies"]):
        assert pins[canonicalize_name(wanted.name)] in wanted.specifier
    for wanted in map(Requirement, sum(project["optional-dependencies"].values(), [])):
        assert (pins | dev)[canonicalize_name(wanted.name)] in wanted.specifier
    assert not pins.keys() & {*dev, "mypy", "playwright"}
    of_jobs = pins_of(ROOT / "workflow/envs/ellicell.yaml")
    assert of_jobs.items() <= (pins | dev).items()
    for extra in "movies", "tiff", "xlsx":
        assert Requirement(project["optional-dependencies"][extra][0]).name in of_jobs
    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert pip["pip"][0] == "--requirement requirements.txt"
    assert (
        python.removeprefix("python=")
        in Requirement(f"python{project['requires-python']}").specifier
    )
    assert (
        version("ellicell")
        == ellicell.__version__
        == yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"]
    )
