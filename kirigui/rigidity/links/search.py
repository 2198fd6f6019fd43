"""The fewest links to add. Each link removes at most two motions, so the task is matroid parity.

A *double* is a link that removes two.
"""

import math

import numpy as np

from kirigui.model.arrays import ABSENT, Bools, Ints
from kirigui.model.designs.design import Design
from kirigui.model.progress import ProgressCallback, progress_between
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.core import driver
from kirigui.rigidity.core.kernels.finite_field import PRIME
from kirigui.rigidity.links.engine import link_in_turn, linked_engine
from kirigui.rigidity.links.kernels import parity
from kirigui.rigidity.links.kernels.elimination import LinkEngine

STRIP_HEIGHT = 8
PATCH_TILES = STRIP_HEIGHT**2
WIDENINGS = (0, 10, 28, 54)  # further tiles: even numbers, by which a patch ends at other heights
MOST_MOTIONS = 2100  # for parity on a whole sheet, whose time grows as their cube
ROWS_BETWEEN_REPORTS = 16


def fewest_links(
    design: Design, allowed: Bools, rng: np.random.Generator, report: ProgressCallback
) -> tuple[Ints, int]:
    """Links that remove as many motions as all the allowed ones would, and a lower bound on their number."""
    sites = np.flatnonzero(allowed & ~design.is_made)
    return driver.with_enough_capacity(
        lambda capacity_factor: _search(design, sites, capacity_factor, rng, report)
    )


def _search(
    design: Design, sites: Ints, capacity_factor: int, rng: np.random.Generator, report: ProgressCallback
) -> tuple[Ints, int]:
    """Patch by patch is far quicker, and proved best whenever it wastes no half link."""
    shuffled = rng.permutation(sites)
    arrivals = _arrivals(design.sheet, shuffled)
    engine = linked_engine(design, capacity_factor, report=progress_between(report, 0, 0))
    ranks = _full_ranks(
        linked_engine(design, capacity_factor), shuffled, arrivals, progress_between(report, 0, 0)
    )
    motions = int(ranks[-1] - engine.count.rank)
    can_solve_whole = motions <= MOST_MOTIONS
    patches_share = 0.1 if can_solve_whole else 1
    doubles = _add_by_patches(
        engine, shuffled, arrivals, ranks, rng, progress_between(report, 0, patches_share)
    )
    added = _with_singles(engine, doubles, shuffled)
    lower_bound = math.ceil(motions / 2)
    if len(added) == lower_bound or not can_solve_whole:
        return added, lower_bound
    engine = linked_engine(design, capacity_factor)
    doubles = _most_doubles(engine, shuffled, rng, progress_between(report, patches_share, 1))
    driver.play(engine, doubles)
    added = _with_singles(engine, doubles, shuffled)
    return added, len(added)


def _arrivals(sheet: Sheet, sites: Ints) -> Ints:
    """By site: how many tiles come before its second one, in strips that run back and forth."""
    x, y = sheet.centres.T
    strip_count = max(round(np.ptp(y) / STRIP_HEIGHT), 1)
    height_share = (y - y.min()) / (np.ptp(y) + 1e-6)  # below 1, so that the last row starts no strip
    strip = (height_share * strip_count).astype(int)
    back_and_forth = np.where(strip % 2, -x, x)
    tile_order = np.lexsort((y, back_and_forth, strip))
    arrivals: Ints = np.argsort(tile_order)[sheet.site_tiles[sites]].max(axis=1)
    return arrivals


def _full_ranks(engine: LinkEngine, sites: Ints, arrivals: Ints, report: ProgressCallback) -> Ints:
    """By arrival: the rank with every site up to there linked."""
    in_turn = np.argsort(arrivals, kind="stable")
    before = int(engine.count.rank)
    ranks = np.concatenate([[before], driver.play(engine, sites[in_turn], report)])
    every_arrival = np.arange(arrivals.max(initial=0) + 1)
    return ranks[np.searchsorted(arrivals[in_turn], every_arrival, side="right")]


def _add_by_patches(
    engine: LinkEngine,
    sites: Ints,
    arrivals: Ints,
    ranks: Ints,
    rng: np.random.Generator,
    report: ProgressCallback,
) -> Ints:
    """The most doubles in each patch. One whose border makes it waste a link is widened and tried again.

    The first patch has an odd number of tiles and the others an even one, so that the motions to
    remove always come in pairs.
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
            doubles = _most_doubles(engine, sites[(arrivals > done) & (arrivals <= end)], rng, share)
            waste = int(ranks[end] - engine.count.rank) // 2 - len(doubles)
            if waste <= wasted or end == last:
                break
        driver.play(engine, doubles)
        added.append(doubles)
        done = end
        wasted = waste
    return np.concatenate(added)


def _with_singles(engine: LinkEngine, doubles: Ints, sites: Ints) -> Ints:
    """The doubles, which are made, and then those of the sites that gain what is left."""
    return np.concatenate([doubles, sites[link_in_turn(engine, sites)]])


def _most_doubles(
    engine: LinkEngine, sites: Ints, rng: np.random.Generator, report: ProgressCallback
) -> Ints:
    sites = sites[driver.gains_of(engine, sites) == 2].astype(np.int32)
    column_of = np.full(len(engine.rows.unknowns), ABSENT, np.int32)
    no_pairs = np.zeros((0, 2, 0), np.int64)
    width = parity.read_pairs(engine, sites, column_of, no_pairs)
    pairs = np.zeros((len(sites), 2, width), np.int64)
    parity.read_pairs(engine, sites, column_of, pairs)

    weights = rng.integers(1, PRIME, len(sites))
    matrix = np.zeros((width, width), np.int64)
    scratch = np.zeros((2, width), np.int64)
    is_inverted = np.zeros(width, bool)
    is_needed = np.zeros(len(sites), bool)
    parity.add_pairs(matrix, pairs, weights)
    for start in range(0, width, ROWS_BETWEEN_REPORTS):
        report(start / (width + len(sites)))
        stop = min(start + ROWS_BETWEEN_REPORTS, width)
        parity.invert(matrix, start, stop, is_inverted, scratch)
    matrix[~is_inverted] = 0
    matrix[:, ~is_inverted] = 0
    for start in range(0, len(sites), ROWS_BETWEEN_REPORTS):
        report((width + start) / (width + len(sites)))
        chunk = slice(start, start + ROWS_BETWEEN_REPORTS)
        parity.drop_pairs(matrix, pairs[chunk], weights[chunk], is_needed[chunk], scratch)
    needed: Ints = sites[is_needed]
    return needed
