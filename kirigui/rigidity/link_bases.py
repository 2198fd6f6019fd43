"""A basis of a design's link equations, which an edit amends rather than finds again."""

from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from kirigui.model.arrays import Flags, Ints, mask_of
from kirigui.model.design import Design
from kirigui.model.progress import Report
from kirigui.rigidity.engines import with_enough_room
from kirigui.rigidity.kernels import tapes
from kirigui.rigidity.kernels.links import Tape
from kirigui.rigidity.kernels.tapes import Lanes
from kirigui.rigidity.link_engines import MOTION_SEED, linked_engine, sites_of

MOTIONS = 2
MOST_EDITED_LINKS = 12
# Each amendment lengthens every later pass, and holds three numbers for each tile.
MOST_AMENDMENTS = 64
MOST_AMENDED_TILES = 20_000_000


class Amendment(NamedTuple):
    """An independent equation that came after the tape."""

    equation: int
    shift: Ints  # [tile, 1, 3]


@dataclass(frozen=True, eq=False)
class Basis:
    """Independent equations that imply all of the design's: the tape's that are kept, then amendments.

    Nothing in it is ever changed, so work that is cancelled leaves it as it was.
    """

    design: Design
    tape: Tape
    is_kept: Flags  # by equation
    amendments: tuple[Amendment, ...] = ()
    seed: int = MOTION_SEED + 1  # a new one for each edit, as shifts are made of earlier random motions

    @property
    def rank(self) -> int:
        return int(np.count_nonzero(self.is_kept)) + len(self.amendments)

    def outside(self) -> Ints:
        """The design's other equations."""
        is_outside = self.design.is_made.repeat(2) & ~self.is_kept
        is_outside[[amendment.equation for amendment in self.amendments]] = False
        return np.flatnonzero(is_outside)

    def can_follow(self, design: Design) -> bool:
        """Whether amending it is likely to be quicker than starting afresh."""
        if design.sheet != self.design.sheet:
            return False
        edited = int(np.count_nonzero(design.is_made != self.design.is_made))
        most = min(MOST_AMENDMENTS, MOST_AMENDED_TILES // design.sheet.tile_count)
        return edited <= MOST_EDITED_LINKS and len(self.amendments) < most

    def motions(self, count: int = MOTIONS) -> Lanes:
        """Random ones."""
        sites = sites_of(self.design.sheet)
        lanes = _new_lanes(self.design, count)
        tapes.trace_motions(lanes, sites, self.tape, self.is_kept, self.seed)
        for equation, shift in self.amendments:
            tapes.mend_motions(lanes, sites, equation, shift)
        return lanes

    def stresses(self) -> Ints:
        """[equation, 2]: two random self-stresses. Only the design's own equations are filled in."""
        sites = sites_of(self.design.sheet)
        lanes = _new_lanes(self.design, tapes.STRESSES)
        lanes.vectors.fill(0)
        weights = np.empty((len(self.is_kept), tapes.STRESSES), np.int64)
        tapes.load_at_random(lanes, sites, self.outside(), -self.seed, weights)
        for equation, shift in reversed(self.amendments):
            tapes.cancel_load(lanes, sites, equation, shift, weights)
        tapes.trace_stresses(lanes, sites, self.tape, self.is_kept, weights)
        return weights


def _new_lanes(design: Design, count: int) -> Lanes:
    tiles = design.sheet.tile_count
    vectors = np.empty((tiles, count, 3), np.int64)
    return Lanes(vectors, np.arange(tiles, dtype=np.uint32), np.empty(count, np.int64))


def basis_and_twists(design: Design, earlier: Basis | None, report: Report) -> tuple[Basis, Ints]:
    """The twists are [tile, lane, 3], and their first two lanes are random motions."""
    if earlier and earlier.can_follow(design):
        return _amended(earlier, design)
    engine = with_enough_room(partial(linked_engine, design, taped=True, report=report))
    count = engine.count
    equations, shifts, merges = engine.tape
    tape = Tape(equations[: count.rank].copy(), shifts[: count.shifts].copy(), merges[: count.merges].copy())
    basis = Basis(design, tape, mask_of(tape.equations["equation"], 2 * design.move_count))
    return basis, basis.motions().vectors


def _amended(earlier: Basis, design: Design) -> tuple[Basis, Ints]:
    """Strike out what is gone. Then an equation that a random motion breaks uses that up as its shift."""
    is_made = design.is_made.repeat(2)
    amendments = [amendment for amendment in earlier.amendments if is_made[amendment.equation]]
    basis = Basis(design, earlier.tape, earlier.is_kept & is_made, tuple(amendments), earlier.seed + 1)
    added = 2 * np.count_nonzero(design.is_made & ~earlier.design.is_made)
    most_broken = int(added) + earlier.rank - basis.rank
    lanes = basis.motions(MOTIONS + most_broken)
    sites = sites_of(design.sheet)
    unchecked = basis.outside()
    for lane in range(MOTIONS, MOTIONS + most_broken):
        shift = np.empty((design.sheet.tile_count, 1, 3), np.int64)
        unchecked = unchecked[tapes.find_broken(lanes, sites, unchecked, lane, shift) :]
        if not len(unchecked):
            break
        amendments.append(Amendment(int(unchecked[0]), shift))
        tapes.mend_motions(lanes, sites, *amendments[-1])
    return replace(basis, amendments=tuple(amendments)), lanes.vectors
