"""What the article derives on paper, and the study `mechanism` rests on."""

import math

import numpy as np
import pandas as pd
import pytest

import ellicell
from checkout import study_of
from ellicell.extras.mechanism import CONTROL, cases, finer
from ellicell.model.setup import semi_axes
from ellicell.study.loading import load_config
from helpers import ROOT, advanced, cells_at

APART = 30  # between pairs, so that one step of one run gives the force in many places


def work_round_a_contact(f, step):
    """∮ F·dr for parallel cells that close side by side, go round, and part end to end."""
    a, b = semi_axes(f)
    inner, outer, k = 1.5 * b, 2.5 * a, np.linspace(0, 1, 1001)
    radius = np.r_[
        outer + (inner - outer) * k, inner + 0 * k, inner + (outer - inner) * k, outer + 0 * k
    ]
    turn = math.pi / 2 * np.r_[1 + 0 * k, 1 - k, 0 * k, k]
    path = radius * np.array([np.cos(turn), np.sin(turn)])
    x, y = (path[:, 1:] + path[:, :-1]) / 2
    home = APART * np.arange(len(x))
    vx, vy = step(cells_at(np.r_[home + x, home], np.r_[y, 0 * y], a=a, b=b))
    return float((np.array([vx, vy])[:, : len(x)] * np.diff(path)).sum())


@pytest.mark.parametrize("f", [0, 0.2, 0.8])
def test_a_pair_gains_energy_by_going_round_a_contact(f):
    def step(cells):
        after = advanced(cells)
        return after.vx, after.vy

    a, b = semi_axes(f)
    assert work_round_a_contact(f, step) == pytest.approx(2 * (a - b) * (0.05 + 0.002), abs=4e-4)


def test_the_control_gains_nothing_and_its_part_along_the_centres_does():
    def work(f, sideways):
        def step(cells):
            table = {name: getattr(cells, name) for name in ("x", "y", "angle", "a", "b")}
            run = ellicell.simulate(
                pd.DataFrame(table), terms=ROOT / CONTROL, sideways=sideways, steps=1
            )
            return run.cells.vx, run.cells.vy

        return work_round_a_contact(f, step)

    # Along a radius, that part does the work 2 (f_r + f_a)(1 − inner/σ), for contact at σ.
    assert work(0.8, 0) == pytest.approx(2 * 0.052 * (0.75 - 0.75 * 0.2), abs=6e-4)
    assert work(0.8, 1) == pytest.approx(0, abs=6e-4)


def test_with_finer_steps_both_orders_come_to_the_same_motion():
    config = load_config(ROOT).replace(steps=20)

    def gap(halvings, forces):
        values = finer(config, halvings)
        pair = advanced(cells_at([0, 5.9], 0), values.pop("steps"), forces=forces, **values)
        return pair.x[1] - pair.x[0]

    # Under a steady pull, dv/dt = f_a − λ v, with λ = −ln(1 − γ).
    rate = -math.log(0.9)
    exact = 5.9 - 2 * 0.002 / rate * (20 - (1 - math.exp(-20 * rate)) / rate)
    for forces in "before_move", "after_move":
        errors = [abs(gap(k, forces) - exact) for k in (0, 2, 4)]
        assert errors[2] < errors[1] / 3 < errors[0] / 9 and errors[2] < 1e-3


def test_the_study_is_of_the_papers_model_whatever_terms_the_config_has():
    plain, termed = (
        cases(study_of(load_config(ROOT, [], flags)))
        for flags in ({}, {"terms": "examples/terms.py", "noise": 0.1})
    )
    assert plain == termed and len({case.labels["part"] for case in plain}) == 6
