# The paper's figures. Each has a rule that makes its tables from the runs that it names, and one
# that draws them. An input called a, b, … feeds that panel.
#
#     measured("dimension", start="supply", oblateness=[0.2, 0.8])    every replicate, measured
#     snapshots(rotation=0.1)                                         the cells of replicate 0
#     stamp("fig06")                                                  has a stale result remade
#     script("figures/fig06_plot.py", …)                              the script, and its options
#
# What is not named is as in config.yaml, from a random start. The scripts are in ../scripts/, and
# the model that they run is ../ellicell/model/equations.py.


rule analyse_fig01:
    """The boundary points of a few placed cells, by the model's own geometry."""
    input:
        stamp("analyse_fig01"),
    output:
        **tables(points="fig01_model"),
    log:
        "results/logs/analyse_fig01.log",
    localrule: True
    conda:
        ENV
    params:
        **script(
            "figures/fig01_analyse.py",
            oblateness=ELONGATED,
            sample_points=CONFIG.sample_points,
            reach=CONFIG.setup("given").reach,
        ),
    shell:
        RUN


rule fig01:
    """Figure 1: the model."""
    input:
        stamp("fig01"),
        **rules.analyse_fig01.output,
    output:
        **figure("fig01_model"),
    log:
        "results/logs/fig01.log",
    localrule: True
    conda:
        ENV
    params:
        **script(
            "figures/fig01_plot.py",
            small_print=paper.small_print(means=False, snapshots=False, bearing=1),
        ),
    shell:
        RUN


rule analyse_fig02:
    """Ten round and ten elongated cells through a run."""
    input:
        stamp("analyse_fig02"),
        a=snapshots(**paper.ten, rotation=CONFIG.ten_cells.rotation, oblateness=ROUND),
        b=snapshots(**paper.ten, rotation=CONFIG.ten_cells.rotation, oblateness=ELONGATED),
        c=measured("travel", **paper.ten, rotation=CONFIG.ten_cells.rotation),
    output:
        **tables(cells="fig02_ten_cells", numbers="fig02_ten_cells_directions"),
    log:
        "results/logs/analyse_fig02.log",
    localrule: True
    conda:
        ENV
    params:
        **script("figures/fig02_analyse.py", steps=paper.times),
    shell:
        RUN


rule fig02:
    """Figure 2: ten cells."""
    input:
        stamp("fig02"),
        **rules.analyse_fig02.output,
    output:
        **figure("fig02_ten_cells"),
    log:
        "results/logs/fig02.log",
    localrule: True
    conda:
        ENV
    params:
        **script(
            "figures/fig02_04_05_plot.py", small_print=paper.small_print(means=False, bearing=2)
        ),
    shell:
        RUN


rule analyse_fig03:
    """The mean winding number of ten elongated cells, for each f_p and T_0."""
    input:
        stamp("analyse_fig03"),
        winding=measured("winding", **paper.ten, rotation=CONFIG.rotations),
    output:
        **tables(numbers="fig03_winding"),
    log:
        "results/logs/analyse_fig03.log",
    localrule: True
    conda:
        ENV
    params:
        **script("figures/fig03_analyse.py"),
    shell:
        RUN


rule fig03:
    """Figure 3: the winding number against f_p."""
    input:
        stamp("fig03"),
        **rules.analyse_fig03.output,
    output:
        **figure("fig03_winding"),
    log:
        "results/logs/fig03.log",
    localrule: True
    conda:
        ENV
    params:
        **script("figures/fig03_plot.py", small_print=paper.small_print(snapshots=False, bearing=3)),
    shell:
        RUN


rule analyse_fig04:
    """Round and elongated cells through a run from a random start."""
    input:
        stamp("analyse_fig04"),
        a=snapshots(start="random", oblateness=ROUND),
        b=snapshots(start="random", oblateness=ELONGATED),
    output:
        **tables(cells="fig04_random"),
    log:
        "results/logs/analyse_fig04.log",
    localrule: True
    conda:
        ENV
    params:
        **script("figures/fig04_05_analyse.py", steps=paper.times),
    shell:
        RUN


rule fig04:
    """Figure 4: 500 cells from a random start."""
    input:
        stamp("fig04"),
        **rules.analyse_fig04.output,
    output:
        **figure("fig04_random"),
    log:
        "results/logs/fig04.log",
    localrule: True
    conda:
        ENV
    params:
        **script(
            "figures/fig02_04_05_plot.py",
            close_up=True,
            small_print=paper.small_print(means=False, bearing=4),
        ),
    shell:
        RUN


rule analyse_fig05:
    """The same with a supply."""
    input:
        stamp("analyse_fig05"),
        a=snapshots(start="supply", oblateness=ROUND),
        b=snapshots(start="supply", oblateness=ELONGATED),
    output:
        **tables(cells="fig05_supply"),
    log:
        "results/logs/analyse_fig05.log",
    localrule: True
    conda:
        ENV
    params:
        **script("figures/fig04_05_analyse.py", steps=paper.times),
    shell:
        RUN


