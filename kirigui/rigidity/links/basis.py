"""A basis of a design's link equations, which an edit amends rather than finds again."""

from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from kirigui.model.arrays import Bools, Ints, mask_of
from kirigui.model.designs.design import Design
from kirigui.model.progress import ProgressCallback
from kirigui.rigidity.core.driver import FLEX_SEED, with_enough_capacity
from kirigui.rigidity.jit.memory import Records, records
from kirigui.rigidity.links.engine import linked_engine, sites_of
from kirigui.rigidity.links.kernels import flexes as forwards
from kirigui.rigidity.links.kernels import stresses as backwards
from kirigui.rigidity.links.kernels.elimination import SHIFT, Tape
from kirigui.rigidity.links.kernels.elimination_log import VECTOR, Lanes

MOTIONS = 2
MOST_EDITED_LINKS = 12
MOST_SHIFTS_PER_TILE = 12  # in amendments, each of which lengthens every later pass
MOST_AMENDMENTS = 100  # however short, each is a call


class Amendment(NamedTuple):
    """An independent equation that came after the tape."""

    equation: int
    shifts: Records


@dataclass(frozen=True, eq=False)
class Basis:
    """Independent equations that imply all of the design's: the tape's that are kept, then amendments."""

    design: Design
    tape: Tape
    is_kept: Bools  # by equation
    amendments: tuple[Amendment, ...] = ()
    seed: int = FLEX_SEED + 1  # a new one for each edit, as shifts are made of earlier random motions

    @property
    def rank(self) -> int:
        return int(np.count_nonzero(self.is_kept)) + len(self.amendments)

    @property
    def is_worn(self) -> bool:
        """Whether its amendments have made it slow."""
        shifts = sum(len(amendment.shifts) for amendment in self.amendments)
        most_shifts = MOST_SHIFTS_PER_TILE * self.design.sheet.tile_count
        return shifts > most_shifts or len(self.amendments) > MOST_AMENDMENTS

    def implied(self) -> Ints:
        """The design's other equations."""
        is_implied = self.design.is_made.repeat(2) & ~self.is_kept
        is_implied[[amendment.equation for amendment in self.amendments]] = False
        return np.flatnonzero(is_implied)

    def motions(self, count: int) -> Lanes:
        """Random ones."""
        lanes = _new_lanes(self.design, count)
        forwards.draw_twists(lanes, self.seed)
        return self.traced(lanes, is_freed=np.zeros_like(self.is_kept))

    def traced(self, lanes: Lanes, is_freed: Bools) -> Lanes:
        """The twists, made into motions that obey all its equations but the freed ones."""
        if not len(lanes.amounts):
            return lanes
        sites = sites_of(self.design.sheet)
        is_loose = np.zeros(len(lanes.parents), bool)
        forwards.trace_motions(
            lanes, sites, self.tape, self.is_kept, is_freed & self.is_kept, self.seed, is_loose
        )
        for equation, shifts in self.amendments:
            if is_freed[equation]:
                forwards.free(lanes, equation, shifts, self.seed)
            else:
                forwards.mend(lanes, sites, equation, shifts)
        return lanes

    def stresses(self, earlier: Ints, removed: Ints, implied: Ints) -> Ints:
        """[equation, 2]: two random self-stresses, from those before some equations went and others came."""
        sites = sites_of(self.design.sheet)
        lanes = _new_lanes(self.design, backwards.STRESSES)
        weights = earlier.copy()
        backwards.start_stresses(lanes, sites, self.tape.merges, removed, implied, -self.seed, weights)
        for equation, shifts in reversed(self.amendments):
            backwards.cancel_load(lanes, sites, equation, shifts, weights)
        backwards.trace_stresses(lanes, sites, self.tape, self.is_kept, weights)
        return weights


@dataclass(frozen=True, eq=False)
class Solution:
    """A basis, with two random motions and self-stresses. It never changes, so a cancel does it no harm."""

    basis: Basis
    motions: Lanes
    stresses: Ints

    def can_follow(self, design: Design) -> bool:
        """Whether amending it is likely to be quicker than starting afresh."""
        own = self.basis.design
        if design.sheet != own.sheet or self.basis.is_worn:
            return False
        return int(np.count_nonzero(design.is_made != own.is_made)) <= MOST_EDITED_LINKS

    def rank_after(self, design: Design) -> int:
        """Of one that it can follow."""
        basis, _ = _edited(self, design)
        return basis.rank

    def twists(self) -> Lanes:
        """The motions, with each tile's own twist."""
        lanes = _copy_of(self.motions)
        forwards.make_absolute(lanes, self.basis.tape.merges)
        return lanes


