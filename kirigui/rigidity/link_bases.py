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
from kirigui.rigidity.kernels.links import SHIFT, Tape
from kirigui.rigidity.kernels.memory import Records, records
from kirigui.rigidity.kernels.tapes import Lanes
from kirigui.rigidity.link_engines import MOTION_SEED, linked_engine, sites_of

MOTIONS = 2
MOST_EDITED_LINKS = 12
MOST_SHIFTS_PER_TILE = 12  # in amendments, each of which lengthens every later pass


class Amendment(NamedTuple):
    """An independent equation that came after the tape."""

    equation: int
    shifts: Records


@dataclass(frozen=True, eq=False)
class Basis:
    """Independent equations that imply all of the design's: those of the tape that are kept, then amendments.

    Nothing in it is ever changed, so work that is cancelled does it no harm.
    """

    design: Design
    tape: Tape
    is_kept: Flags  # by equation
    amendments: tuple[Amendment, ...] = ()
    seed: int = MOTION_SEED + 1  # a new one for each edit, as shifts are made of earlier random motions

    @property
    def rank(self) -> int:
        return int(np.count_nonzero(self.is_kept)) + len(self.amendments)

    def implied(self) -> Ints:
        """The design's other equations."""
        is_implied = _by_equation(self.design.is_made) & ~self.is_kept
        is_implied[[amendment.equation for amendment in self.amendments]] = False
        return np.flatnonzero(is_implied)

    def can_follow(self, design: Design) -> bool:
        """Whether amending it is likely to be quicker than starting afresh."""
        shifts = sum(len(amendment.shifts) for amendment in self.amendments)
        if design.sheet != self.design.sheet or shifts > MOST_SHIFTS_PER_TILE * design.sheet.tile_count:
            return False
        return int(np.count_nonzero(design.is_made != self.design.is_made)) <= MOST_EDITED_LINKS

    def motions(self, count: int) -> Lanes:
        """Random ones."""
        sites = sites_of(self.design.sheet)
        lanes = _new_lanes(self.design, count)
        tapes.trace_motions(lanes, sites, self.tape, self.is_kept, self.seed)
        for equation, shifts in self.amendments:
            tapes.mend(lanes, sites, equation, shifts)
        return lanes

    def stresses(self) -> Ints:
        """[equation, 2]: two random self-stresses. Only the design's own equations are filled in."""
        sites = sites_of(self.design.sheet)
        lanes = _new_lanes(self.design, tapes.STRESSES)
        lanes.vectors.view(np.int64).fill(0)
        weights = np.empty((len(self.is_kept), tapes.STRESSES), np.int64)
        tapes.load_at_random(lanes, sites, self.tape.merges, self.implied(), -self.seed, weights)
        for equation, shifts in reversed(self.amendments):
            tapes.cancel_load(lanes, sites, equation, shifts, weights)
        tapes.trace_stresses(lanes, sites, self.tape, self.is_kept, weights)
        return weights


def basis_and_twists(design: Design, earlier: Basis | None, report: Report) -> tuple[Basis, Lanes]:
    """The first two lanes are random motions."""
    if earlier and earlier.can_follow(design):
        basis, lanes = _amended(earlier, design)
    else:
        basis = _found_afresh(design, report)
        lanes = basis.motions(MOTIONS)
    tapes.make_absolute(lanes, basis.tape.merges)
    return basis, lanes


def _found_afresh(design: Design, report: Report) -> Basis:
    engine = with_enough_room(partial(linked_engine, design, taped=True, report=report))
    count = engine.count
    equations, shifts, merges = engine.tape
    # The shifts are copied, to let go of an arena that is mostly empty.
    used_shifts = shifts[: count.shifts].view(np.uint8).copy().view(SHIFT)
    tape = Tape(equations[: count.rank], used_shifts, merges[: count.merges])
    return Basis(design, tape, mask_of(tape.equations["equation"], 2 * design.move_count))


def _amended(earlier: Basis, design: Design) -> tuple[Basis, Lanes]:
    """Strike out what is gone. Then each equation that a random motion breaks uses that up as its shift."""
    is_made = _by_equation(design.is_made)
    amendments = [amendment for amendment in earlier.amendments if is_made[amendment.equation]]
    basis = Basis(design, earlier.tape, earlier.is_kept & is_made, tuple(amendments), earlier.seed + 1)
    added = int(np.count_nonzero(design.is_made & ~earlier.design.is_made))
    most_broken = 2 * added + earlier.rank - basis.rank
    lanes = basis.motions(MOTIONS + most_broken)
    sites = sites_of(design.sheet)
    unchecked = basis.implied()
    for lane in range(MOTIONS, MOTIONS + most_broken):
        shifts = records(design.sheet.tile_count, SHIFT)
        place, length = tapes.find_broken(lanes, sites, unchecked, lane, shifts)
        if not length:
            break
        amendments.append(Amendment(int(unchecked[place]), shifts[:length]))
        tapes.mend(lanes, sites, *amendments[-1])
        unchecked = unchecked[place + 1 :]
    return replace(basis, amendments=tuple(amendments)), lanes


def _by_equation(by_site: Flags) -> Flags:
    return np.column_stack([by_site, by_site]).ravel()


def _new_lanes(design: Design, count: int) -> Lanes:
    tiles = design.sheet.tile_count
    vectors = records(tiles * count, tapes.VECTOR)
    return Lanes(vectors, np.arange(tiles, dtype=np.uint32), np.empty(count, np.int64))