rule fig05:
    """Figure 5: 500 cells from a supply."""
    input:
        stamp("fig05"),
        **rules.analyse_fig05.output,
    output:
        **figure("fig05_supply"),
    log:
        "results/logs/fig05.log",
    localrule: True
    conda:
        ENV
    params:
        **script(
            "figures/fig02_04_05_plot.py",
            close_up=True,
            small_print=paper.small_print(means=False, bearing=5),
        ),
    shell:
        RUN


rule analyse_fig06:
    """The mean dimension for each start and shape, and the cells of the insets."""
    input:
        stamp("analyse_fig06"),
        a=measured("dimension", start="random", oblateness=CONFIG.oblatenesses),
        b=measured("dimension", start="supply", oblateness=CONFIG.oblatenesses),
        a_insets=snapshots(start="random", oblateness=panels.oblateness_insets),
        b_insets=snapshots(start="supply", oblateness=panels.oblateness_insets),
    output:
        **tables(numbers="fig06_oblateness", cells="fig06_oblateness_cells"),
    log:
        "results/logs/analyse_fig06.log",
    localrule: True
    conda:
        ENV
    params:
        **script("figures/fig06_analyse.py"),
    shell:
        RUN


rule fig06:
    """Figure 6: the dimension against shape."""
    input:
        stamp("fig06"),
        **rules.analyse_fig06.output,
    output:
        **figure("fig06_oblateness"),
    log:
        "results/logs/fig06.log",
    localrule: True
    conda:
        ENV
    params:
        **script("figures/fig06_plot.py", small_print=paper.small_print(bearing=6)),
    shell:
        RUN


rule analyse_fig07:
    """Final patterns and their mean dimension for each f_p, from a random start."""
    input:
        stamp("analyse_fig07"),
        a=snapshots(oblateness=ROUND, rotation=panels.rotation_snapshots),
        b=snapshots(oblateness=ELONGATED, rotation=panels.rotation_snapshots),
        c=measured("dimension", oblateness=ROUND, rotation=CONFIG.rotations),
        d=measured("dimension", oblateness=ELONGATED, rotation=CONFIG.rotations),
    output:
        **tables(numbers="fig07_rotation", cells="fig07_rotation_cells"),
    log:
        "results/logs/analyse_fig07.log",
    localrule: True
    conda:
        ENV
    params:
        **script("figures/fig07_analyse.py"),
    shell:
        RUN


rule fig07:
    """Figure 7: the dimension against f_p."""
    input:
        stamp("fig07"),
        **rules.analyse_fig07.output,
    output:
        **figure("fig07_rotation"),
    log:
        "results/logs/fig07.log",
    localrule: True
    conda:
        ENV
    params:
        **script("figures/fig07_plot.py", small_print=paper.small_print(bearing=7)),
    shell:
        RUN


rule analyse_fig08:
    """L_t and its exponent α for each f_p, with a supply. Panel (e) shows (c) again."""
    input:
        stamp("analyse_fig08"),
        a=snapshots(start="supply", rotation=panels.reach_snapshots[0]),
        b=snapshots(start="supply", rotation=panels.reach_snapshots[1]),
        c=measured("growth", start="supply", rotation=panels.reach_curves),
        d=measured("extent", start="supply", rotation=CONFIG.rotations),
        f=measured("growth", start="supply", rotation=CONFIG.rotations, oblateness=paper.shapes),
    output:
        **tables(numbers="fig08_reach_supply", cells="fig08_reach_supply_cells"),
    log:
        "results/logs/analyse_fig08.log",
    localrule: True
    conda:
        ENV
    params:
        **script("figures/fig08_09_analyse.py", steps=paper.times, fit_from=CONFIG.fit_from),
    shell:
        RUN


rule fig08:
    """Figure 8: growth with a supply."""
    input:
        stamp("fig08"),
        **rules.analyse_fig08.output,
    output:
        **figure("fig08_reach_supply"),
    log:
        "results/logs/fig08.log",
    localrule: True
    conda:
        ENV
    params:
        **script("figures/fig08_09_plot.py", small_print=paper.small_print(bearing=8)),
    shell:
        RUN


rule analyse_fig09:
    """The same from a random start."""
    input:
        stamp("analyse_fig09"),
        a=snapshots(start="random", rotation=panels.reach_snapshots[0]),
        b=snapshots(start="random", rotation=panels.reach_snapshots[1]),
        c=measured("growth", start="random", rotation=panels.reach_curves),
        d=measured("extent", start="random", rotation=CONFIG.rotations),
        f=measured("growth", start="random", rotation=CONFIG.rotations, oblateness=paper.shapes),
    output:
        **tables(numbers="fig09_reach_random", cells="fig09_reach_random_cells"),
    log:
        "results/logs/analyse_fig09.log",
    localrule: True
    conda:
        ENV
    params:
        **script("figures/fig08_09_analyse.py", steps=paper.times, fit_from=CONFIG.fit_from),
    shell:
        RUN


