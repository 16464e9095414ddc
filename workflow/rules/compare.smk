# This run beside the reference: each figure, each claim, and all of them. A difference is no failure.

import re

from scripts.claims.evidence import SERIES_OF_CLAIMS
from scripts.reference.folder import about, home_of_reference

HOME = home_of_reference(ROOT)
FIGURES = {file[8:13]: file for file in PAPER if re.fullmatch(r"figures/fig\d\d_\w+\.png", file)}

# A sentence on how these settings differ from the reference's.
changes = lambda among: (
    departures.as_sentence(departures.departures(SETTINGS, among, or_exit(about, HOME)["config"]))
    or "No setting that bears on this differs from the reference's."
)
of_claims = lambda wildcards: dict(
    reference=HOME / "results/reference",
    changes=changes(departures.PAPER),
    enough=CONFIG.replicates >= CONFIG.claim_replicates,
)
of_figure = lambda name: lambda wildcards: dict(
    reference=HOME / "results/reference",
    small_print=f"Figure {name[3:].lstrip('0')} beside the reference's, with 95 % intervals. "
    + changes(departures.of_figure(CONFIG, int(name[3:]))),
)


for name, picture in FIGURES.items():

    rule:
        """The figure, and its curves and snapshots beside the reference's."""
        name:
            f"compare_{name}"
        input:
            stamp(f"compare_{name}", always=lambda wildcards: True),
            picture,
            tables=[file for file in PAPER if file.startswith(f"results/{name}_")],
        output:
            png=f"figures/compare/{name}.png",
            table=f"results/compare/{name}.csv",
            record=record_of(f"figures/compare/{name}.png"),
        log:
            f"results/logs/compare_{name}.log",
        localrule: True
        conda:
            ENV
        params:
            **script("compare/compare_figure.py", of_figure(name)),
        shell:
            RUN


for number in SERIES_OF_CLAIMS:

    rule:
        """Judge one claim, and print its verdict beside the reference's."""
        name:
            f"claim{number:02}"
        input:
            claims=f"results/claims/claim{number:02}.csv",
            checks=f"results/claims/claim{number:02}_checks.csv",
        log:
            f"results/logs/claim{number:02}.log",
        localrule: True
        conda:
            ENV
        params:
            **script("compare/compare_claim.py", of_claims),
        shell:
            RUN


rule compare:
    """Compare all figures and claims with the reference, and sum up what changed."""
    input:
        claims="results/claims.csv",
        tables=expand("results/compare/{name}.csv", name=FIGURES),
    log:
        "results/logs/compare.log",
    localrule: True
    conda:
        ENV
    params:
        **script("compare/sum_up.py", of_claims),
    shell:
        RUN
