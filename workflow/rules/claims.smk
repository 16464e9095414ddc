# The verdicts on the paper's claims, whose criteria are in ../scripts/claims/criteria.py.

from scripts.claims.evidence import SERIES_OF_CLAIMS, evidence, judging

PAPER.append("results/claims.md")
SERIES = when_asked(evidence, paper)
series = lambda names: (
    {name: SERIES[name] for name in names} if isinstance(SERIES, dict) else {"refused": SERIES}
)


rule claims:
    """Judge the paper's 15 claims."""
    input:
        stamp("claims"),
        **series(SERIES),
    output:
        claims=reported("results/claims.csv", "Claims", caption="claims"),
        checks=reported("results/claims_checks.csv", "Claims"),
        page="results/claims.md",
        record=record_of("results/claims.csv"),
    log:
        "results/logs/claims.log",
    localrule: True
    conda:
        ENV
    params:
        **script("claims/judge_claims.py", **judging(paper)),
    shell:
        RUN


rule judge_claim:
    """Judge one of them, from only the runs that it needs."""
    input:
        stamp("judge_claim"),
        unpack(lambda w: series(SERIES_OF_CLAIMS[int(w.number)])),
    output:
        claims="results/claims/claim{number}.csv",
        checks="results/claims/claim{number}_checks.csv",
        page="results/claims/claim{number}.md",
        record=record_of("results/claims/claim{number}.csv"),
    log:
        "results/logs/judge_claim/{number}.log",
    wildcard_constraints:
        number="|".join(f"{number:02}" for number in SERIES_OF_CLAIMS),
    localrule: True
    conda:
        ENV
    params:
        **script("claims/judge_claims.py", lambda w: dict(only=int(w.number)), **judging(paper)),
    shell:
        RUN
