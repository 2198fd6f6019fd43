"""Complete, Prune and Hint, against brute force and known minima."""

import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from kirigui import InputError, analyze, complete, new_design
from kirigui.model.designs import edits, patterns
from kirigui.model.errors import CancelledError
from kirigui.rigidity.completion import advice
from kirigui.rigidity.links import search
from tests import oracle
from tests.properties import given_quick_and_slow
from tests.strategies import cell_designs, designs, link_designs, seeds

SMALL = st.sampled_from([(1, 4), (2, 2), (2, 3), (2, 4), (3, 3), (3, 4)])


def slow_case(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def fewest_links(tiles, links, options):
    """Return the fewest options that make the tiles rigid, by depth-first search at 2 DOF per link."""

    def can_finish(chosen, rest, count):
        dof = oracle.link_dof(tiles, chosen)
        if dof == 3 or dof - 3 > 2 * count:
            return dof == 3
        useful = [link for link in rest if oracle.link_dof(tiles, [*chosen, link]) < dof]
        return any(
            can_finish([*chosen, link], useful[place + 1 :], count - 1) for place, link in enumerate(useful)
        )

    return next(count for count in range(len(options) + 1) if can_finish(links, options, count))


def check_links_against_brute_force(design):
    tiles = oracle.tiles_in(design)
    done = complete(design)
    assert set(design.moves) <= set(done.design.moves)
    assert oracle.link_dof(tiles, done.design.links) == 3
    absent = [site for site in oracle.all_sites(tiles) if site not in design.links]
    assert done.added == fewest_links(tiles, design.links, absent)
    assert done.is_minimum


@settings(max_examples=40)
@given(SMALL, seeds)
def test_link_completion_matches_brute_force(size, seed):
    check_links_against_brute_force(patterns.with_random_moves(new_design(*size), 0.4 + seed % 3 / 10, seed))


@settings(max_examples=40)
@given(link_designs(3))
def test_link_completion_matches_brute_force_on_any_outline(design):
    assume(design.sheet.piece_count == 1 and analyze(design).dof <= 11)
    check_links_against_brute_force(design)


@pytest.mark.parametrize("seed", range(4))
def test_small_patches_fall_back_on_the_whole_sheet(seed, monkeypatch):
    design = patterns.with_random_moves(new_design(6), 0.3, seed)
    expected = complete(design).added
    monkeypatch.setattr(search, "PATCH_TILES", 2)
    monkeypatch.setattr(search, "WIDENINGS", (0,))
    assert complete(design).added == expected


@given_quick_and_slow(SMALL, st.sampled_from(["angle", "coordinate"]), seeds, quick=20, slow=60)
def test_cell_completion_matches_brute_force(size, method, seed):
    design = patterns.with_random_moves(new_design(*size, method=method), 0.2 + seed % 3 / 10, seed)
    cells = oracle.cells_in(design)
    fixed = design.moves.tolist()
    floppy = sorted(set(range(design.move_count)) - oracle.waves(cells, method, fixed).keys())
    done = complete(design)
    assert len(oracle.waves(cells, method, done.design.moves.tolist())) == len(cells)
    assert done.added == oracle.fewest_to_add(
        floppy, lambda more: len(oracle.waves(cells, method, fixed + more)) == len(cells)
    )
    assert done.is_minimum


@given_quick_and_slow(cell_designs(5), quick=20, slow=100)
def test_cell_completion_is_rigid_on_any_outline(design):
    done = complete(design)
    assert analyze(done.design).rigid
    assert set(design.moves) <= set(done.design.moves)
    assert analyze(design).minimum.value <= len(done.design.moves)
    assert done.lower_bound <= done.added


@pytest.mark.parametrize("side", range(2, 21))
def test_empty_sheets_meet_the_bounds(side):
    for design, bound in (
        (new_design(side), math.ceil((3 * side**2 - 3) / 2)),
        (new_design(side, method="angle"), 4 * side - 3),
        (new_design(side, method="angle", propagation="exact"), 4 * side - 3),
    ):
        done = complete(design, seed=side)
        assert (done.added, done.is_minimum) == (bound, True)
        assert analyze(done.design).verdict == "rigid with the fewest possible"


@pytest.mark.parametrize("side", [24, 29, 30, 32, slow_case(54), slow_case(64)])
def test_empty_sheets_too_large_to_solve_whole_meet_it_by_widening_patches(side, monkeypatch):
    monkeypatch.setattr(search, "MOST_DOF_FOR_PARITY", 0)
    done = complete(new_design(side))
    assert done.added == math.ceil((3 * side**2 - 3) / 2)
    assert analyze(done.design).rigid


def test_a_strip_cannot_meet_the_counting_bound():
    assert complete(new_design(1, 5)).added == analyze(new_design(1, 5)).minimum.value == 8


@pytest.mark.parametrize(
    ("side", "known"),
    [
        (2, 4),
        (3, 5),
        (4, 7),
        (5, 8),
        (6, 10),
        (7, 11),
        slow_case(10, 15),
        slow_case(15, 23),
        slow_case(20, 31),
    ],
)
def test_coordinates_take_no_more_than_the_best_known(side, known):
    done = complete(new_design(side, method="coordinate"))
    cells = oracle.cells_of({"rows": side, "cols": side})
    assert len(oracle.waves(cells, "coordinate", done.design.fixed_tiles)) == len(cells)
    assert done.added <= known
    assert done.is_minimum == (side <= 6)
    assert ("No fewer" in str(done)) == done.is_minimum


@pytest.mark.parametrize("method", ["connection", "angle", "coordinate"])
def test_the_seed_decides_the_design(method):
    found = [complete(new_design(5, method=method), seed=seed).design for seed in (0, 0, 1, 2, 3)]
    assert found[0] == found[1]
    assert len(set(found)) > 1


def test_completion_can_be_cancelled():
    def cancel(share):
        if share > 0.05:
            raise CancelledError

    with pytest.raises(CancelledError):
        advice.complete(new_design(30), 0, cancel)


def test_a_sheet_in_two_parts_is_refused():
    design = edits.with_tiles(new_design(1, 3), np.array([1]), present=False)
    with pytest.raises(InputError, match="never be rigid"):
        complete(design)


@given(designs(6))
def test_pruning_changes_nothing_and_leaves_nothing_spare(design):
    before = analyze(design)
    after = analyze(advice.prune(design))
    assert (after.dof, after.progress) == (before.dof, before.progress)
    assert set(after.design.moves) <= set(design.moves)
    assert not after.is_spare.any()


@given_quick_and_slow(designs(5), quick=25, slow=100)
def test_a_hint_is_a_best_move(design):
    before = analyze(design)
    afters = [analyze(design.adding(np.array([move]))) for move in range(design.move_count)]
    best = max((after.progress - before.progress for after in afters), default=0)
    found = advice.hint(before)
    if found:
        move, gain = found
        assert gain == best
        assert analyze(design.toggling(move)).progress - before.progress == best
    else:
        assert best == 0


def test_the_verdict_agrees_with_complete_where_the_bound_cannot_be_met():
    empty = new_design(8, grid="triangle")
    done = complete(empty)
    assert done.is_minimum and done.added > analyze(empty).minimum.value
    assert analyze(done.design).verdict == "rigid with the fewest possible"


def test_the_three_rigid_verdicts():
    diagonals = new_design(5, method="coordinate").with_fixed([0, 6, 12, 18, 24, 4, 8, 16, 20])
    assert analyze(patterns.with_all_moves(diagonals)).verdict == "rigid"
    assert analyze(diagonals).verdict == "rigid, nothing removable"
    assert analyze(complete(edits.cleared(diagonals)).design).verdict == "rigid with the fewest possible"


def test_the_one_minimum_that_is_not_searched_for_is_what_the_search_proves():
    empty = new_design(6, method="coordinate")
    done = complete(empty)
    assert done.is_minimum and done.added == analyze(empty).minimum.value
