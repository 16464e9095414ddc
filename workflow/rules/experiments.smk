# Users' own sweeps, from `experiments:` in the config.

import json
import time

BEGUN = time.time()
enabled = lambda: [or_exit(experiments().named, name) for name in or_exit(experiments().enabled)]
experiment = lambda wildcards: or_exit(experiments().named, wildcards.name)
runs_users_code = lambda wildcards: experiment(wildcards).plan.runs_users_code
# With these, a job plans its experiment for itself.
replanning = lambda wildcards: dict(
    provenance=PROVENANCE,
    name=wildcards.name,
    inputs=experiment(wildcards).plan.inputs,
    cache=prefixed(cached.SIMULATIONS),
)
# An input that is no file. It refuses a file of this pattern that the experiment does not make.
if_made = lambda pattern: lambda w: or_exit(experiment(w).check_makes, pattern.format(**w)) or []
options_of = lambda wildcards: or_exit(experiment(wildcards).options_of, wildcards.key)
cost_of_key = lambda wildcards: or_exit(experiment(wildcards).cost_of, wildcards.key)
in_report = partial(reported, category="Experiments", caption="experiment", default=False)
described = lambda wildcards: json.dumps(experiment(wildcards).plan.description)


wildcard_constraints:
    name=r"[\w-]+",


rule experiments:
    """A table, a plot and a sheet of snapshots, and any movies, for each enabled experiment."""
    input:
        lambda wildcards: [file for each in enabled() for file in each.files + each.movies],
    localrule: True


rule reference_experiments:
    """Copy the experiments' tables and pictures into results/reference/ and figures/reference/."""
    input:
        files=lambda wildcards: [file for each in enabled() for file in each.files],
    log:
        "results/logs/reference_experiments.log",
    localrule: True
    conda:
        ENV
    params:
        **script(
            "reference/copy_reference.py",
            lambda w: dict(
                provenance=provenance(
                    experiments={each.plan.name: each.plan.description for each in enabled()}
                )
            ),
            name="reference_experiments",
        ),
    shell:
        RUN


rule verify_experiments:
    """Make the enabled experiments, and one replicate of each point afresh, and compare them."""
    input:
        files=lambda wildcards: or_exit(EXPERIMENTS.files_to_verify),
        blocks=lambda wildcards: [file for each in enabled() for file in each.blocks],
    log:
        "results/logs/verify_experiments.log",
    localrule: True
    conda:
        ENV
    params:
        **script(
            "reference/verify_experiments.py",
            lambda w: dict(names=EXPERIMENTS.enabled()),
            provenance=PROVENANCE,
            begun=BEGUN,
        ),
    shell:
        RUN


rule run_experiment:
    """A block of an experiment's runs, with their measures. The user's functions are always run."""
    input:
        stamp("run_experiment", always=runs_users_code),
    output:
        block=cached.EXPERIMENT,
    log:
        "results/logs/run_experiment/{name}+{key}.log",
    benchmark:
        "results/benchmarks/run_experiment/{name}+{key}.tsv"
    conda:
        ENV
    resources:
        **costs(cost_of_key),
    params:
        **script(
            "experiments/run_experiment.py",
            lambda w: replanning(w) | options_of(w) | dict(reuse=may_reuse()),
        ),
    shell:
        RUN


rule measure_masks:
    """The masks that an experiment is compared with."""
    output:
        measures=cached.OBSERVED,
    log:
        "results/logs/measure_masks/{name}+{key}.log",
    conda:
        ENV
    resources:
        **costs(cost_of_key),
    params:
        **script("experiments/measure_masks.py", options_of),
    shell:
        RUN


rule list_observed:
    """A row for each of those masks."""
    input:
        stamp("list_observed"),
        if_made("{name}.observed.csv"),
        observed=lambda w: experiment(w).observed or [],
    output:
        table=in_report("results/experiments/{name}.observed.csv"),
        record=record_of("results/experiments/{name}.observed.csv"),
    log:
        "results/logs/list_observed/{name}.log",
    localrule: True
    conda:
        ENV
    params:
        **script(
            "experiments/list_observed.py", lambda w: dict(measures=experiment(w).plan.measures)
        ),
        description=described,
    shell:
        RUN


