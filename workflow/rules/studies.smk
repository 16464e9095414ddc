# The long studies: the claims under other readings and choices, the network against time, and why
# the patterns form.

from scripts.reference.small import STUDIES
from scripts.studies import mechanism, variants

READINGS, ROBUSTNESS = variants.readings(paper), variants.robustness(paper)
VARIANTS = READINGS | ROBUSTNESS
MESH_STEPS = sorted({max(1, round(share * CONFIG.steps)) for share in CONFIG.mesh_times})

unlisted = paper.replace()  # runs that are not listed among the paper's
LATER += [variant.snapshots for variant in VARIANTS.values()]
LATER += [partial(evidence, variant.study, variant.contest) for variant in VARIANTS.values()]
mechanism_cases = cache(partial(mechanism.cases, paper))  # its control is a term, so it loads numba
LATER.insert(0, mechanism_cases)


rule judge_variant:
    """Judge them again under another reading, or with another choice of ours."""
    input:
        stamp("judge_variant"),
        unpack(lambda w: or_exit(evidence, VARIANTS[w.variant].study, VARIANTS[w.variant].contest)),
    output:
        claims="results/variants/{variant}/claims.csv",
        checks="results/variants/{variant}/claims_checks.csv",
        page="results/variants/{variant}/claims.md",
        record=record_of("results/variants/{variant}/claims.csv"),
    log:
        "results/logs/judge_variant/{variant}.log",
    wildcard_constraints:
        variant="|".join(VARIANTS),
    localrule: True
    conda:
        ENV
    params:
        **script("claims/judge_claims.py", lambda w: judging(VARIANTS[w.variant].study)),
    shell:
        RUN


rule analyse_readings:
    """The verdicts under each reading, and its final patterns."""
    input:
        stamp("analyse_readings"),
        verdicts=expand("results/variants/{variant}/claims.csv", variant=READINGS),
        patterns=lambda w: or_exit(variants.snapshots, READINGS),
    output:
        **tables(numbers="readings", cells="readings_cells", default=False),
    log:
        "results/logs/analyse_readings.log",
    localrule: True
    conda:
        ENV
    params:
        **script("studies/analyse_variants.py", lambda w: variants.labels_of(READINGS)),
    shell:
        RUN


rule readings:
    """The claims under every combination of reach, contact and forces, and under follow_up."""
    input:
        stamp("readings"),
        **rules.analyse_readings.output,
    output:
        **figure("readings", default=False),
    log:
        "results/logs/readings.log",
    localrule: True
    conda:
        ENV
    params:
        **script("studies/plot_variants.py", small_print=variants.small_print(paper, "readings")),
    shell:
        RUN


rule analyse_robustness:
    """The verdicts with one of our choices changed at a time."""
    input:
        stamp("analyse_robustness"),
        verdicts=expand("results/variants/{variant}/claims.csv", variant=ROBUSTNESS),
        patterns=lambda w: or_exit(variants.snapshots, ROBUSTNESS),
    output:
        **tables(numbers="robustness", cells="robustness_cells", default=False),
    log:
        "results/logs/analyse_robustness.log",
    localrule: True
    conda:
        ENV
    params:
        **script("studies/analyse_variants.py", lambda w: variants.labels_of(ROBUSTNESS)),
    shell:
        RUN


rule robustness:
    """How much the verdicts rest on our choices."""
    input:
        stamp("robustness"),
        **rules.analyse_robustness.output,
    output:
        **figure("robustness", default=False),
    log:
        "results/logs/robustness.log",
    localrule: True
    conda:
        ENV
    params:
        **script("studies/plot_variants.py", small_print=variants.small_print(paper, "robustness")),
    shell:
        RUN


rule analyse_meshes:
    """The meshes and junctions of elongated cells, in runs that stop early."""
    input:
        stamp("analyse_meshes"),
        a=when_asked(unlisted.snapshots, steps=MESH_STEPS[-5:]),
        counts=when_asked(unlisted.measured, "meshes", "junctions", start=STARTS, steps=MESH_STEPS),
    output:
        **tables(numbers="meshes", cells="meshes_cells", default=False),
    log:
        "results/logs/analyse_meshes.log",
    localrule: True
    conda:
        ENV
    params:
        **script("studies/analyse_meshes.py"),
    shell:
        RUN


rule meshes:
    """Claim 5's network against time."""
    input:
        stamp("meshes"),
        **rules.analyse_meshes.output,
    output:
        **figure("meshes", default=False),
    log:
        "results/logs/meshes.log",
    localrule: True
    conda:
        ENV
    params:
        **script(
            "studies/plot_meshes.py",
            small_print=paper.small_print(bearing={*departures.MEASURED, "mesh_times"}),
        ),
    shell:
        RUN


rule analyse_mechanism:
    """Our changes one by one, smaller time steps, other repulsions, long runs, and D."""
    input:
        stamp("analyse_mechanism"),
        runs=lambda w: [file for case in or_exit(mechanism_cases) for file in case.runs],
        patterns=lambda w: [file for case in or_exit(mechanism_cases) for file in case.snapshots],
    output:
        **tables(numbers="mechanism", cells="mechanism_cells", default=False),
    log:
        "results/logs/analyse_mechanism.log",
    localrule: True
    conda:
        ENV
    params:
        **script(
            "studies/analyse_mechanism.py",
            lambda w: dict(cases=mechanism.as_options(mechanism_cases())),
            sources=[ROOT / name for name in mechanism.CONTROL_FILES],
            settings=CONFIG.measure_settings().model_dump(),
            modules=["terms/running.py"],
        ),
    shell:
        RUN


mechanism_print = lambda replicates: paper.replace(replicates=replicates, terms=None).small_print(
    bearing={*departures.MODEL, "measures", "mechanism"}
)


rule mechanism:
    """Why cords form, what smaller time steps do, and longer runs and finer outlines."""
    input:
        stamp("mechanism"),
        **rules.analyse_mechanism.output,
    output:
        **figure("mechanism", default=False),
        steps_png=figure("mechanism_steps", default=False)["png"],
        steps_pdf=figure("mechanism_steps", default=False)["pdf"],
        limits_png=figure("mechanism_limits", default=False)["png"],
        limits_pdf=figure("mechanism_limits", default=False)["pdf"],
        loop_png=figure("mechanism_loop", default=False)["png"],
    log:
        "results/logs/mechanism.log",
    localrule: True
    conda:
        ENV
    params:
        **script(
            "studies/plot_mechanism.py",
            small_print=mechanism_print(CONFIG.mechanism.replicates),
            controls_print=mechanism_print(CONFIG.mechanism.control_replicates),
        ),
    shell:
        RUN


rule reference_studies:
    """Copy the long studies, the examples and the README's movie into the reference folders."""
    input:
        files=lambda wildcards: [
            *expand("figures/{name}.png", name=STUDIES),
            *expand("figures/mechanism_{name}.png", name=["steps", "limits", "loop"]),
            *expand("results/{name}.csv", name=STUDIES),
            *or_exit(EXPERIMENTS.files, EXPERIMENTS.available()),
            "figures/movies/network.gif",
        ],
    log:
        "results/logs/reference_studies.log",
    localrule: True
    conda:
        ENV
    params:
        **script("reference/copy_reference.py", name="reference_studies", provenance=PROVENANCE),
    shell:
        RUN
