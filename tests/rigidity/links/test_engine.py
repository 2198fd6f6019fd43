"""What the link engine promises to the kernels that drive them, which a finished analysis does not show."""

from collections import Counter

import numpy as np
import pytest

from kirigui import analyze, complete, new_design
from kirigui.model.designs import patterns
from kirigui.rigidity.core import driver
from kirigui.rigidity.core.kernels.engine import CapacityError, reset_engine
from kirigui.rigidity.links.engine import engine_with_links, link_engine
from kirigui.rigidity.links.kernels import rows


def with_short_arena(engine, arena, length):
    """Return the engine with one arena cut short, and the memory behind it, where an overrun would show."""
    if arena == "corrections":
        whole = engine.log.corrections
        engine = engine._replace(log=engine.log._replace(corrections=whole[:length]))
    else:
        whole = getattr(engine.rows, arena)
        engine = engine._replace(rows=engine.rows._replace(**{arena: whole[:length]}))
    return engine, whole[length:].view(np.uint8)


@pytest.mark.parametrize(("arena", "per_tile"), [("terms", 4), ("uses", 3), ("corrections", 1)])
def test_each_arena_is_refused_before_it_overflows(arena, per_tile):
    design = patterns.with_alternating_links(new_design(12))
    full_size = link_engine(design.sheet, capacity_factor=1, keeps_log=True)
    engine, beyond = with_short_arena(full_size, arena, per_tile * design.sheet.tile_count)
    beyond[:] = 0xAB
    reset_engine(engine, 0)
    with pytest.raises(CapacityError):
        driver.make_moves(engine, design.moves)
    assert (beyond == 0xAB).all()


def surviving_clusters(engine):
    clusters = engine.rows.clusters
    return clusters[clusters["parent"] == np.arange(len(clusters))]


@pytest.mark.parametrize("seed", range(3))
def test_column_weights_agree_with_a_recount(seed):
    """Pivots are chosen by them, so wrong counts cost sparsity and no answer shows it."""
    engine = engine_with_links(patterns.with_random_moves(new_design(10), 0.45, seed), capacity_factor=1)
    assert engine.count.merges > 0
    recount = Counter()
    for cluster in surviving_clusters(engine):
        start = cluster["start"]
        row = engine.rows.terms[start : start + cluster["length"]]
        recount.update(dict.fromkeys(row["unknown"].tolist(), int(cluster["size"])))
    column_weights = engine.rows.unknowns["column_weight"]
    assert {unknown: column_weights[unknown] for unknown in recount} == recount


@pytest.mark.parametrize("seed", range(3))
def test_tiles_that_turn_rigid_together_come_to_share_rows(seed):
    """No link is spare, so none falls inside a cluster and gives it away. The table may miss a few."""
    design = complete(new_design(9), seed=seed).design
    engine = engine_with_links(design, capacity_factor=1)
    assert len(surviving_clusters(engine)) < design.sheet.tile_count / 8


@pytest.mark.parametrize("seed", range(3))
def test_compacting_the_rows_saves_memory_and_changes_no_rank(seed, monkeypatch):
    sheet = new_design(30).sheet
    moves = np.random.default_rng(seed).permutation(len(sheet.sites))[:1800]
    ranks, tops = [], []
    for least in (10**9, 0):
        monkeypatch.setattr(rows, "LEAST_TERMS_TO_COMPACT", least)
        engine = link_engine(sheet, capacity_factor=1)
        reset_engine(engine, seed)
        ranks.append(driver.make_moves(engine, moves).tolist())
        tops.append(engine.rows.top.terms)
    assert ranks[0] == ranks[1]
    assert tops[1] < 0.7 * tops[0]


def test_a_sheet_whose_rows_are_prefetched():
    design = patterns.with_alternating_links(new_design(46))
    assert design.sheet.tile_count > rows.MOST_CACHED_TILES
    assert analyze(design).dof == 2 * 46 + 1
