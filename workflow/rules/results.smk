# Helpers for tables and figures, whose names are fixed: declaring them, and keeping them current.
# ../ellicell/jobs/freshness.py says how.

from ellicell.cache.keys import rules_key, source_key
from ellicell.engine.edited import is_edited
from ellicell.experiments.targets import Experiments, experiment_of
from ellicell.jobs.freshness import Records, reset_future_times
from ellicell.jobs.records import record_path
from ellicell.terms.term import record_terms

PAPER = []  # what the default target makes
EXPERIMENTS = Experiments(paper, has_libraries=not IN_CONDA)


@cache
def experiments():
    """Return the experiments, after checking --config against the targets, which are known by now."""
    if workflow.is_main_process and IS_MAIN_SNAKEFILE:
        flags, targets = workflow.config_settings.config, workflow.dag_settings.targets
        or_exit(EXPERIMENTS.check_flags, flags, targets)
    return EXPERIMENTS


@cache
def plan(experiment):
    """Return a key of all that decides which inputs and options a table or figure gets.

    `experiment` is the name of the one to which it belongs, if any.
    """
    values = dict(SETTINGS)
    code = [
        index.scripts / name
        for name in ("claims/evidence.py", "studies/variants.py", "studies/mechanism.py")
    ]
    if experiment:
        code.append(PACKAGE / "experiments/targets.py")
    else:
        del values["experiments"]
    return key_of(
        values,
        [term.as_dict() for term in record_terms(CONFIG.loaded, values)],
        EXPERIMENTS.named(experiment).blocks if experiment in CONFIG.experiments else None,
        is_edited(),
        rules_key(sorted(ROOT.glob("workflow/rules/**/*.smk"))),
        or_exit(source_key, *code),
        index.versions(*cached.LIBRARIES),
    )


def plan_of(result):
    """Return the `plan` of a table or figure, by its path."""
    return plan(experiment_of(result))


def provenance_of(result):
    """Return the file with the settings for a result's record. An experiment has its own."""
    if name := experiment_of(result):
        return str(provenance(experiment=EXPERIMENTS.named(name).plan.description))
    return str(PROVENANCE)


def prefixed(path):
    """Return a path as Snakemake has it, which in a module may be under a prefix."""
    return rules.simulate.output.runs.partition("results/cache/")[0] + path


@cache
def records():
    """Read the records of the working folder, once."""
    remote = bool(workflow.storage_settings.default_storage_provider)
    if workflow.is_main_process and not remote:
        reset_future_times(Path(prefixed("results")), Path(prefixed("figures")))
    return Records(Path(prefixed("results/records")), plan_of, index.code, is_planned, remote)


# ---- Inputs -------------------------------------------------------------------------------------


def stamp(rule_name, always=lambda wildcards: False):
    """Return the first input of a rule that makes tables or figures, which has stale ones remade.

    A job for which `always` is true is run whenever its results are asked for.
    """

    def dated(wildcards):
        outputs = getattr(rules, rule_name).output
        record = outputs.get("record")
        results = [str(file).format(**wildcards) for file in outputs if file != record]
        name, is_due = f"{rule_name}.{key_of(results)[:8]}", always(wildcards)
        lock_folder()
        if record and record.is_storage and workflow.is_main_process:
            stored = record.apply_wildcards(wildcards).storage_object
            is_due = is_due or not records().holds_in_storage(stored, results[0])
        return local(str(or_exit(records().stamp, name, results, is_due)))

    return dated


# ---- Outputs ------------------------------------------------------------------------------------


def record_of(result):
    """Return the output in which a rule notes how it made a result, the first if it makes several."""
    return str(record_path(Path(result)))


def reported(path, category, caption=None, default=True):
    """Declare an output for the report and, unless `default` is off, for the default target."""
    if default:
        PAPER.append(path)
    if caption:
        caption = str(ROOT / "workflow" / "report" / f"{caption}.rst")

    def labels(wildcards, output):
        """Return the result's label, or refuse the report if the result is out of date.

        Naming `output` has Snakemake fetch the record from remote storage.
        """
        result = prefixed(path).format(**wildcards)
        if os.path.exists(result) and not records().is_current(result):
            records.cache_clear()  # it may have been made since, under --report-after-run
            if not records().is_current(result):
                sys.exit(
                    f"Error: {result} was made with another config or code, so the report would "
                    "mislabel it. Give --report the same --config, or make the figures first."
                )
        return {"name": Path(result).stem}

    return report(path, caption=caption, category=category, labels=labels)


def table(name, default=True):
    return reported(f"results/{name}.csv", "Tables", default=default)


def tables(default=True, **names):
    """Declare a rule's tables, each under the name of its script's argument, and their record."""
    outputs = {argument: table(name, default) for argument, name in names.items()}
    return outputs | {"record": record_of(next(iter(outputs.values())))}


def figure(name, default=True):
    """Declare a figure's two files, and their record. Its caption is workflow/report/NAME.rst."""
    png, pdf = reported(f"figures/{name}.png", "Figures", name, default), f"figures/{name}.pdf"
    if default:
        PAPER.append(pdf)
    return {"png": png, "pdf": pdf, "record": record_of(png)}
