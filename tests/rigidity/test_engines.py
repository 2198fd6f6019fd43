"""What the engines promise to the kernels that drive them, which a finished analysis does not show."""

from collections import Counter

import numpy as np
import pytest

from kirigui import analyze, complete, new_design
from kirigui.model.designs import patterns
from kirigui.model.options.choices import Method, Propagation
from kirigui.rigidity.cells.engines import cell_engine, fixed_engine, ribbon_graph, rigid_cells
from kirigui.rigidity.cells.kernels import search
from kirigui.rigidity.core import driver
from kirigui.rigidity.core.kernels.engine import restart
from kirigui.rigidity.links.engine import link_engine, linked_engine
from kirigui.rigidity.links.kernels import rows
from tests import oracle


@pytest.mark.parametrize("method", ["angle", "coordinate"])
@pytest.mark.parametrize("propagation", ["full", "exact"])
@pytest.mark.parametrize("seed", range(3))
def test_a_capped_gain_is_right_up_to_its_cap(method, propagation, seed):
    empty = new_design(7, method=method, propagation=propagation)
    design = patterns.with_random_moves(empty, 0.2, seed)
    moves = np.arange(design.move_count)
    engine = fixed_engine(design)
    before = len(rigid_cells(engine))
    rebuilt = [fixed_engine(design.adding(np.array([move]))) for move in moves]
    gains = np.array([len(rigid_cells(after)) - before for after in rebuilt])
    assert gains.max() > 2
    for cap in range(1, gains.max() + 2):
        assert np.array_equal(driver.gains_of(engine, moves, cap), gains.clip(max=cap))


@pytest.mark.parametrize("seed", range(4))
def test_scoring_between_single_waves_loses_no_cell_that_is_due(seed):
    design = new_design(6, method="angle")
    cells = oracle.cells_in(design)
    engine = cell_engine(design.sheet, Method.ANGLE, Propagation.ONE_WAVE)
    moves = np.random.default_rng(seed).permutation(design.move_count)
    rigid = set()
    for move in moves.tolist():
        driver.gains_of(engine, moves)
        driver.play(engine, np.array([move]))
        rigid = oracle.one_wave(cells, "angle", rigid | {move})
        assert set(rigid_cells(engine).tolist()) == rigid


@pytest.mark.parametrize("method", ["angle", "coordinate"])
def test_scoring_leaves_each_group_of_ribbons_with_its_true_size(method):
    """Sizes that crept up would give the same answers, ever more slowly."""
    design = patterns.with_random_moves(new_design(8, method=method), 0.1, seed=0)
    graph = ribbon_graph(design)
    groups = graph.group.tolist()
    driver.gains_of(graph, np.arange(design.move_count))
    assert graph.group.tolist() == groups
    assert {group: graph.size[group] for group in groups} == Counter(groups)


@pytest.mark.parametrize("seed", range(3))
def test_growth_under_a_local_rule_prefers_a_move_that_cascades(seed):
    design = patterns.with_random_moves(new_design(6, method="angle"), 0.2, seed)
    cells = oracle.cells_in(design)
    fixed = design.moves.tolist()
    before = len(oracle.waves(cells, "angle", fixed))
    gains = [len(oracle.waves(cells, "angle", [*fixed, move])) - before for move in range(len(cells))]
    least_first = np.argsort(gains).astype(np.int32)
    chosen = np.empty(1, np.int32)
    search.grow(fixed_engine(design), ribbon_graph(design), least_first, True, chosen)
    assert 1 in gains
    assert gains[chosen[0]] > 1


def shortened(engine, arena, length):
    """The rest of the arena stays allocated behind it, where an overrun would show."""
    if arena == "shifts":
        whole = engine.tape.shifts
        engine = engine._replace(tape=engine.tape._replace(shifts=whole[:length]))
    else:
        whole = getattr(engine.rows, arena)
        engine = engine._replace(rows=engine.rows._replace(**{arena: whole[:length]}))
    return engine, whole[length:].view(np.uint8)


@pytest.mark.parametrize(("arena", "per_tile"), [("terms", 4), ("uses", 3), ("shifts", 1)])
def test_each_arena_is_refused_before_it_overflows(arena, per_tile):
    design = patterns.with_alternating_links(new_design(12))
    roomy = link_engine(design.sheet, capacity_factor=1, taped=True)
    engine, beyond = shortened(roomy, arena, per_tile * design.sheet.tile_count)
    beyond[:] = 0xAB
    restart(engine, 0)
    with pytest.raises(driver.CapacityError):
        driver.play(engine, design.moves)
    assert (beyond == 0xAB).all()


def surviving_clusters(engine):
    clusters = engine.rows.clusters
    return clusters[clusters["parent"] == np.arange(len(clusters))]


@pytest.mark.parametrize("seed", range(3))
def test_reaches_agree_with_a_recount(seed):
    """Pivots are chosen by them, so wrong counts cost sparsity and no answer shows it."""
    engine = linked_engine(patterns.with_random_moves(new_design(10), 0.45, seed), capacity_factor=1)
    assert engine.count.merges > 0
    recount = Counter()
    for cluster in surviving_clusters(engine):
        start = cluster["start"]
        row = engine.rows.terms[start : start + cluster["length"]]
        recount.update(dict.fromkeys(row["unknown"].tolist(), int(cluster["size"])))
    reaches = engine.rows.unknowns["reach"]
    assert {unknown: reaches[unknown] for unknown in recount} == recount


@pytest.mark.parametrize("seed", range(3))
def test_tiles_that_turn_rigid_together_come_to_share_rows(seed):
    """No link is spare, so none falls inside a cluster and gives it away. The table may miss a few."""
    design = complete(new_design(9), seed=seed).design
    engine = linked_engine(design, capacity_factor=1)
    assert len(surviving_clusters(engine)) < design.sheet.tile_count / 8


@pytest.mark.parametrize("seed", range(3))
def test_packing_the_rows_saves_room_and_changes_no_rank(seed, monkeypatch):
    sheet = new_design(30).sheet
    moves = np.random.default_rng(seed).permutation(len(sheet.sites))[:1800]
    ranks, tops = [], []
    for least in (10**9, 0):
        monkeypatch.setattr(rows, "LEAST_TERMS_TO_PACK", least)
        engine = link_engine(sheet, capacity_factor=1)
        restart(engine, seed)
        ranks.append(driver.play(engine, moves).tolist())
        tops.append(engine.rows.top.terms)
    assert ranks[0] == ranks[1]
    assert tops[1] < 0.7 * tops[0]


def test_a_sheet_whose_rows_are_fetched_ahead():
    design = patterns.with_alternating_links(new_design(46))
    assert design.sheet.tile_count > rows.MOST_CACHED_TILES
    assert analyze(design).dof == 2 * 46 + 1
