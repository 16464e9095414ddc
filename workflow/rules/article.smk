# The replication article. Its text is in ../article/, and its captions are those of the report.

from scripts.studies.mechanism import printed_with
from scripts.studies.variants import SWITCHES

PICTURES = [
    "both_readings",
    "fig01_model",
    "fig02_ten_cells",
    "fig03_winding",
    "fig04_random",
    "fig05_supply",
    "fig06_oblateness",
    "fig07_rotation",
    "fig08_reach_supply",
    "fig09_reach_random",
    "fig10_mixing_random",
    "fig11_mixing_supply",
    "fig12_distances",
    "fig13_boundary",
]
# These come from figures/reference/.
STUDY_FIGURES = ["mechanism", "mechanism_steps", "mechanism_limits", "mechanism_loop"]
QUOTED = [  # the tables from which the text takes numbers
    "claims",
    "claims_checks",
    "findings",
    "runs",
    "fig03_winding",
    "fig06_oblateness",
    "fig07_rotation",
    "fig08_reach_supply",
    "fig09_reach_random",
    "fig13_boundary",
]
COMMITTED = [
    "readings.csv",
    "robustness.csv",
    "meshes.csv",
    "mechanism.csv",
    "reference_studies.json",
]
CASES = {"oblateness": ELONGATED, "start": STARTS}, {"oblateness": ROUND}
printed_but = lambda *changed: [
    file for case in CASES for file in snapshots(**case, boundary="free", **printed_with(*changed))
]


rule analyse_both_readings:
    """The same three starts as printed, with each of our changes alone, and with all of them."""
    input:
        stamp("analyse_both_readings"),
        a=printed_but(),
        reach=printed_but("reach"),
        contact=printed_but("contact"),
        forces=printed_but("forces"),
        b=printed_but("reach", "contact", "forces"),
    output:
        **tables(cells="both_readings"),
    log:
        "results/logs/analyse_both_readings.log",
    localrule: True
    conda:
        ENV
    params:
        **script("figures/both_readings_analyse.py"),
    shell:
        RUN


rule both_readings:
    """The article's figure A: from the printed reading to the reconciled one."""
    input:
        stamp("both_readings"),
        **rules.analyse_both_readings.output,
    output:
        **figure("both_readings"),
    log:
        "results/logs/both_readings.log",
    localrule: True
    conda:
        ENV
    params:
        **script(
            "figures/both_readings_plot.py",
            small_print=f"One run each, after {CONFIG.steps} steps. A unit of length is about 50 µm. "
            + paper.changes(departures.MODEL - {"boundary", "box", "reading", *SWITCHES}),
        ),
    shell:
        RUN


rule findings:
    """Each claim's verdict, with what was found in a sentence."""
    input:
        stamp("findings"),
        claims="results/claims.csv",
        checks="results/claims_checks.csv",
        winding="results/fig03_winding.csv",
    output:
        table=reported("results/findings.csv", "Claims", caption="findings"),
        record=record_of("results/findings.csv"),
    log:
        "results/logs/findings.log",
    localrule: True
    conda:
        ENV
    params:
        **script("article/list_findings.py"),
    shell:
        RUN


rule article:
    """results/replication.pdf. It takes the long studies from the committed reference."""
    input:
        stamp("article"),
        tables=expand("results/{name}.csv", name=QUOTED),
        pictures=expand("figures/{name}.png", name=PICTURES),
    output:
        pdf=reported("results/replication.pdf", "Article", caption="replication"),
        record=record_of("results/replication.pdf"),
    log:
        "results/logs/article.log",
    localrule: True
    conda:
        ENV
    params:
        **script(
            "article/make_article.py",
            sources=[
                *sorted(ROOT.glob("workflow/article/*.typ")),
                *(ROOT / f"workflow/report/{name}.rst" for name in [*PICTURES, *STUDY_FIGURES]),
                *(ROOT / f"figures/reference/{name}.png" for name in STUDY_FIGURES),
                *(ROOT / "results/reference" / name for name in COMMITTED),
            ],
            study_figures=STUDY_FIGURES,
            about={
                "config": SETTINGS,
                "reading": config["reading"],
                "edited": is_edited(),
            },
        ),
    shell:
        RUN
