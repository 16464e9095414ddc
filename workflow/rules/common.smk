# The config, and the helpers with which a rule names its runs and its script.

import math
import os
import sys
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

ROOT = Path(str(workflow.current_basedir)).absolute().parents[1]
sys.path.insert(0, str(ROOT / "workflow"))  # a checkout runs its own copy of the package

from ellicell.cache import index as cached
from ellicell.cache.keys import PACKAGE, last_edit
from ellicell.support.digests import key_of
from ellicell.jobs import folder
from ellicell.jobs.command import Command
from ellicell.jobs.environment import is_forced, note_forcing, pins_of
from ellicell.jobs.freshness import STAMPS
from ellicell.model.setup import STARTS
from ellicell.study import departures
from ellicell.study.loading import load_config
from ellicell.study.study import Study, reading_of
from ellicell.support.errors import EllicellError, describe


def or_exit(function, *arguments, **options):
    """Call a function. Bad input ends the run with one line."""
    try:
        return function(*arguments, **options)
    except (EllicellError, OSError) as error:
        sys.exit(f"Error: {describe(error)}")
    except ModuleNotFoundError as error:
        advice = "Install ellicell there, as with `pip install -e .`, or add --sdm conda."
        if IN_CONDA:
            advice = (
                "Files that the config names are read before any job starts, so install it there."
            )
        sys.exit(f"Error: The Python that runs Snakemake lacks {error.name}. {advice}")


ENV = str(ROOT / "workflow" / "envs" / "ellicell.yaml")
IN_CONDA = "conda" in map(str, workflow.deployment_settings.deployment_method)
if not IN_CONDA:  # the jobs then run in this Python
    or_exit(cached.versions, *cached.LIBRARIES, "numba")


# ---- The config, and the runs that it stands for ------------------------------------------------

IS_MAIN_SNAKEFILE = workflow.modifier.is_main_snakefile()
if IS_MAIN_SNAKEFILE:
    files = [*Path().glob("config.yaml"), *workflow.config_settings.configfiles]
    read_config = partial(or_exit, load_config, ROOT, files, workflow.config_settings.config)
else:  # a module has only the config that it is given
    read_config = partial(or_exit, load_config, ROOT, [config])
CONFIG = read_config()  # checked, with its keys as attributes
SETTINGS = CONFIG.model_dump(mode="json")

EDITED = last_edit(ROOT / "workflow" / "scripts")  # before any key of the code is taken
index = cached.Index(ROOT / "workflow" / "scripts", pins_of(ENV) if IN_CONDA else None)
paper = Study(index, CONFIG)
config = SETTINGS | {
    "reading": reading_of(CONFIG),
    "changes": paper.changes(departures.PAPER),
}  # for --report
panels = CONFIG.panels
ROUND, ELONGATED = paper.shapes


REFUSED = {}  # the message for each request that the config does not allow, by a file's name


def when_asked(files, *arguments, **options):
    """Call a function that names files. If it refuses, name one that leads to the rule `refuse`."""
    try:
        return files(*arguments, **options)
    except EllicellError as error:
        file = f"results/refused/{len(REFUSED)}"
        REFUSED[file] = f"Error: {error}"
        return [file]


def measured(*measures, **changes):
    """Return the files with these measures of every replicate, for the config with some changes."""
    return when_asked(paper.measured, *measures, **changes)


def snapshots(frames=0, **changes):
    """Return the files with the snapshots of replicate 0, or with so many frames for a movie."""
    return when_asked(paper.snapshots, frames, **changes)


LATER = []  # functions that name more cached files, for targets that are seldom asked for


def is_planned(key):
    """Do today's config and code give a cached file with this key in its name?"""
    while key not in index and LATER:
        with suppress(EllicellError, ImportError, OSError):
            LATER.pop()()
    return key in index


def lookup_key(key):
    """Return the condition or the options behind a key in a cached file's name."""
    is_planned(key)  # a job on a cluster knows only its own file's name
    return or_exit(index.lookup, key)


def may_reuse():
    """May a job take runs from the cache? Not if the user has forced jobs to run."""
    if workflow.is_main_process:
        asked = workflow.dag_settings
        note_forcing(bool(asked.forceall or asked.forcerun or asked.forcetargets))
    return not is_forced()


# ---- Scripts ------------------------------------------------------------------------------------

RUN = "{params.command} 2>&1 | tee {log:q} >&2"

provenance = partial(or_exit, folder.note_provenance, ROOT)
PROVENANCE = provenance(seed=CONFIG.seed, config=SETTINGS)


def lock_folder():
    """Keep other runs out of the folder, if this one runs jobs. A hook would miss --no-hooks."""
    runs_jobs = workflow.executor_plugin and not workflow.dryrun
    if IS_MAIN_SNAKEFILE and workflow.is_main_process and runs_jobs:
        or_exit(folder.lock)


def script(name, more=lambda wildcards: {}, /, sources=(), **options):
    """Return the params with which RUN calls a script, giving it inputs, outputs and options.

    `more` gives options that depend on the wildcards. `sources` are the files, other than Python
    that it imports, on which its result depends.
    """

    def command(wildcards, input, output):
        lock_folder()
        given = dict(input.items()) | {"record": None} | dict(output.items())
        given |= options | more(wildcards)
        code = [name, *given.pop("modules", [])]
        job = {"code": [or_exit(index.code, *code), *code], "edited": EDITED}
        if output and "key" not in wildcards.keys():
            job["plan"], job["provenance"] = or_exit(plan_of, output[0]), provenance_of(output[0])
            job["sources"] = [os.path.relpath(source, PACKAGE) for source in sources]
        job["stamp"] = next((file for file in input if STAMPS in Path(file).parents), "")
        return Command(index.scripts / name, given | {"job": job}, IN_CONDA)

    return {"command": command}


def costs(estimate):
    """Return a rule's resources. On a cluster, a job also holds two Snakemake processes."""
    return {
        "runtime": lambda wildcards, attempt: attempt
        * (2 + math.ceil(estimate(wildcards).seconds / 8)),
        "mem_mb": lambda wildcards, attempt: attempt
        * math.ceil(500 + 1.5 * estimate(wildcards).megabytes),
        "work_ms": lambda wildcards: math.ceil(1000 * estimate(wildcards).seconds),
    }
