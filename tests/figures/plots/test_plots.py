"""What the charts hold: their fits, legends and notes."""

from kirigui import Sweep, run_sweep
from kirigui.figures.charts.chart_data import PlottedSeries, SeriesFilter, TraceRole
from kirigui.figures.plots.registry import PLOTS
from kirigui.model.options.choices import Method, Rule
from kirigui.percolation.statistics import thresholds


def test_only_the_most_efficient_rule_gets_a_power_law_in_k():
    every = list(map(PlottedSeries, run_sweep(Sweep(sizes=5, rules=list(Rule), runs=20)).series))
    for rule in Rule:
        chart = PLOTS["excess"].chart(every, SeriesFilter(rule=rule))
        assert any(trace.role is TraceRole.FIT for trace in chart.traces) == (rule is Rule.MOST)
        assert any("slope" in text for text, _ in chart.legend) == (rule is Rule.MOST)


def test_an_r_c_under_the_minimum_gets_a_word_wherever_it_is_shown(cli):
    flags = ["--method", "angle", "--size", 3, "--k", 1, 25, "--runs", 50]
    random, greedy = run_sweep(Sweep(methods="angle", sizes=3, ks=[1, 25], runs=50)).series
    assert thresholds.r_c(greedy) < 9 / 13 <= greedy.rigid_at.min() / 13
    assert ["interpolation" in line for line in cli("sweep", *flags)[1].splitlines()[1:3]] == [False, True]
    for kind in ("critical", "remainder", "excess"):
        for series in (random, greedy):
            chart = PLOTS[kind].chart([PlottedSeries(series)], SeriesFilter(Method.ANGLE))
            assert ("interpolated" in chart.note) == (series is greedy)