rule analyse_experiment:
    """The mean of each measure at each point of a sweep, each run's own, and the sheet's cells."""
    input:
        stamp("analyse_experiment", always=runs_users_code),
        blocks=lambda w: experiment(w).blocks,
        observed=lambda w: experiment(w).observed or [],
    output:
        numbers=in_report("results/experiments/{name}.csv"),
        each=in_report("results/experiments/{name}.runs.csv"),
        cells=in_report("results/experiments/{name}.cells.csv"),
        record=record_of("results/experiments/{name}.csv"),
    log:
        "results/logs/analyse_experiment/{name}.log",
    localrule: True
    conda:
        ENV
    params:
        **script("experiments/analyse_experiment.py", lambda w: experiment(w).analysing()),
        description=described,
    shell:
        RUN


rule plot_experiment:
    """Curves for one swept parameter, heat maps for more, and time courses with `every`."""
    input:
        stamp("plot_experiment"),
        numbers="results/experiments/{name}.csv",
        observed=lambda w: experiment(w).observed_table or [],
    output:
        png="figures/experiments/{name}.png",
        pdf="figures/experiments/{name}.pdf",
        record=record_of("figures/experiments/{name}.png"),
    log:
        "results/logs/plot_experiment/{name}.log",
    localrule: True
    conda:
        ENV
    params:
        **script(
            "experiments/plot_experiment.py",
            lambda w: experiment(w).plotting(snapshots=False)
            | dict(labels={name: each.label for name, each in experiment(w).plan.ours.items()}),
        ),
    shell:
        RUN


rule plot_sheet:
    """A snapshot for each point of a sweep."""
    input:
        stamp("plot_sheet"),
        cells="results/experiments/{name}.cells.csv",
    output:
        png="figures/experiments/{name}.snapshots.png",
        pdf="figures/experiments/{name}.snapshots.pdf",
        record=record_of("figures/experiments/{name}.snapshots.png"),
    log:
        "results/logs/plot_sheet/{name}.log",
    localrule: True
    conda:
        ENV
    params:
        **script(
            "experiments/plot_sheet.py",
            lambda w: experiment(w).plotting(means=False)
            | dict(colour=experiment(w).plan.experiment.colour),
        ),
    shell:
        RUN


rule plot_custom:
    """A user's own figure of the table of runs."""
    input:
        stamp("plot_custom", always=lambda wildcards: True),
        if_made("{name}.{function}.png"),
        runs="results/experiments/{name}.runs.csv",
    output:
        png="figures/experiments/{name}.{function}.png",
        pdf="figures/experiments/{name}.{function}.pdf",
        record=record_of("figures/experiments/{name}.{function}.png"),
    log:
        "results/logs/plot_custom/{name}.{function}.log",
    wildcard_constraints:
        function=r"(?!snapshots\.)\w+",
    localrule: True
    conda:
        ENV
    params:
        **script(
            "experiments/plot_custom.py",
            lambda w: dict(figure=experiment(w).plan.figure, swept=experiment(w).plan.swept),
        ),
    shell:
        RUN


rule film_experiment:
    """A movie of replicate 0 at one point. It waits for the tables, whose cached runs it uses."""
    input:
        stamp("film_experiment", always=lambda w: bool(experiment(w).plan.protocol)),
        if_made("{name}.{point}_{label}.gif"),
        "results/experiments/{name}.runs.csv",
    output:
        movie="figures/experiments/{name}.{point}_{label}.gif",
        record=record_of("figures/experiments/{name}.{point}_{label}.gif"),
    log:
        "results/logs/film_experiment/{name}.{point}_{label}.log",
    wildcard_constraints:
        point=r"\d+",
    localrule: True
    conda:
        ENV
    params:
        **script(
            "experiments/film_experiment.py", lambda w: replanning(w) | dict(point=int(w.point))
        ),
    shell:
        RUN
