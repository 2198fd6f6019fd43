import numpy as np
from hypothesis import strategies as st

from kirigui.model.designs.design import Design, usable_propagation
from kirigui.model.options.choices import Method, Propagation
from kirigui.model.sheets.grids import LATTICES, SquareSheet

EVERY_GRID = tuple(LATTICES.values())
seeds = st.integers(0, 2**32)


@st.composite
def sheets(draw, most=4, kinds=EVERY_GRID, masked=True):
    """Drawn from a seed, since hypothesis's own choices favour the tiny and the empty."""
    rng = np.random.default_rng(draw(seeds))
    two_sizes = rng.integers(1, most + 1, (2, 2))
    rows, cols = two_sizes.max(axis=0).tolist()
    chances = rng.random(rows * cols)
    gap_share = rng.choice([0, 0.1, 0.25]) if masked else 0
    gaps = chances < gap_share
    gaps[rng.integers(rows * cols)] = False
    omitted = frozenset(np.flatnonzero(gaps).tolist())
    kind = draw(st.sampled_from(kinds))
    return kind(rows, cols, omitted)


def _scattered(design, seed, densest):
    rng = np.random.default_rng(seed)
    order = rng.permutation(design.move_count)
    count = round(rng.uniform(0, densest) * design.move_count)
    return design.with_moves(order[:count])


@st.composite
def link_designs(draw, most=4, **options):
    sheet = draw(sheets(most, **options))
    return _scattered(Design(sheet), draw(seeds), 0.8)


@st.composite
def cell_designs(draw, most=4, propagations=(Propagation.FULL, Propagation.EXACT), **options):
    sheet = draw(sheets(most, kinds=(SquareSheet,), **options))
    method = draw(st.sampled_from([Method.ANGLE, Method.COORDINATE]))
    propagation = usable_propagation(sheet, draw(st.sampled_from(propagations)))
    return _scattered(Design(sheet, method, propagation), draw(seeds), 0.55)


def designs(most=4):
    return st.one_of(link_designs(most), cell_designs(most))


@st.composite
def origami_designs(draw, most=7, least=1):
    rng = np.random.default_rng(draw(seeds))
    rows, cols = rng.integers(least, most + 1, (2, 2)).max(axis=0).tolist()
    return _scattered(Design(SquareSheet(rows, cols), Method.ORIGAMI), draw(seeds), 0.7)
