import shutil
import signal
import subprocess
import sys
import warnings

import matplotlib
import pytest

from checkout import Checkout
from ellicell import cli

matplotlib.use("agg")
# Started with a script's `&`, the tests and all that they start would ignore Ctrl-C.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collection_modifyitems(items):
    """The longest tests go first, so that no core waits for one at the end."""
    longest = {f"test_{name}" for name in ("wheel", "verify", "sequences", "workflow", "changes")}
    items.sort(key=lambda item: item.path.stem not in longest)


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def command(here, capsys, monkeypatch):
    """Run `ellicell` in this process, in an empty folder."""
    monkeypatch.setattr(cli.console, "stop_on_signals", lambda: None)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["ellicell", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended, warnings.catch_warnings(action="default"):
            cli.main()
        return subprocess.CompletedProcess(arguments, ended.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def first(tmp_path_factory):
    """A checkout in which figure 6 has been made."""
    checkout = Checkout(tmp_path_factory.mktemp("a folder with 'spaces'"))
    checkout.done = checkout.run("fig06")
    assert checkout.done.returncode == 0, checkout.done.stderr
    return checkout


@pytest.fixture
def built(first, tmp_path):
    """A copy of that checkout, for a test to change."""
    for name in "results", "figures", ".snakemake":
        shutil.copytree(first.root / name, tmp_path / name)
    return Checkout(tmp_path)
