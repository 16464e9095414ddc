"""Each judge on made-up data that must pass, and on data that must fail."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from ellicell.measures import statistics
from ellicell.measures.history import sample_steps
from scripts.claims import verdicts
from scripts.claims.criteria import CLAIMS, Claim
from scripts.claims.evidence import SERIES_OF_CLAIMS
from scripts.claims.judging import Check, factor_to_decide, verdict
from scripts.claims.series import Evidence

ROTATIONS = [0, 0.00005, 0.0001, 0.0005, 0.001, 0.002, 0.01, 0.02, 0.1, 0.5]
STEPS = np.array(sample_steps(5000))
CORD = {"largest_cluster": 1, "junctions": 0, "mean_width": 3}
APART = {"largest_cluster": [0.1]}
DISC = {"largest_cluster": 1, "junctions": 2, "mean_width": 30}
NET = CORD | {"junctions": 9, "mean_branch_length": 15, "meshes": 3, "tips": 9}


def one(**measures):
    return {name: [value] for name, value in measures.items()}


def peak(at, top, rest):
    return [top if rotation == at else rest for rotation in ROTATIONS]


def growth(exponents):
    return {"growth": [STEPS**exponent for exponent in exponents]}


def both(**series):
    return {f"{s}_{name}": each for s in ("random", "supply") for name, each in series.items()}


def winding(at, rest):
    return {"ten_by_rotation": {"winding": [[value] * 4 for value in peak(at, 1, rest)]}}


def boxed(*dimensions, touched=1):
    return {"unwrapped_dimension": dimensions, "touched": [0] + [touched] * (len(dimensions) - 1)}


def by_rotation(start, elongated=None, round=None):
    found = {"elongated": elongated, "round": round}
    return {f"{start}_{shape}_by_rotation": each for shape, each in found.items() if each}


def dimensions(values):
    return {"dimension": values}


# For each claim: made-up data as a function of one thing, then a value that bears the claim out,
# and one that contradicts it.
CASES = {
    1: (
        lambda v: {
            "ten_elongated": one(mean_linearity=v, mean_nematic_order=0.8, axis_swing=90),
            "ten_round": one(mean_linearity=0.3),
            "ten_elongated_at_0": one(linearity=0.3),
        },
        0.98,
        0.4,
    ),
    2: (
        lambda v: {
            "ten_round": one(largest_cluster=v, travel=0.1),
            "ten_unattracted": APART,
            "ten_round_at_0": APART,
        },
        1,
        0.2,
    ),
    3: (lambda v: winding(v, 0.1), 0.1, 0.002),
    4: (
        lambda v: both(round=one(largest_cluster=v), unattracted=APART, round_at_0=APART),
        0.9,
        0.1,
    ),
    5: (
        lambda v: (
            both(elongated=one(**NET | v), round=one(**DISC), elongated_at_0=one(**DISC))
            | {"one_cord": one(**CORD)}
        ),
        NET,
        CORD,
    ),
    6: (
        lambda v: both(
            by_oblateness=dimensions(1.6 + v * np.arange(8)),
            by_oblateness_at_0=dimensions([1.7, 1.7]),
        ),
        -0.04,
        0.04,
    ),
    7: (
        lambda v: by_rotation(
            "random", dimensions(peak(0.5, 1.8, 1.4)), dimensions(peak(0.5, v, 1.7))
        ),
        1.71,
        1.9,
    ),
    8: (
        lambda v: by_rotation(
            "random", dimensions([1.44] * 4 + [1.42] + [v] * 5), dimensions([1.7] * 10)
        ),
        1.7,
        1.3,
    ),
    9: (lambda v: by_rotation("supply", {"extent": peak(v, 90, 70)}), 0.002, 0.1),
    10: (
        lambda v: dict.fromkeys(
            ("supply_elongated_by_rotation", "contenders"), growth(peak(v, 0.8, 0.5))
        ),
        0.002,
        0.1,
    ),
    11: (lambda v: by_rotation("supply", growth([0.7] * 10), growth([v] * 10)), 0.52, 0.8),
    12: (
        lambda v: by_rotation(
            "random", {"extent": peak(v, 190, 150)} | growth(peak(v, 0.5, 0.3)), growth([0.1] * 10)
        ),
        0.002,
        0.1,
    ),
    13: (
        lambda v: (
            both(cases={"mixing": [1 - v, 1 - v, v, v]})
            | {"random_cases_at_0": {"mixing": [0.1] * 4}}
        ),
        0.9,
        0.1,
    ),
    14: (
        lambda v: (
            both(cases={"distance_spread": [10, 10, v, 15]})
            | {"random_cases_at_0": {"distance_spread": [10] * 4}}
        ),
        30,
        12,
    ),
    15: (lambda v: both(by_boundary=boxed(1.4, 1.4, v), squeezed=boxed(1.4, 1.7)), 1.41, 1.6),
}


class MadeUp(dict):
    """Twenty noisy replicates of the kth condition of a series."""

    def __init__(self, measures, k, rng):
        for name, means in measures.items():
            self[name] = means[k] * rng.normal(1, 0.002, (20, *np.shape(means[k])))
        setup = SimpleNamespace(
            rotation=ROTATIONS[k], oblateness=0.8 if k or len(means) == 1 else 0.2
        )
        self.condition = SimpleNamespace(steps=5000, setup=setup)


def checks_of(claim, data, fit_from=0.1):
    rng = np.random.default_rng(0)
    series = {
        name: [MadeUp(measures, k, rng) for k in range(len(next(iter(measures.values()))))]
        for name, measures in data.items()
    }
    return list(CLAIMS[claim].checks(Evidence(series, fit_from)))


@pytest.mark.parametrize("claim", CLAIMS)
def test_a_judge_tells_true_from_false(claim):
    make, true, false = CASES[claim]
    assert make(true).keys() == set(SERIES_OF_CLAIMS[claim])  # which a single claim is given
    checks = checks_of(claim, make(true))
    assert verdict(checks) == "reproduced"
    assert {check.control_outcome for check in checks if check.core} == {"fails"}
    assert verdict(checks, enough=False) == "undecided"
    assert verdict(checks_of(claim, make(false))) == "not reproduced"


def test_a_broad_peak_beside_the_stated_one_is_partly():
    assert verdict(checks_of(3, winding(0.1, 0.9))) == "partly"


def test_a_check_that_its_control_passes_is_open_for_good():
    checks = checks_of(
        4,
        both(
            round=one(largest_cluster=0.9), unattracted=one(largest_cluster=0.8), round_at_0=APART
        ),
    )
    assert [(c.outcome, c.control_outcome) for c in checks] == [("open", "holds")] * 2
    assert (verdict(checks), factor_to_decide(checks)) == ("undecided", math.inf)


@pytest.mark.parametrize("claim", [1, 2, 4, 5, 6, 13, 14])
def test_what_is_so_at_step_0_is_not_reproduced(claim):
    make, true, _ = CASES[claim]
    data = make(true)
    for name in (name for name in data if name.endswith("_at_0")):
        at_the_end = data[name.removesuffix("_at_0")]
        data[name] = {key.removeprefix("mean_"): at_the_end[key] for key in at_the_end} | at_the_end
    assert verdict(checks_of(claim, data)) == "undecided"


def test_a_power_law_shows_nothing_over_a_span_in_which_an_exponential_fits_too():
    make, true, _ = CASES[10]
    outcomes = [checks_of(10, make(true), fit_from)[2].outcome for fit_from in (0.1, 0.5)]
    assert outcomes == ["holds", "open"]


def test_boundaries_that_no_cell_met_decide_nothing():
    data = both(by_boundary=boxed(1.4, 1.4, 1.4, touched=0), squeezed=boxed(1.4, 1.7))
    assert verdict(checks_of(15, data)) == "undecided"


def test_an_interval_across_the_limit_or_a_missing_value_decides_nothing():
    for statistic in np.linspace(0, 1, 100), np.full(100, np.nan):
        check = Check("", statistic, low=0.5, controls={"none": np.zeros(100)})
        assert verdict([check]) == "undecided"


def test_a_lead_of_half_the_margin_needs_four_times_the_replicates():
    resampled = np.r_[0.98, np.random.default_rng(0).normal(0.98, 1, 100_000)]
    for statistic in resampled, statistics.Estimate(0.98, -0.98, 2.94):
        check = Check("", statistic, low=0, controls={"none": -np.ones(100)})
        assert factor_to_decide([check]) == pytest.approx(4, rel=0.05)
    check = Check("", np.ones(100), low=0, controls={"none": -resampled})
    assert factor_to_decide([check]) == pytest.approx(4, rel=0.05)


@pytest.mark.parametrize("truth", [[0] * 8, [0] + [-1] * 7], ids=["tied", "one leads"])
def test_the_interval_of_a_maximum_holds_its_estimate_and_mostly_the_truth(truth):
    rng = np.random.default_rng(1)
    found = [
        statistics.largest(statistics.resampled_means(rng.normal(truth, 1, (50, 8))))
        for _ in range(200)
    ]
    assert all(low <= value <= high for value, low, high in found)
    assert 0.9 <= np.mean([low <= 0 <= high for _, low, high in found]) < 1


@pytest.mark.parametrize(
    ("claim", "grid", "unknown"),
    [
        (8, {0.001: 0.0007}, "rise from f_p = 0.001"),
        (8, {0.0005: 0.0002, 0.001: 0.0003, 0.002: 0.003}, "f_p of the lowest dimension"),
        (3, {0.1: 0.15}, "share of T_0"),
        (9, {0.001: 0.0007, 0.002: 0.007}, "f_p of the largest final L"),
    ],
)
def test_a_check_that_the_grid_cannot_make_is_open(monkeypatch, claim, grid, unknown):
    make, true, _ = CASES[claim]
    data = make(true)
    monkeypatch.setitem(globals(), "ROTATIONS", [grid.get(each, each) for each in ROTATIONS])
    (check,) = (each for each in checks_of(claim, data) if each.what.startswith(unknown))
    assert math.isnan(check.interval.value) and check.outcome == "open"


def test_an_interval_of_no_width_tells_what_is_behind_it():
    place = Check("", np.r_[0.002, np.full(990, 0.002), np.full(10, 0.001)])
    assert place.interval == (0.002,) * 3 and place.support == "(99 % of resamples)"
    # For n of n, the exact lower limit is 0.025^(1/n).
    assert Check("", np.ones(99), runs=np.ones(100)).support == "[0.96, 1] (100 of 100 runs)"
    assert statistics.share_interval(np.zeros(20)) == pytest.approx((0, 0, 1 - 0.025 ** (1 / 20)))
    assert Check("", np.linspace(0, 1, 99)).support == ""


@pytest.mark.parametrize("replicates", [1, 2])
def test_few_replicates_promise_nothing_that_they_cannot_keep(monkeypatch, replicates):
    checks = {1: Check("", np.ones(9)), 2: Check("", np.full(9, np.nan))}
    made_up = {k: Claim("", "", lambda _, c=check: iter([c])) for k, check in checks.items()}
    monkeypatch.setattr(verdicts, "CLAIMS", made_up)
    claims, rows = verdicts.judge(Evidence({}, 0.5), replicates, 10, made_up)
    assert list(claims.replicates_needed) == [10, math.inf]
    assert rows.low.isna()[0] == (replicates == 1)
    page = verdicts.markdown(claims, rows, enough=False)
    assert "fewer than 10 replicates" in page and "cannot measure" in page and "nan" not in page


def test_shuffles_that_hold_by_luck_leave_a_control_open_and_more_replicates_may_decide():
    def check(lucky):
        shuffles = [np.full(9, float(k < lucky)) for k in range(100)]
        return Check("", np.ones(9), low=0.5, controls={"shuffled labels": shuffles})

    assert [check(n).control_outcome for n in (5, 15, 90)] == ["fails", "open", "holds"]
    assert [factor_to_decide([check(n)]) for n in (15, 90)] == [pytest.approx(3), math.inf]
