"""Finds the fewest links that complete a design, by linear matroid parity.

A link removes at most two DOF, and a *rank-two link* removes two. The fewest links are a largest set of
rank-two links that are independent together, and then one link for each DOF that is left. Matroid parity
finds that set in cubic time, so it is first solved on small *patches* of the sheet, one after another.
"""

import math

import numpy as np

from kirigui.model.arrays import ABSENT, Bools, Ints
from kirigui.model.designs.design import Design
from kirigui.model.progress import ProgressCallback, progress_between
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.core import driver
from kirigui.rigidity.core.kernels.finite_field import PRIME
from kirigui.rigidity.links.engine import engine_with_links, link_in_turn
from kirigui.rigidity.links.kernels import parity
from kirigui.rigidity.links.kernels.elimination import LinkEngine

STRIP_HEIGHT = 8  # in tiles
PATCH_TILES = STRIP_HEIGHT**2
WIDENINGS = (0, 10, 28, 54)  # extra tiles for a patch: even numbers, by which it ends at other heights
MOST_DOF_FOR_PARITY = 2100  # on a whole sheet at once, where the time grows as their cube
ROWS_BETWEEN_REPORTS = 16


def fewest_links(
    design: Design, allowed: Bools, rng: np.random.Generator, report: ProgressCallback
) -> tuple[Ints, int]:
    """Find few links that remove as many DOF as all the allowed ones would; return them and a lower bound.

    The result is a minimum, and meets the bound, unless the sheet is too large to solve whole and solving it
    in small patches wastes a link.

    >>> from kirigui import new_design
    >>> from kirigui.model.progress import ignore_progress
    >>> design = new_design(2)
    >>> sites, bound = fewest_links(design, ~design.is_made, np.random.default_rng(0), ignore_progress)
    >>> len(sites), bound
    (5, 5)
    """
    sites = np.flatnonzero(allowed & ~design.is_made)
    return driver.with_enough_capacity(
        lambda capacity_factor: _find_links(design, sites, capacity_factor, rng, report)
    )


def _find_links(
    design: Design, sites: Ints, capacity_factor: int, rng: np.random.Generator, report: ProgressCallback
) -> tuple[Ints, int]:
    """Return few links from `sites` that remove as many DOF as all would, and a lower bound on how few.

    Solving small patches of the sheet in turn is far quicker, and is proved best whenever it meets the
    counting bound. Otherwise the whole sheet is solved at once, if it is small enough. `capacity_factor`
    scales the storage, and `CapacityError` is raised if that is too small.
    """
    shuffled = rng.permutation(sites)
    strip_positions = _strip_positions(design.sheet, shuffled)
    engine = engine_with_links(design, capacity_factor, report=progress_between(report, 0, 0))
    ranks = _ranks_by_position(
        engine_with_links(design, capacity_factor), shuffled, strip_positions, progress_between(report, 0, 0)
    )
    dof_to_remove = int(ranks[-1] - engine.count.rank)
    can_solve_whole = dof_to_remove <= MOST_DOF_FOR_PARITY
    patches_share = 0.1 if can_solve_whole else 1
    rank_two_links = _add_by_patches(
        engine, shuffled, strip_positions, ranks, rng, progress_between(report, 0, patches_share)
    )
    added = _add_remaining_links(engine, rank_two_links, shuffled)
    lower_bound = math.ceil(dof_to_remove / 2)
    if len(added) == lower_bound or not can_solve_whole:
        return added, lower_bound
    engine = engine_with_links(design, capacity_factor)
    rank_two_links = _most_rank_two_links(engine, shuffled, rng, progress_between(report, patches_share, 1))
    driver.make_moves(engine, rank_two_links)
    added = _add_remaining_links(engine, rank_two_links, shuffled)
    return added, len(added)


def _strip_positions(sheet: Sheet, sites: Ints) -> Ints:
    """Number the tiles along horizontal strips that run back and forth across the sheet.

    Return, for each of the `sites` (possible links), the higher number of its two tiles.
    """
    x, y = sheet.centres.T
    strip_count = max(round(np.ptp(y) / STRIP_HEIGHT), 1)
    height_share = (y - y.min()) / (np.ptp(y) + 1e-6)  # below 1, so that the last row starts no strip
    strip = (height_share * strip_count).astype(int)
    back_and_forth = np.where(strip % 2, -x, x)
    tile_order = np.lexsort((y, back_and_forth, strip))
    strip_positions: Ints = np.argsort(tile_order)[sheet.site_tiles[sites]].max(axis=1)
    return strip_positions


