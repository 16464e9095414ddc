"""What the article derives on paper, and the study `mechanism` rests on."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest

import ellicell
from checkout import study_of
from ellicell.engine.run import Engine
from ellicell.measures.settings import Settings
from ellicell.model.parameters import Parameters
from ellicell.model.setup import semi_axes
from ellicell.study.loading import load_config
from ellicell.terms.term import load_terms
from helpers import ROOT, advanced, cells_at
from scripts.studies.last_cells import cluster_span, work_and_displacement
from scripts.studies.mechanism import CONTROL, NOISY_CONTROL, cases, finer, kick_for_speed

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


def one_step(cells, **values):
    """Return the force of the control on cells at rest."""
    table = {name: getattr(cells, name) for name in ("x", "y", "angle", "a", "b")}
    run = ellicell.simulate(pd.DataFrame(table), terms=ROOT / CONTROL, steps=1, **values)
    return run.cells.vx.to_numpy(), run.cells.vy.to_numpy()


@pytest.mark.parametrize("sideways", [0, 1, 2])
def test_the_gain_of_the_control_falls_to_zero_with_its_sideways_part_and_then_turns(sideways):
    # Along a radius, the push does the work 2 (f_r + f_a)(1 − inner/σ), for contact at σ.
    along_the_centres = 2 * 0.052 * (0.75 - 0.75 * 0.2)
    work = work_round_a_contact(0.8, lambda cells: one_step(cells, sideways=sideways))
    assert work == pytest.approx((1 - sideways) * along_the_centres, abs=6e-4)


def test_the_strength_and_the_direction_of_the_controls():
    a, b = semi_axes(0.8)
    x, y = 1.5 * np.array([0, a, a * math.cos(1)]), 1.5 * np.array([b, 0, b * math.sin(1)])
    home = APART * np.arange(3)
    cells = cells_at(np.r_[home + x, home], np.r_[y, 0 * y], a=a, b=b)

    def push(**values):
        return np.array(one_step(cells, attraction=0, **values))[:, :3] / 0.05

    assert np.hypot(*push())[:2] == pytest.approx([a, b])  # side by side, and tip to tip
    normals = np.array([x / a**2, y / b**2])
    assert push(fixed_push=1) == pytest.approx(normals / np.hypot(*normals))


def energy(cells):
    """Return the kinetic and potential energy of elongated cells, at the paper's f_r and f_a."""
    a, b = semi_axes(0.8)
    axes = np.c_[np.cos(cells.angle), np.sin(cells.angle)]
    shapes = b * b * np.eye(2) + (a * a - b * b) * axes[:, :, None] * axes[:, None, :]
    places, total = cells[["x", "y"]].to_numpy(), (cells.vx**2 + cells.vy**2).sum() / 2
    for i, j in itertools.combinations(range(len(cells)), 2):
        r = places[i] - places[j]
        s = math.sqrt(r @ np.linalg.solve(2 * (shapes[i] + shapes[j]), r))
        total += 2 * 0.052 * max(0, 1 - s) + 0.002 * min(math.hypot(*r), 3 * a)
    return total


@pytest.mark.parametrize("turn", [0, 0.05])
def test_without_friction_the_control_keeps_its_energy_as_the_step_shrinks(turn):
    """An angle has no inertia, so the work of the torque leaves as heat, which is counted."""
    config = load_config(ROOT).replace(steps=20, damping=0, rotation=0)
    a, b = semi_axes(0.8)
    start = pd.DataFrame(
        {
            "x": [0, 1, -1.5, 0.3],
            "y": [0, 0.7, 0.5, -1],
            "angle": [0.1, 1, 2.5, 0.6],
            "a": a,
            "b": b,
        }
    )

    def drift_and_heat(halvings):
        h, values = 0.5**halvings, finer(config, halvings)
        del values["start_speed"]
        run = ellicell.simulate(start, terms=ROOT / CONTROL, torque=turn * h, every=1, **values)
        frames = [frame for _, frame in run.trajectory.groupby("step")]
        turns = np.diff(
            np.unwrap([frame.angle for frame in frames], period=math.pi, axis=0), axis=0
        )
        heat = 0.052 * (turns**2).sum() / (turn * h) if turn else 0
        last = frames[-1].assign(vx=frames[-1].vx / h, vy=frames[-1].vy / h)
        return abs(energy(last) + heat - energy(frames[0])), heat

    (coarse, _), (fine, heat) = drift_and_heat(0), drift_and_heat(5)
    assert fine < coarse / 8 and fine < 1e-3
    assert heat > 20 * fine or not turn


def test_the_work_of_the_contact_force_is_its_strength_times_the_way_that_it_pushes():
    # Two circles that start 1 apart touch up to 2, and then go out of each other's reach.
    setup = Parameters(damping=0, repulsion=5e-6, attraction=1e-6, sample_points=256).setup("given")
    engine = Engine(setup, state=cells_at([0, 1], 0, a=1, b=1))
    work, displacement = work_and_displacement(engine, 2000)
    assert displacement > 1 and 2 * 2000 * work == pytest.approx(6e-6, rel=0.01)


def test_the_span_of_a_cluster_is_a_mean_over_cells():
    a, b = semi_axes(0.8)
    cells = cells_at([0, 2 * a, 4 * a, 50], 0, a=a, b=b)  # a file of three, and a stray
    assert cluster_span(cells, Settings()) == pytest.approx((3 * 2 + 0) / 4)


def test_the_noise_keeps_free_cells_at_the_speed_that_it_is_asked_for():
    damping = finer(load_config(ROOT), 2)["damping"]
    jiggle = next(term for term in load_terms(ROOT / NOISY_CONTROL) if term.name == "jiggle")
    apart = pd.DataFrame({"x": 100.0 * np.arange(2000), "y": 0.0, "angle": 0.0})
    kick = kick_for_speed(0.02, damping)
    run = ellicell.simulate(apart, terms=jiggle, noise=kick, damping=damping, steps=150)
    assert np.hypot(run.cells.vx, run.cells.vy).mean() == pytest.approx(0.02, rel=0.04)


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
    assert plain == termed and len({case.labels["part"] for case in plain}) == 9
