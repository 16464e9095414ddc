# Every figure of Hayashi et al. (arXiv:2201.03023). Start reading at workflow/rules/figures.smk.
# `snakemake --list-target-rules` lists the targets.

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/results.smk"
include: "workflow/rules/terminal.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/claims.smk"
include: "workflow/rules/explorer.smk"
include: "workflow/rules/article.smk"
include: "workflow/rules/reference.smk"
include: "workflow/rules/compare.smk"
include: "workflow/rules/studies.smk"
include: "workflow/rules/experiments.smk"
include: "workflow/rules/movies.smk"


# In a module, this page would be filled from the parent's config.
if IS_MAIN_SNAKEFILE:

    report: "workflow/report/workflow.rst"


rule all:
    """The 13 figures, their tables, the verdicts on the claims, and the article."""
    input:
        PAPER,
    localrule: True


onstart:
    show_progress()
    stop_polling()


onsuccess:
    sum_up()


onerror:
    explain_failure()
