"""Fits against L, on made-up runs whose exponents are known."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from kirigui import Sweep, run_sweep, summarize
from kirigui.figures.charts.chart_data import PlottedSeries, SeriesFilter
from kirigui.figures.plots.registry import PLOTS
from kirigui.model.options.choices import Method
from kirigui.percolation.results import ClusterMeasures, Results
from kirigui.percolation.statistics import scaling
from kirigui.percolation.statistics.scaling import Event, Quantity, UnsupportedFitError
from kirigui.percolation.statistics.text_tables import scaling_table
from kirigui.rigidity.core.kernels.clusters import JUMP


def family(seed=0, sizes=(40, 80, 160, 320), runs=150, narrowing=0.75, jump=lambda side: side**-0.2):
    """Runs that turn rigid at 0.4 + (1 + a normal variate) × 0.3 L^−narrowing."""
    rng = np.random.default_rng(seed)
    made = []
    for series in Results.planned(
        Sweep(methods="coordinate", sizes=sizes, ks=1, runs=runs, clusters=True)
    ).series:
        setting = series.setting
        side = scaling.linear_size(setting)
        r = 0.4 + 0.3 * rng.normal(1, 1, runs) * side**-narrowing
        near_at = np.ceil(r * setting.move_count).astype(int)[:, None]
        clusters = ClusterMeasures.zeros(setting, runs)
        clusters.by_run[:, JUMP] = setting.member_count * jump(side) * rng.uniform(0.5, 1, runs)
        made.append(replace(series, numbers=np.arange(runs), near_at=near_at, clusters=clusters))
    return made


def test_a_collapse_recovers_the_true_threshold_and_exponent():
    collapse = scaling.fit_collapse(family(), Event.RIGID)
    assert collapse.r_c == pytest.approx(0.4, abs=0.01)
    assert collapse.nu == pytest.approx(4 / 3, rel=0.25)


def test_the_collapse_plot_lays_the_curves_of_all_sizes_on_each_other():
    chart = PLOTS["collapse"].chart(list(map(PlottedSeries, family())), SeriesFilter(Method.COORDINATE))
    medians = [x[np.searchsorted(share, 0.5)] for x, share in (trace.points.T for trace in chart.traces)]
    assert len(medians) == 4
    assert np.ptp(medians) < 0.1 * (chart.x.high - chart.x.low)


def test_the_table_of_fits_gives_each_estimate_or_why_there_is_none():
    def results_by_fit(runs):
        _, rows = scaling_table(runs, with_intervals=True)
        return {fit: (sizes, result) for _, sizes, _, _, fit, result in rows}

    runs = family(sizes=(40, 80, 160))
    collapse = scaling.fit_collapse(runs, Event.RIGID)
    sizes, result = results_by_fit(runs)["collapse of P"]
    assert sizes == "40 to 160"
    assert "r_c {:.3f} ({:.3f}, {:.3f})".format(collapse.r_c, *collapse.r_c_interval) in result
    assert f"ν {collapse.nu:.3f}" in result
    _, refusal = results_by_fit(family(sizes=(40, 50, 60)))["width"]
    assert refusal.startswith("no fit") and "at least 2 times" in refusal


@pytest.mark.slow
def test_intervals_cover_the_true_values_about_as_often_as_they_say():
    covered = []
    for seed in range(30):
        runs = family(seed)
        jump = scaling.fit_power_law(runs, Quantity.JUMP)
        width = scaling.fit_power_law(runs, Quantity.WIDTH)
        collapse = scaling.fit_collapse(runs, Event.RIGID)
        truths = [
            (jump.interval, -0.2),
            (jump.last_interval, -0.2),
            (width.interval, -0.75),
            (collapse.r_c_interval, 0.4),
            (collapse.nu_interval, 4 / 3),
        ]
        covered.append(
            [low <= truth <= high for (low, high), truth in truths] + [jump.agrees, collapse.agrees]
        )
        assert collapse.nu == pytest.approx(4 / 3, rel=0.25)
        assert np.diff(collapse.nu_interval) < 0.6
    assert np.mean(covered, axis=0).min() >= 0.83
    assert np.mean(covered, axis=0)[:5].mean() < 1


def test_the_exponent_is_that_of_least_squares():
    runs = family()
    line = stats.linregress(np.log([40, 80, 160, 320]), [np.log(each.clusters.jumps.mean()) for each in runs])
    law = scaling.fit_power_law(runs, Quantity.JUMP)
    assert (law.exponent, np.log(law.prefactor)) == pytest.approx((line.slope, line.intercept))


def test_a_jump_that_levels_off_is_no_power_law():
    law = scaling.fit_power_law(family(jump=lambda side: 0.3 + 600 / side**2), Quantity.JUMP)
    assert not law.agrees
    assert law.last_exponent > law.interval[1]


def test_curves_of_different_shapes_do_not_agree():
    first, *others = family(runs=1000)
    skewed = np.where(first.near_at > np.median(first.near_at), first.near_at + 30, first.near_at)
    assert not scaling.fit_collapse([replace(first, near_at=skewed), *others], Event.RIGID).agrees


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sizes": (40, 320)}, "3 sizes or more"),
        ({"sizes": (40, 50, 60)}, "at least 2 times"),
        ({"sizes": (40, (80, 160), 320)}, "proportions"),
        ({"runs": 19}, "20 runs or more"),
    ],
)
def test_a_fit_that_the_sizes_cannot_support_is_refused(changes, message):
    with pytest.raises(UnsupportedFitError, match=message):
        scaling.fit_power_law(family(**changes), Quantity.JUMP)
    with pytest.raises(UnsupportedFitError, match=message):
        scaling.fit_collapse(family(**changes), Event.RIGID)


def test_a_transition_that_waits_for_its_corners_has_no_collapse():
    results = run_sweep(Sweep(methods="angle", sizes=[10, 20, 40], ks=1, runs=300))
    assert "scaling" not in summarize(results)
    width, collapse = summarize(results, intervals=True)["scaling"]
    assert width["exponent_low"] < 0 < width["exponent_high"]
    assert collapse["refused"] and collapse["nu"] is None
