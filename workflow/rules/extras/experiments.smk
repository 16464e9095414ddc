# Users' own sweeps, from `experiments:` in the config.

from ellicell.extras.experiments import OWN, Experiments

SWEEPS = or_exit(Experiments, paper)
sweep = lambda wildcards: or_exit(SWEEPS.named, wildcards.name)
enabled_files = lambda wildcards: or_exit(SWEEPS.files, or_exit(SWEEPS.enabled))
LATER[:0] = [partial(SWEEPS.named, name) for name in CONFIG.experiments]


wildcard_constraints:
    name=r"[\w-]+",


rule experiments:
    """A table, a plot and a sheet of snapshots for each enabled experiment."""
    input:
        enabled_files,
    localrule: True


rule reference_experiments:
    """Copy the experiments' tables and pictures into results/reference/ and figures/reference/."""
    input:
        files=enabled_files,
    log:
        "results/logs/reference_experiments.log",
    localrule: True
    conda:
        ENV
    params:
        **script("copy_reference.py", name="reference_experiments", provenance=PROVENANCE),
    shell:
        RUN


rule verify_experiments:
    """Make the enabled experiments, and compare them with that reference."""
    input:
        files=lambda wildcards: or_exit(SWEEPS.kept),
    log:
        "results/logs/verify_experiments.log",
    localrule: True
    conda:
        ENV
    params:
        **script("verify_all.py", experiments=True),
    shell:
        RUN


rule measure_own:
    """One of a user's own measures, on every replicate of one condition."""
    input:
        runs=lambda w: index.runs(lookup_key(w.condition), int(w.replicates)),
        start=lambda w: lookup_key(w.condition).start_file or [],
    output:
        measures=OWN,
    log:
        "results/logs/measure_own/{condition}.{replicates}.{key}.log",
    conda:
        ENV
    resources:
        **costs(lambda w: cached.Cost(2 + 0.5 * int(w.replicates), 500)),  # a guess
    params:
        # Another Python would take another fingerprint.
        **script(
            "extras/measure_own.py",
            lambda w: lookup_key(w.key) | (dict(fingerprint=None) if IN_CONDA else {}),
        ),
    shell:
        RUN


rule import_start:
    """An experiment's measured cells, in the model's units."""
    output:
        start=cached.START,
    log:
        "results/logs/import_start/{key}.log",
    localrule: True
    conda:
        ENV
    params:
        **script("extras/import_start.py", lambda w: lookup_key(w.key)),
    shell:
        RUN


rule measure_masks:
    """The masks that an experiment is compared with."""
    output:
        measures=cached.OBSERVED,
    log:
        "results/logs/measure_masks/{key}.log",
    conda:
        ENV
    resources:
        **costs(lambda w: or_exit(SWEEPS.mask_cost, w.key)),
    params:
        **script("extras/measure_masks.py", lambda w: lookup_key(w.key)),
    shell:
        RUN


rule list_observed:
    """A row for each of those masks."""
    input:
        stamp("list_observed"),
        observed=lambda w: or_exit(sweep(w).observed_file),
    output:
        **tables(table="experiments/{name}.observed", default=False),
    log:
        "results/logs/list_observed/{name}.log",
    localrule: True
    conda:
        ENV
    params:
        **script("extras/list_observed.py", lambda w: dict(measures=sweep(w).measures)),
    shell:
        RUN


rule analyse_experiment:
    """The mean of each measure at each point of a sweep, each run's own, and the sheet's cells."""
    input:
        stamp("analyse_experiment"),
        runs=lambda w: sweep(w).runs,
        start=lambda w: sweep(w).start or [],
        observed=lambda w: sweep(w).observed or [],
    output:
        **tables(
            numbers="experiments/{name}",
            each="experiments/{name}.runs",
            cells="experiments/{name}.cells",
            default=False,
        ),
    log:
        "results/logs/analyse_experiment/{name}.log",
    localrule: True
    conda:
        ENV
    params:
        **script(
            "extras/analyse_experiment.py",
            lambda w: dict(
                points=sweep(w).points,
                shown=sweep(w).shown,
                measures=sweep(w).measures,
                colour=sweep(w).colour,
            ),
            fit_from=CONFIG.fit_from,
        ),
    shell:
        RUN


rule plot_experiment:
    """Curves for one swept parameter, and heat maps for two."""
    input:
        stamp("plot_experiment"),
        numbers="results/experiments/{name}.csv",
        observed=lambda w: sweep(w).observed_table or [],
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
            "extras/plot_experiment.py",
            lambda w: sweep(w).plotting(snapshots=False) | dict(labels=sweep(w).labels),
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
            "extras/plot_sheet.py",
            lambda w: sweep(w).plotting(means=False) | dict(colour=sweep(w).colour),
        ),
    shell:
        RUN