rule fig09:
    """Figure 9: growth from a random start."""
    input:
        stamp("fig09"),
        **rules.analyse_fig09.output,
    output:
        **figure("fig09_reach_random"),
    log:
        "results/logs/fig09.log",
    localrule: True
    conda:
        ENV
    params:
        **script("figures/fig08_09_plot.py", small_print=paper.small_print(bearing=9)),
    shell:
        RUN


rule analyse_fig10:
    """Cells by starting quadrant, for two shapes and two strengths of the turn."""
    input:
        stamp("analyse_fig10"),
        a=snapshots(start="random"),
        patterns=snapshots(start="random", **paper.cases),
        mixing=measured("mixing", start="random", **paper.cases),
    output:
        **tables(numbers="fig10_mixing_random", cells="fig10_mixing_random_cells"),
    log:
        "results/logs/analyse_fig10.log",
    localrule: True
    conda:
        ENV
    params:
        **script("figures/fig10_11_analyse.py"),
    shell:
        RUN


rule fig10:
    """Figure 10: mixing from a random start."""
    input:
        stamp("fig10"),
        **rules.analyse_fig10.output,
    output:
        **figure("fig10_mixing_random"),
    log:
        "results/logs/fig10.log",
    localrule: True
    conda:
        ENV
    params:
        **script(
            "figures/fig10_plot.py",
            small_print=f"{paper.small_print(bearing=10)} The densities are of that run.",
        ),
    shell:
        RUN


rule analyse_fig11:
    """The same four cases, with cells by their quarter of the supply."""
    input:
        stamp("analyse_fig11"),
        a=snapshots(start="supply"),
        patterns=snapshots(start="supply", **paper.cases),
        mixing=measured("mixing", start="supply", **paper.cases),
    output:
        **tables(numbers="fig11_mixing_supply", cells="fig11_mixing_supply_cells"),
    log:
        "results/logs/analyse_fig11.log",
    localrule: True
    conda:
        ENV
    params:
        **script("figures/fig10_11_analyse.py"),
    shell:
        RUN


rule fig11:
    """Figure 11: mixing with a supply."""
    input:
        stamp("fig11"),
        **rules.analyse_fig11.output,
    output:
        **figure("fig11_mixing_supply"),
    log:
        "results/logs/fig11.log",
    localrule: True
    conda:
        ENV
    params:
        **script(
            "figures/fig11_plot.py",
            small_print=f"{paper.small_print(bearing=11)} The densities are of that run.",
        ),
    shell:
        RUN


rule analyse_fig12:
    """The density of the distances between all pairs, in those four cases."""
    input:
        stamp("analyse_fig12"),
        a=measured("distance_density", start="random", **paper.cases),
        b=measured("distance_density", start="supply", **paper.cases),
    output:
        **tables(numbers="fig12_distances"),
    log:
        "results/logs/analyse_fig12.log",
    localrule: True
    conda:
        ENV
    params:
        **script("figures/fig12_analyse.py"),
    shell:
        RUN


rule fig12:
    """Figure 12: pair distances."""
    input:
        stamp("fig12"),
        **rules.analyse_fig12.output,
    output:
        **figure("fig12_distances"),
    log:
        "results/logs/fig12.log",
    localrule: True
    conda:
        ENV
    params:
        **script(
            "figures/fig12_plot.py", small_print=paper.small_print(snapshots=False, bearing=12)
        ),
    shell:
        RUN


rule analyse_fig13:
    """The dimension for each start and boundary, in the paper's box and in a smaller one."""
    input:
        stamp("analyse_fig13"),
        a=snapshots(**paper.boxed, boundary="periodic"),
        b=snapshots(**paper.boxed, boundary="wall"),
        c=measured("unwrapped_dimension", "touched", **paper.boundaries),
        d=measured("unwrapped_dimension", "touched", **paper.boundaries, box=panels.small_box),
        d_snapshots=snapshots(**paper.boxed, boundary=["periodic", "wall"], box=panels.small_box),
    output:
        **tables(numbers="fig13_boundary", cells="fig13_boundary_cells"),
    log:
        "results/logs/analyse_fig13.log",
    localrule: True
    conda:
        ENV
    params:
        **script("figures/fig13_analyse.py"),
    shell:
        RUN


rule fig13:
    """Figure 13: boundaries."""
    input:
        stamp("fig13"),
        **rules.analyse_fig13.output,
    output:
        **figure("fig13_boundary"),
    log:
        "results/logs/fig13.log",
    localrule: True
    conda:
        ENV
    params:
        **script("figures/fig13_plot.py", small_print=paper.small_print(bearing=13)),
    shell:
        RUN
