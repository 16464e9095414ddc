"""The terms of run_format_2.npz. It was saved with the parameters `changes` and `traits`."""

import numpy as np

import ellicell

WEIGHTS = np.array([0.5, 0.25])
reach = 2.0


def kick(cell, draw):
    return WEIGHTS[draw] * (2 * ellicell.uniform(cell, draw) - 1)


@ellicell.cell_term(noise=0.01, change=0.001)
def wander(cell, p):
    change, noise = p
    return noise * kick(cell, 0), noise * kick(cell, 1), change * reach


@ellicell.pair_term(tie=0.001)
def tether(cell, other, touching, p):
    return p.tie * (other.x - cell.x), p[-1] * touching, 0.0
