"""What the cell engines promise to the kernels that drive them, which a finished analysis does not show."""

from collections import Counter

import numpy as np
import pytest

from kirigui import new_design
from kirigui.model.designs import patterns
from kirigui.model.options.choices import Method, Propagation
from kirigui.rigidity.cells.engines import cell_engine, engine_with_moves, exact_engine, rigid_cells
from kirigui.rigidity.cells.kernels import search
from kirigui.rigidity.core import driver
from tests import oracle


@pytest.mark.parametrize("method", ["angle", "coordinate"])
@pytest.mark.parametrize("propagation", ["full", "exact"])
@pytest.mark.parametrize("seed", range(3))
def test_a_capped_gain_is_right_up_to_its_cap(method, propagation, seed):
    empty = new_design(7, method=method, propagation=propagation)
    design = patterns.with_random_moves(empty, 0.2, seed)
    moves = np.arange(design.move_count)
    engine = engine_with_moves(design)
    before = len(rigid_cells(engine))
    rebuilt = [engine_with_moves(design.adding(np.array([move]))) for move in moves]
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
        driver.make_moves(engine, np.array([move]))
        rigid = oracle.one_wave(cells, "angle", rigid | {move})
        assert set(rigid_cells(engine).tolist()) == rigid


@pytest.mark.parametrize("method", ["angle", "coordinate"])
def test_scoring_leaves_each_group_of_ribbons_with_its_true_size(method):
    """Sizes that crept up would give the same answers, ever more slowly."""
    design = patterns.with_random_moves(new_design(8, method=method), 0.1, seed=0)
    graph = exact_engine(design)
    groups = graph.group.tolist()
    driver.gains_of(graph, np.arange(design.move_count))
    assert graph.group.tolist() == groups
    assert {group: graph.size[group] for group in groups} == Counter(groups)


@pytest.mark.parametrize("seed", range(3))
def test_a_greedy_search_under_a_local_rule_prefers_a_move_that_cascades(seed):
    design = patterns.with_random_moves(new_design(6, method="angle"), 0.2, seed)
    cells = oracle.cells_in(design)
    fixed = design.moves.tolist()
    before = len(oracle.waves(cells, "angle", fixed))
    gains = [len(oracle.waves(cells, "angle", [*fixed, move])) - before for move in range(len(cells))]
    least_first = np.argsort(gains).astype(np.int32)
    chosen = np.empty(1, np.int32)
    search.make_greedy_moves(engine_with_moves(design), exact_engine(design), least_first, True, chosen)
    assert 1 in gains
    assert gains[chosen[0]] > 1
