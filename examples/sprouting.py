"""A sprouting assay: cells round a bead, in VEGF that they consume, with or without a drug.

It is an illustration, and no finding about real vessels. docs/sprouting.md has the pictures.
"""

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

import ellicell

BEAD = 6  # its radius


@ellicell.field(diffusion=2.4, half_width=120, edges="held")
def vegf(x, y, p):
    return 1.0


@ellicell.cell_term(pull=0.1)
def chemotaxis(cell, p):
    return p.pull * cell.vegf_dx, p.pull * cell.vegf_dy, 0.0


@ellicell.cell_term(changes="vegf", uptake=0.05)
def consume(cell, p):
    return -p.uptake * cell.vegf


def coated_bead(replicate):
    """Return a ring of pinned cells, in a coat of free ones that lie at random."""
    scattered = ellicell.simulate(cells=600, half_width=20, steps=0, replicate=replicate).cells
    coat = scattered.query(f"{BEAD + 1}**2 < x * x + y * y < 20**2").drop(columns="cell")
    turns = 2 * np.pi * np.arange(12) / 12
    ring = [(BEAD * ellicell.cos(t), BEAD * ellicell.sin(t), t - np.pi / 2) for t in turns]
    bead = pd.DataFrame(ring, columns=["x", "y", "angle"])
    return pd.concat([bead.assign(bead=1), coat[["x", "y", "angle"]].assign(bead=0)])


def assay(replicate, arm, drug_at=1000, steps=2000, rounded=0.4):
    """In the arm `drug`, the free cells take the oblateness `rounded` at step `drug_at`."""
    model = {"terms": [vegf, chemotaxis, consume], "rotation": 0.002, "every": 100}
    model["replicate"] = replicate
    before = ellicell.simulate(coated_bead(replicate), pinned="bead", steps=drug_at, **model)
    cells = before.cells
    if arm == "drug":
        b = np.sqrt(1 - rounded)
        cells.loc[cells.bead == 0, ["a", "b"]] = 1 / b, b
    after = ellicell.simulate(before.with_cells(cells), steps=steps - drug_at, **model)
    return ellicell.join(before, after)


def sprouts(run):
    """Count the free ends of the cords, and measure their length. Small pieces are left out."""
    nodes = ellicell.network(run, smallest_piece=100)
    length = run.measure("skeleton_length", smallest_piece=100).skeleton_length
    return {"sprouts": (nodes.kind == "tip").sum(), "total_length": length}


def at_the_end(rows):
    """Draw each replicate's two arms at the last step, joined by a line."""
    last = rows[rows.step == rows.step.max()]
    figure = Figure((5.5, 3), layout="constrained")
    for ax, measure in zip(figure.subplots(1, 2), ["sprouts", "total_length"], strict=True):
        sns.lineplot(last, x="arm", y=measure, units="replicate", estimator=None, marker="o", ax=ax)
        ax.margins(x=0.3)
    return figure
