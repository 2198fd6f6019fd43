"""Thresholds, their intervals and their fits against k, held against SciPy and the published figures."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from kirigui import Sweep, run_sweep, summarize
from kirigui.percolation.statistics import intervals, thresholds


@given(st.lists(st.integers(1, 30), min_size=1, max_size=40), st.floats(0.01, 1))
def test_crossing_is_where_the_interpolated_share_reaches_the_level(steps, level):
    shares = [np.mean(np.array(steps) <= step) for step in range(31)]
    found = float(thresholds.crossing_step(np.array(steps), level))
    assert np.interp(found, range(31), shares) == pytest.approx(level)
    assert np.interp(found - 1e-4, range(31), shares) < level
    assert thresholds.share_at_step(np.array(steps), found) == pytest.approx(level)


@pytest.mark.parametrize("successes", [0, 1, 77, 200])
def test_the_band_is_scipy_s_wilson_interval(successes):
    expected = stats.binomtest(successes, 200).proportion_ci(method="wilson")
    assert intervals.wilson_interval(np.array(successes / 200), 200) == pytest.approx(
        tuple(expected), abs=1e-6
    )


def test_bootstrap_intervals_cover_the_truth_about_as_often_as_they_say():
    def sweep(runs, seed):
        return summarize(
            run_sweep(Sweep(methods="angle", sizes=8, ks=[1, 2, 5], runs=runs, seed=seed)), runs < 1000
        )

    truth, samples = sweep(20_000, 999), [sweep(100, seed) for seed in range(40)]
    for table, key in (("series", "r_c"), ("fits", "slope")):
        covered = [
            sample[table][0][f"{key}_low"] <= truth[table][0][key] <= sample[table][0][f"{key}_high"]
            for sample in samples
        ]
        assert 0.85 <= np.mean(covered) < 1


def test_a_point_at_or_below_r_min_is_left_out_of_the_fit():
    (fit,) = thresholds.slope_fits(run_sweep(Sweep.paper(methods="angle", sizes=5, rules="most")).series)
    assert [series.setting.k for series in fit.left_out] == [25]
    assert fit.slope == pytest.approx(stats.linregress(np.log([1, 2, 5, 10]), np.log(fit.excess)).slope)


# The figures below are from Choi, Liu and Mahadevan (2023) and the data published with it.
@pytest.mark.parametrize(
    ("method", "slope", "critical"),
    [
        pytest.param("connection", -0.89, [0.788, 0.636, 0.494, 0.450, 0.416], marks=pytest.mark.slow),
        ("angle", -0.61, [0.830, 0.660, 0.426, 0.295, 0.207]),
        pytest.param("coordinate", -0.74, [0.809, 0.633, 0.407, 0.276, 0.164], marks=pytest.mark.slow),
    ],
)
def test_the_paper_s_slopes(method, slope, critical):
    found = summarize(run_sweep(Sweep.paper(methods=method, sizes=20, rules="most", runs=1000)))
    assert found["fits"][0]["slope"] == pytest.approx(slope, abs=0.06)
    assert [series["r_c"] for series in found["series"]] == pytest.approx(critical, abs=0.035)


@pytest.mark.slow
@pytest.mark.parametrize(("method", "rigid", "nearly"), [("angle", 0.25, 0.83), ("coordinate", 0.06, 0.59)])
def test_the_paper_s_plateaus(method, rigid, nearly):
    (series,) = summarize(run_sweep(Sweep.paper(methods=method, sizes=20, rules="least", ks=25, runs=1000)))[
        "series"
    ]
    assert (series["plateau"], series["plateau_prime"]) == pytest.approx((rigid, nearly), abs=0.05)
    assert series["r_c"] > 0.95


@pytest.mark.parametrize(("rule", "k"), [("most", 25), ("least", 1), ("least", 25)])
def test_the_width_is_that_of_the_rise_above_any_plateau(rule, k):
    (found,) = summarize(run_sweep(Sweep.paper(methods="angle", sizes=12, rules=rule, ks=k)))["series"]
    steps = np.linspace(0, found["moves"], 100_001)
    shares = np.interp(
        steps,
        range(found["moves"] + 1),
        np.cumsum(np.bincount(found["rigid_at"], minlength=found["moves"] + 1)) / 200,
    )
    floor = found["plateau"] or 0
    low, high = (steps[np.argmax(shares >= floor + part * (1 - floor) - 1e-12)] for part in (0.1, 0.9))
    assert (floor > 0.1) == (rule == "least" and k > 1)
    assert found["width"] == pytest.approx((high - low) / found["moves"], abs=1e-4)
