# The cache, which all figures share. A file's name holds a key: a hash of its parameters and code.
#
# A condition is a set of parameters, and a block some of its replicates, which make one job. A group
# is a module of measures. `cached` has the files' patterns, and `lookup_key` gives back what a key
# stands for. The helpers are in common.smk.


wildcard_constraints:
    condition=cached.CONDITION,
    key=cached.KEY,


rule simulate:
    """A block of replicates of one condition."""
    output:
        runs=cached.RUNS,
    log:
        "results/logs/simulate/{condition}.{key}.{first}-{last}.log",
    benchmark:
        "results/benchmarks/simulate/{condition}.{key}.{first}-{last}.tsv"
    conda:
        ENV
    resources:
        **costs(lambda w: cached.simulating(lookup_key(w.condition), int(w.last) - int(w.first))),
    params:
        **script(
            "simulate.py",
            lambda w: lookup_key(w.key)
            | dict(
                condition=lookup_key(w.condition), first=w.first, last=w.last, reuse=may_reuse()
            ),
        ),
    shell:
        RUN


rule snapshots:
    """Replicate 0 of one condition, saved at the steps that snapshots or a movie show."""
    output:
        snapshots=cached.SNAPSHOTS,
    log:
        "results/logs/snapshots/{condition}.{key}.log",
    benchmark:
        "results/benchmarks/snapshots/{condition}.{key}.tsv"
    conda:
        ENV
    resources:
        **costs(lambda w: cached.simulating(lookup_key(w.condition))),
    params:
        **script(
            "snapshots.py", lambda w: lookup_key(w.key) | dict(condition=lookup_key(w.condition))
        ),
    shell:
        RUN


rule measure:
    """One group of measures, on every replicate of one condition."""
    input:
        runs=lambda w: index.runs(lookup_key(w.condition), int(w.replicates)),
    output:
        measures=cached.MEASURES,
    log:
        "results/logs/measure/{condition}.{group}.{replicates}.{key}.log",
    conda:
        ENV
    resources:
        **costs(
            lambda w: cached.measuring(
                lookup_key(w.condition), int(w.replicates), w.group, **lookup_key(w.key)
            )
        ),
    params:
        **script(
            "measure.py",
            lambda w: lookup_key(w.key) | dict(group=w.group, modules=[f"measures/{w.group}.py"]),
        ),
    shell:
        RUN


rule refuse:
    """Stop with the reason, when a target needs runs that the config does not allow."""
    input:
        lambda w: sys.exit(REFUSED[f"results/refused/{w.number}"]),
    output:
        "results/refused/{number}",
    localrule: True
