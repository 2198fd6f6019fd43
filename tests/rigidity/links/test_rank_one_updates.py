"""After any edits, an analysis that draws on the last one equals a fresh one."""

import numpy as np
import pytest

from kirigui import analyze, new_design
from kirigui.model.designs import patterns
from kirigui.model.designs.design import Design
from kirigui.model.errors import CancelledError
from kirigui.rigidity.links import basis as link_bases
from kirigui.rigidity.links import rigidity
from kirigui.rigidity.solvers import reanalyze
from tests import oracle
from tests.mechanics.tilings import with_bars
from tests.properties import given_quick_and_slow
from tests.strategies import link_designs, seeds


@pytest.fixture(autouse=True)
def small_sheets_too(monkeypatch):
    monkeypatch.setattr(rigidity, "FEWEST_TILES_TO_UPDATE", 0)


def random_edits(design, rng, count):
    """Yield the design after each of some random clicks, strokes, and undos by one step or several."""
    history = [design]
    for _ in range(count):
        kind = rng.choice(["click", "stroke", "undo"], p=[0.55, 0.2, 0.25])
        if kind == "undo" and len(history) > 1:
            del history[-rng.integers(1, min(len(history), 4)) :]
        else:
            moves = rng.integers(design.move_count, size=1 if kind == "click" else 5)
            history.append(history[-1].toggling(*moves))
        yield history[-1]


def assert_fresh(analysis):
    fresh = analyze(analysis.design)
    assert analysis.summary() == fresh.summary()
    assert np.array_equal(analysis.rigidity.dof_changes, fresh.rigidity.dof_changes)
    assert np.array_equal(analysis.rigidity.clusters, fresh.rigidity.clusters)
    assert np.array_equal(analysis.pieces, analysis.design.pieces)


def check_random_edits(design, seed, count):
    """Check each reanalysis during random edits against a fresh analysis, and return them all."""
    analyses = [analyze(design)]
    for each in random_edits(design, np.random.default_rng(seed), count):
        previewed = rigidity.link_dof(each, analyses[-1].rigidity)
        analyses.append(reanalyze(each, analyses[-1]))
        assert_fresh(analyses[-1])
        assert previewed == analyses[-1].dof
    return analyses


@given_quick_and_slow(link_designs(most=6).filter(lambda design: design.move_count), seeds, quick=10, slow=40)
def test_any_edits_and_undos_on_any_grid(design, seed):
    last = check_random_edits(design, seed, 25)[-1]
    assert last.dof == oracle.link_dof(oracle.tiles_in(design), last.design.links)


@pytest.mark.parametrize("share", [0, 0.3, 0.42, 0.55, 1])
def test_a_long_session_updates_the_basis_at_most_steps_and_stays_bounded(share):
    analyses = check_random_edits(
        patterns.with_random_moves(new_design(16), share, seed=1), seed=2, count=150
    )
    bases = [analysis.rigidity.sampled_basis.basis for analysis in analyses]
    assert len({id(basis.log.merges) for basis in bases}) < len(bases) / 4
    most = (link_bases.MOST_CORRECTIONS_PER_TILE + 2 * link_bases.MOST_EDITED_LINKS) * 16 * 16
    assert 0 < max(sum(len(corrections) for _, corrections in basis.updates) for basis in bases) <= most


def test_short_updates_do_not_pile_up():
    design = patterns.with_all_moves(new_design(24))
    analysis = analyze(design)
    counts = []
    for site in range(0, design.move_count, 7):
        design = design.toggling(site)
        analysis = reanalyze(design, analysis)
        counts.append(len(analysis.rigidity.sampled_basis.basis.updates))
    assert link_bases.MOST_UPDATES < max(counts) <= link_bases.MOST_UPDATES + 2
    assert_fresh(analysis)


def test_rotating_squares_whose_links_lie_in_lines():
    check_random_edits(patterns.with_alternating_links(new_design(8)), seed=0, count=60)


def test_bars_and_uncut_regions():
    check_random_edits(with_bars(), seed=0, count=60)
    design = patterns.with_random_moves(new_design(5), 0.3, seed=0)
    analysis = analyze(design)
    for each in (design.with_uncut([6, 7]), design.with_uncut([6, 7, 12]).toggling(0), design):
        analysis = reanalyze(each, analysis)
        assert_fresh(analysis)


def test_an_analysis_of_something_else_is_no_help_and_no_harm():
    design = patterns.with_random_moves(new_design(4, 6), 0.4, seed=0)
    turned = Design(new_design(6, 4).sheet).with_moves(design.moves)
    for other in (turned, new_design(4, 6, method="angle"), patterns.with_all_moves(design)):
        assert_fresh(reanalyze(design, analyze(other)))


def test_work_that_is_given_up_leaves_the_earlier_analysis_usable(monkeypatch):
    design = patterns.with_random_moves(new_design(6), 0.6, seed=0)
    earlier = analyze(design)

    def give_up(*_):
        raise CancelledError

    with monkeypatch.context() as patch, pytest.raises(CancelledError):
        patch.setattr(link_bases.Basis, "stresses", give_up)
        reanalyze(design.toggling(*design.moves[:8]).toggling(*np.flatnonzero(~design.is_made)[:4]), earlier)
    assert_fresh(reanalyze(design.toggling(3), earlier))
