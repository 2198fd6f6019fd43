"""The fewest links to add. Each link removes at most two motions, so the task is matroid parity."""

import math

import numpy as np

from kirigui.model.arrays import ABSENT, Flags, Ints
from kirigui.model.design import Design
from kirigui.model.progress import Report, part_of
from kirigui.rigidity import engines
from kirigui.rigidity.kernels import parity
from kirigui.rigidity.kernels.field import PRIME
from kirigui.rigidity.kernels.links import LinkEngine
from kirigui.rigidity.link_engines import link_in_turn, linked_engine

STRIP_HEIGHT = 8
PATCH_TILES = STRIP_HEIGHT**2
MOST_MOTIONS = 2100  # for parity on a whole sheet, whose time grows as their cube
ROWS_BETWEEN_REPORTS = 16


def fewest_links(
    design: Design, allowed: Flags, rng: np.random.Generator, report: Report
) -> tuple[Ints, int]:
    """Links that remove as many motions as all the allowed ones would, and a lower bound on their number."""
    sites = np.flatnonzero(allowed & ~design.is_made)
    return engines.with_enough_room(lambda roominess: _search(design, sites, roominess, rng, report))


def _search(
    design: Design, sites: Ints, roominess: int, rng: np.random.Generator, report: Report
) -> tuple[Ints, int]:
    """Patch by patch is far quicker, and proved best whenever it wastes no half link."""
    engine = linked_engine(design, roominess)
    fullest = linked_engine(design.adding(sites), roominess, report=part_of(report, 0, 0))
    motions = int(fullest.count.rank) - int(engine.count.rank)
    can_solve_whole = motions <= MOST_MOTIONS
    patches_share = 0.1 if can_solve_whole else 1
    patches = _patches(design, rng.permutation(sites))
    added = _add_links(engine, patches, rng, part_of(report, 0, patches_share))
    lower_bound = math.ceil(motions / 2)
    if len(added) == lower_bound or not can_solve_whole:
        return added, lower_bound
    whole_sheet = rng.permutation(sites)
    engine = linked_engine(design, roominess)
    added = _add_links(engine, [whole_sheet], rng, part_of(report, patches_share, 1))
    return added, len(added)


def _patches(design: Design, sites: Ints) -> list[Ints]:
    """The sites, grouped by the patch that brings in their second tile.

    The first patch has an odd number of tiles and the others an even one, so that the motions to
    remove always come in pairs.
    """
    x, y = design.sheet.centres.T
    strip_count = max(round(np.ptp(y) / STRIP_HEIGHT), 1)
    height_share = (y - y.min()) / (np.ptp(y) + 1e-6)  # below 1, so that the last row starts no strip
    strip = (height_share * strip_count).astype(int)
    back_and_forth = np.where(strip % 2, -x, x)
    tile_order = np.lexsort((y, back_and_forth, strip))
    arrival = np.argsort(tile_order)
    tiles = design.sheet.site_tiles[sites]
    second_arrival = arrival[tiles].max(axis=1)
    patch = (second_arrival - 1) // PATCH_TILES
    order = np.argsort(patch, kind="stable")
    patch_starts = np.flatnonzero(np.diff(patch[order])) + 1
    return np.split(sites[order], patch_starts)


def _add_links(engine: LinkEngine, patches: list[Ints], rng: np.random.Generator, report: Report) -> Ints:
    """In each patch the most links that gain 2; then links that gain what is left."""
    added = []
    for index, sites in enumerate(patches):
        share = part_of(report, index / len(patches), (index + 1) / len(patches))
        gaining_two = sites[engines.gains_of(engine, sites) == 2]
        chosen = _most_independent(engine, gaining_two, rng, share)
        engines.play(engine, chosen)
        added.append(chosen)
    rest = np.concatenate(patches)
    has_gained = link_in_turn(engine, rest)
    return np.concatenate([*added, rest[has_gained]])


def _most_independent(engine: LinkEngine, sites: Ints, rng: np.random.Generator, report: Report) -> Ints:
    sites = sites.astype(np.int32)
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
    return sites[is_needed]
