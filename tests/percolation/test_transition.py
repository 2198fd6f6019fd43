"""Clusters, jumps, jamming and the product rule, held against slow computations at every step."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from kirigui import InputError, Sweep, analyze, deploy, new_design, replay, run_sweep, summarize
from kirigui.model.designs import edits
from kirigui.model.options.choices import Propagation
from kirigui.percolation.execution import batches
from kirigui.percolation.replay import Replay
from kirigui.percolation.results import sample_steps
from kirigui.rigidity.links import engine
from tests import oracle
from tests.mechanics import contact_oracle
from tests.properties import given_quick_and_slow
from tests.strategies import cell_designs, link_designs, seeds

tubes = st.builds(
    new_design,
    st.integers(1, 4),
    st.sampled_from([2, 4, 6]),
    method=st.sampled_from(["angle", "coordinate"]),
    shape=st.just("tube"),
)


def oracle_sizes(design, propagation, moves):
    """By step: the sizes of the clusters, in order."""
    if design.has_links:
        tiles = oracle.tiles_in(design)
        links = design.sheet.topology.links_at(moves).tolist()
        found = [oracle.link_clusters(tiles, links[:step]) for step in range(len(moves) + 1)]
    else:
        cells = oracle.cells_in(design)
        rigid = [set()]
        for move in moves.tolist():
            if propagation == "one-wave":
                rigid.append(oracle.one_wave(cells, "angle", rigid[-1] | {move}))
            else:
                rigid.append(oracle.rigid_set(cells, design.method, propagation, [*rigid[-1], move]))
        found = [oracle.cell_clusters(cells, each) for each in rigid]
    return [sorted(map(len, clusters)) for clusters in found]


def susceptibility(sizes):
    others = sizes[:-1]
    return Fraction(sum(size**2 for size in others), sum(others) or 1)


@given_quick_and_slow(
    link_designs(5) | cell_designs(5, propagations=(Propagation.FULL,)) | cell_designs(3) | tubes,
    st.sampled_from([1, 2, 8]),
    st.sampled_from(["most", "least", "product"]),
    seeds,
    quick=12,
    slow=70,
)
def test_clusters_jumps_and_susceptibility(design, k, rule, seed):
    assume(design.move_count and (not design.has_links or design.sheet.piece_count == 1))
    start = design if seed % 3 == 0 else edits.cleared(design)
    propagation = "one-wave" if design.method == "angle" and seed % 2 else design.propagation
    rule = "most" if rule == "product" and not design.has_links else rule
    sweep = Sweep(start=start, ks=k, rules=rule, runs=2, seed=seed, propagation=propagation, clusters=True)
    results = run_sweep(sweep)
    (found,) = summarize(results)["series"]
    members = design.sheet.tile_count if design.has_links else len(oracle.cells_in(design))
    curves = []
    at_peaks = []
    for run in range(2):
        history = replay(results, 0, run)
        sizes = oracle_sizes(design, propagation, history.order)
        largest = [max(each, default=0) for each in sizes]
        chis = list(map(susceptibility, sizes))
        assert history.largest.tolist() == largest
        assert found["largest_jump"][run] == max(np.diff(largest)) / members
        assert found["jump_at"][run] == np.argmax(np.diff(largest)) + 1
        assert found["peak_susceptibility"][run] == pytest.approx(max(chis), abs=1e-6)
        assert found["peak_at"][run] == chis.index(max(chis))
        at_peaks += sizes[found["peak_at"][run]][:-1]
        curves.append([np.divide(largest, members), np.array(chis, float)])
    mean_largest, mean_chi = np.mean(curves, axis=0)[:, sample_steps(design.move_count, 20)]
    assert found["mean_largest"] == pytest.approx(mean_largest)
    assert found["mean_susceptibility"] == pytest.approx(mean_chi, abs=1e-6)
    assert found["cluster_sizes"] == (np.bincount(np.log2(at_peaks).astype(int)) / 2).tolist()


@pytest.mark.parametrize(("rule", "k"), [("most", 1), ("most", 25), ("least", 5), ("product", 2)])
def test_larger_sheets_agree_with_a_fresh_analysis_at_every_step(rule, k):
    """Here the engine's own table of twists loses entries, which the cluster tracker must make up for."""
    results = run_sweep(Sweep(sizes=14, ks=k, rules=rule, runs=1, clusters=True))
    history = replay(results)
    for step in range(history.rigid_at + 1):
        analysis = analyze(history.design_at(step))
        assert history.dof[step] == analysis.dof
        assert history.largest[step] == np.bincount(analysis.rigidity.clusters).max()