def _ranks_by_position(
    engine: LinkEngine, sites: Ints, strip_positions: Ints, report: ProgressCallback
) -> Ints:
    """Return, for each position p from 0, the rank once all `sites` at positions up to p are linked.

    `strip_positions` gives each site's position along a path over the sheet. The links stay made.
    """
    in_turn = np.argsort(strip_positions, kind="stable")
    before = int(engine.count.rank)
    ranks = np.concatenate([[before], driver.make_moves(engine, sites[in_turn], report)])
    every_position = np.arange(strip_positions.max(initial=0) + 1)
    return ranks[np.searchsorted(strip_positions[in_turn], every_position, side="right")]


def _add_by_patches(
    engine: LinkEngine,
    sites: Ints,
    strip_positions: Ints,
    ranks: Ints,
    rng: np.random.Generator,
    report: ProgressCallback,
) -> Ints:
    """Go over the sheet in patches, making in each the most links that each remove two DOF; return them all.

    A patch is a range of `strip_positions`, the positions of the `sites` along a path over the tiles. `ranks`
    gives the rank with every site linked up to each position. A patch whose border makes it waste a link is
    widened and tried again. The first patch has an odd number of tiles and the others an even one, so that
    the DOF to remove always come in pairs.
    """
    added = [sites[:0]]
    last = len(ranks) - 1
    done = 0
    wasted = 0
    while done < last:
        for further in WIDENINGS:
            end = done + PATCH_TILES + further
            if last - end < PATCH_TILES // 2:  # a sliver at the end could not be widened
                end = last
            share = progress_between(report, done / last, end / last)
            rank_two_links = _most_rank_two_links(
                engine, sites[(strip_positions > done) & (strip_positions <= end)], rng, share
            )
            waste = int(ranks[end] - engine.count.rank) // 2 - len(rank_two_links)
            if waste <= wasted or end == last:
                break
        driver.make_moves(engine, rank_two_links)
        added.append(rank_two_links)
        done = end
        wasted = waste
    return np.concatenate(added)


def _add_remaining_links(engine: LinkEngine, rank_two_links: Ints, sites: Ints) -> Ints:
    """Link all the `sites` in turn, and return `rank_two_links` followed by those that raised the rank.

    `rank_two_links` are links that the engine has made already, and that removed two DOF each.
    """
    return np.concatenate([rank_two_links, sites[link_in_turn(engine, sites)]])


def _most_rank_two_links(
    engine: LinkEngine, sites: Ints, rng: np.random.Generator, report: ProgressCallback
) -> Ints:
    """Return a largest set of the sites that each remove two DOF when all are linked, by matroid parity.

    The links are not made on the engine. `kernels/parity.py` describes the algorithm.
    """
    sites = sites[driver.gains_of(engine, sites) == 2].astype(np.int32)
    column_of = np.full(len(engine.rows.unknowns), ABSENT, np.int32)
    no_pairs = np.zeros((0, 2, 0), np.int64)
    width = parity.fill_equation_pairs(engine, sites, column_of, no_pairs)
    pairs = np.zeros((len(sites), 2, width), np.int64)
    parity.fill_equation_pairs(engine, sites, column_of, pairs)

    weights = rng.integers(1, PRIME, len(sites))
    matrix = np.zeros((width, width), np.int64)
    scratch = np.zeros((2, width), np.int64)
    is_inverted = np.zeros(width, bool)
    is_needed = np.zeros(len(sites), bool)
    parity.add_pairs(matrix, pairs, weights)
    for start in range(0, width, ROWS_BETWEEN_REPORTS):
        report(start / (width + len(sites)))
        stop = min(start + ROWS_BETWEEN_REPORTS, width)
        parity.invert_rows(matrix, start, stop, is_inverted, scratch)
    matrix[~is_inverted] = 0
    matrix[:, ~is_inverted] = 0
    for start in range(0, len(sites), ROWS_BETWEEN_REPORTS):
        report((width + start) / (width + len(sites)))
        chunk = slice(start, start + ROWS_BETWEEN_REPORTS)
        parity.drop_pairs(matrix, pairs[chunk], weights[chunk], is_needed[chunk], scratch)
    needed: Ints = sites[is_needed]
    return needed
