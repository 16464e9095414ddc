# The committed reference run: checking against it, and making it.

CONDITIONS = paper.listed()  # all that the figures and the claims have measured
VERIFIED = min(CONFIG.verify_replicates, CONFIG.replicates)
RUN_THREADED = "{params.command} --threads {threads} 2>&1 | tee {log:q} >&2"


rule list_runs:
    """A row for each of the paper's runs, and for each condition."""
    input:
        stamp("list_runs"),
        *REFUSED,
        files=[paper.files(each, {"extent", *paper.asked[each]}) for each in CONDITIONS],
    output:
        **tables(runs="runs", conditions="conditions"),
    log:
        "results/logs/list_runs.log",
    localrule: True
    conda:
        ENV
    params:
        **script("reference/list_runs.py"),
    shell:
        RUN


rule all_tables:
    """Every table and verdict of the default target, without the pictures."""
    input:
        [file for file in PAPER if file.endswith((".csv", ".md"))],
    localrule: True


rule verify:
    """Compare fresh runs of every condition, and all tables at a small scale, with the reference."""
    input:
        *REFUSED,
    log:
        "results/logs/verify.log",
    conda:
        ENV
    threads: lambda wildcards: 16 if workflow.is_main_process and workflow.local_exec else 1
    resources:
        **costs(
            lambda w: cached.Cost(
                100 + 2 * sum(cached.simulating(each, VERIFIED).seconds for each in CONDITIONS),
                500,
            )
        ),
    params:
        **script(
            "reference/verify.py",
            replicates=VERIFIED,
            settings=CONFIG.measure_settings().model_dump(),
            conditions=CONDITIONS,
            provenance=PROVENANCE,
        ),
    shell:
        RUN_THREADED


rule verify_all:
    """Make the default target, and compare it with the reference."""
    input:
        files=PAPER,
    log:
        "results/logs/verify_all.log",
    localrule: True
    conda:
        ENV
    params:
        **script("reference/verify_all.py"),
    shell:
        RUN


rule reference:
    """Copy the default target into figures/reference/ and results/reference/, with small tables."""
    input:
        files=PAPER,
    log:
        "results/logs/reference.log",
    localrule: True
    conda:
        ENV
    threads: 16
    params:
        **script("reference/copy_reference.py", name="reference", provenance=PROVENANCE, small=True),
    shell:
        RUN_THREADED