def test_measuring_changes_no_run(monkeypatch):
    plain = {"methods": ["links", "angles", "coordinates"], "sizes": 6, "ks": [1, 5], "runs": 9}
    before = summarize(run_sweep(Sweep(**plain)))["series"]
    sweep = Sweep(**plain, clusters=True, jamming=True)
    measured = summarize(run_sweep(sweep, jobs=1))
    for old, new in zip(before, measured["series"], strict=True):
        assert old.items() <= new.items()
        assert ("jammed_at" in new) == (new["method"] == "connection")
    monkeypatch.setattr(batches, "MAX_BATCH_RUNS", 2)
    monkeypatch.setattr(engine, "TERMS_PER_TILE", 5)
    assert summarize(run_sweep(sweep, jobs=3)) == measured


@settings(max_examples=25)
@given(link_designs(4), st.sampled_from([2, 3, 50]), st.booleans(), seeds)
def test_the_product_rule_takes_the_first_link_between_the_smallest_clusters(design, k, replacement, seed):
    assume(design.move_count and design.sheet.piece_count == 1)
    sweep = Sweep(
        start=edits.cleared(design), rules="product", ks=k, runs=1, seed=seed, replacement=replacement
    )
    (series,) = run_sweep(sweep).series
    run = Replay.from_series(series, 0)
    assert run.rigid_at == series.rigid_at[0]
    tiles = oracle.tiles_in(design)
    links = design.sheet.topology.links_at(run.moves).tolist()
    for step, move in enumerate(run.moves.tolist()):
        size = {
            tile: len(cluster) for cluster in oracle.link_clusters(tiles, links[:step]) for tile in cluster
        }
        draw = run.draw_at(step + 1)
        products = [
            size[one] * size[other] for one, _, other, _ in design.sheet.topology.links_at(draw.candidates)
        ]
        assert draw.scores.tolist() == products
        assert move == draw.candidates[np.argmin(products)]


@given_quick_and_slow(
    link_designs(4),
    st.sampled_from(["most", "least", "product"]),
    st.sampled_from([1, 4]),
    seeds,
    quick=4,
    slow=25,
)
def test_a_run_is_jammed_from_its_jamming_step_on_and_never_before(design, rule, k, seed):
    assume(design.move_count and design.sheet.piece_count == 1)
    start = design if seed % 3 == 0 else edits.cleared(design)
    results = run_sweep(Sweep(start=start, ks=k, rules=rule, runs=1, seed=seed, jamming=True))
    history = replay(results)
    (jammed_at,) = summarize(results)["series"][0]["jammed_at"]
    steps = range(1, history.rigid_at + 1)
    is_jammed = [contact_oracle.contact_dof(history.design_at(step)) == 3 for step in steps]
    assert is_jammed == [step >= jammed_at for step in steps]


@pytest.mark.slow
def test_random_sheets_jam_well_before_they_are_rigid():
    results = run_sweep(Sweep(sizes=10, ks=1, runs=60, jamming=True))
    (series,) = summarize(results)["series"]
    assert (series["r_jam"], series["r_c"]) == pytest.approx((0.58, 0.76), abs=0.04)
    for run, step in enumerate(series["jammed_at"][:3]):
        history = replay(results, 0, run)
        assert deploy(history.design_at(step)).contact_dof == 3
        assert deploy(history.design_at(step - 1)).contact_dof > 3


def test_a_tube_has_no_corners_to_wait_for():
    sweep = Sweep(methods="angle", sizes=20, shapes=["rectangle", "tube"], ks=[1, 25], runs=1000)
    found = summarize(run_sweep(sweep))["series"]
    assert [series["moves"] for series in found] == [761, 761, 780, 780]
    assert [series["r_c"] for series in found[2:]] == pytest.approx([0.186, 0.076], abs=0.005)
    assert [series["corner_gap"] for series in found] == pytest.approx([0.76, 0.76, 0, 0], abs=0.03)


def test_each_rule_and_shape_runs_with_the_methods_that_take_it():
    sweep = Sweep(
        methods=["links", "angles"], sizes=4, shapes=["square", "tube"], rules=["most", "product"], ks=2
    )
    assert [
        (each["method"], each["shape"], each["rule"]) for each in summarize(run_sweep(sweep))["series"]
    ] == [
        ("connection", "rectangle", "most"),
        ("connection", "rectangle", "product"),
        ("angle", "rectangle", "most"),
        ("angle", "tube", "most"),
    ]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"methods": ["links", "angles"], "rules": "product"}, "product rule is for links"),
        ({"shapes": "tube"}, "not a tube"),
        ({"methods": "angle", "shapes": "tube", "sizes": 5}, "even number of columns"),
        ({"methods": "angle", "shapes": "tube", "propagation": "exact"}, "inner void"),
        ({"shapes": "tube", "grid": "triangle"}, "made of squares"),
        ({"methods": "angle", "jamming": True}, "jamming is for links"),
        ({"sizes": 201, "jamming": True}, "up to 40,000 tiles"),
    ],
)
def test_impossible_sweeps_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        run_sweep(Sweep(**changes))