def solve(design: Design, earlier: Solution | None, report: ProgressCallback) -> Solution:
    if not (earlier and earlier.can_follow(design)):
        basis = _found_afresh(design, report)
        no_weights = np.zeros((2 * design.move_count, backwards.STRESSES), np.int64)
        stresses = basis.stresses(no_weights, np.empty(0, np.int64), basis.implied())
        return Solution(basis, basis.motions(MOTIONS), stresses)
    basis, motions = _edited(earlier, design)
    was_made = earlier.basis.design.is_made
    removed = _equations_of(was_made & ~design.is_made)
    added = _equations_of(design.is_made & ~was_made)
    amended = {amendment.equation for amendment in basis.amendments}
    implied = np.array([equation for equation in added.tolist() if equation not in amended], np.int64)
    if len(implied) or earlier.stresses[removed].any():
        return Solution(basis, motions, basis.stresses(earlier.stresses, removed, implied))
    return Solution(basis, motions, earlier.stresses)


def _edited(earlier: Solution, design: Design) -> tuple[Basis, Lanes]:
    """The basis and the motions."""
    basis = earlier.basis
    motions = _copy_of(earlier.motions)
    was_made = basis.design.is_made
    added = design.is_made & ~was_made
    if (was_made & ~design.is_made).any():
        basis = _with_fewer(basis, design.removing(np.flatnonzero(added)) if added.any() else design, motions)
    if added.any():
        basis = _with_more(basis, design, added, motions)
    return basis, motions


def _found_afresh(design: Design, report: ProgressCallback) -> Basis:
    engine = with_enough_capacity(partial(linked_engine, design, taped=True, report=report))
    count = engine.count
    equations, shifts, merges = engine.tape
    used_shifts = _copied(shifts[: count.shifts])  # to let go of an arena that is mostly empty
    tape = Tape(equations[: count.rank], used_shifts, merges[: count.merges])
    return Basis(design, tape, mask_of(tape.equations["equation"], 2 * design.move_count))


def _with_fewer(old: Basis, design: Design, motions: Lanes) -> Basis:
    """Each equation that is struck out is replaced by one that was implied, or else frees the motions."""
    is_made = design.is_made.repeat(2)
    amendments = tuple(amendment for amendment in old.amendments if is_made[amendment.equation])
    struck = Basis(design, old.tape, old.is_kept & is_made, amendments, old.seed + 1)
    at_rest = _new_lanes(design, old.rank - struck.rank)  # so that what is freed moves few tiles
    spare = replace(old, seed=struck.seed).traced(at_rest, is_freed=~is_made)
    basis = _amended(struck, struck.implied(), spare)
    for lane in range(basis.rank - struck.rank, len(spare.amounts)):
        forwards.mix_in(motions, spare, lane, basis.seed)
    return basis


def _with_more(old: Basis, design: Design, added: Bools, motions: Lanes) -> Basis:
    """It mends the motions too."""
    sites = sites_of(design.sheet)
    unamended = replace(old, design=design, seed=old.seed + 1)
    spare = unamended.motions(forwards.most_gain(motions, sites, np.flatnonzero(added)))
    basis = _amended(unamended, _equations_of(added), spare)
    for equation, shifts in basis.amendments[len(old.amendments) :]:
        forwards.mend(motions, sites, equation, shifts)
    return basis


def _amended(basis: Basis, equations: Ints, spare: Lanes) -> Basis:
    """Add those of the equations that are independent. Each uses up the next spare motion as its shift."""
    sites = sites_of(basis.design.sheet)
    amendments = list(basis.amendments)
    for lane in range(len(spare.amounts)):
        shifts = records(len(spare.parents), SHIFT)
        place, length = forwards.find_broken(spare, sites, equations, lane, shifts)
        if not length:
            break
        amendments.append(Amendment(int(equations[place]), shifts[:length]))
        forwards.mend(spare, sites, *amendments[-1])
        equations = equations[place + 1 :]
    return replace(basis, amendments=tuple(amendments))


def _equations_of(by_site: Bools) -> Ints:
    sites = np.flatnonzero(by_site)
    return np.column_stack([2 * sites, 2 * sites + 1]).ravel()


def _new_lanes(design: Design, count: int) -> Lanes:
    tiles = design.sheet.tile_count
    vectors = records(tiles * count, VECTOR)
    vectors.view(np.int64).fill(0)
    return Lanes(vectors, np.arange(tiles, dtype=np.uint32), np.empty(count, np.int64))


def _copy_of(lanes: Lanes) -> Lanes:
    return Lanes(_copied(lanes.vectors), lanes.parents, np.empty_like(lanes.amounts))


def _copied(table: Records) -> Records:
    """As bytes, since NumPy would go field by field."""
    return table.view(np.uint8).copy().view(table.dtype)
