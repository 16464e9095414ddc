"""Snakemake in a process of its own, forked from one that has imported it already.

That import takes longer than most of the tests' requests. This module must not import ellicell,
or a checkout would not run its own copy.
"""

import multiprocessing
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(["snakemake.cli", "smart_open", "pydantic.main", "pytest"])


def _main(words, cwd, env, streams):
    from snakemake.cli import main

    os.setsid()
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(env)
    for number, path in enumerate(streams, 1):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT), number)
    sys.argv = ["snakemake", *words]
    main(words)


def snakemake(*words, cwd, env=None):
    words = [*map(str, words)]
    with TemporaryDirectory() as folder:
        streams = Path(folder, "out"), Path(folder, "err")
        process = _CONTEXT.Process(
            target=_main, args=(words, cwd, os.environ | (env or {}), streams)
        )
        process.start()
        process.join()
        said = (path.read_text(encoding="utf-8") for path in streams)
        return subprocess.CompletedProcess(words, process.exitcode, *said)
