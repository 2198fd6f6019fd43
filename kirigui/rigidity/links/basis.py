"""A basis of a design's link equations, which an edit changes by rank-one updates rather than afresh.

The basis starts as the elimination log of a link engine. Removing a link drops its equations from the log,
and each new independent equation is appended with its correction, as in the product form of the inverse. One
pass over the basis gives random flexes, and one pass backwards gives random self-stresses.
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from kirigui.model.arrays import Bools, Ints, mask_of
from kirigui.model.designs.design import Design
from kirigui.model.progress import ProgressCallback
from kirigui.rigidity.core.driver import FLEX_SEED, with_enough_capacity
from kirigui.rigidity.jit.memory import Records, new_records
from kirigui.rigidity.links.engine import engine_with_links, sites_of
from kirigui.rigidity.links.kernels import flexes as forward_pass
from kirigui.rigidity.links.kernels import stresses as backward_pass
from kirigui.rigidity.links.kernels.elimination import CORRECTION, EliminationLog
from kirigui.rigidity.links.kernels.elimination_log import VECTOR, SampleVectors

FLEX_SAMPLES = 2  # enough to tell the rank of a link's two equations
MOST_EDITED_LINKS = 12  # a larger edit is solved afresh
MOST_CORRECTIONS_PER_TILE = 12  # in all updates together, as each lengthens every later pass
MOST_UPDATES = 100  # however short an update is, it costs a call


class RankOneUpdate(NamedTuple):
    """A `RankOneUpdate` is an independent link equation that an edit appended to a basis.

    Its eta vector, `corrections`, is a motion that gives it the residual −1 and obeys every earlier equation.
    """

    equation: int
    corrections: Records  # a flex that gives it the residual −1, and obeys every earlier equation


@dataclass(frozen=True, eq=False)
class Basis:
    """A `Basis` is a set of independent equations that imply all the link equations of a design.

    It consists of the pivot equations that a Gaussian elimination logged, less those of links removed since,
    followed by those that later edits appended as rank-one updates. Site s has equations 2s and 2s + 1.
    """

    design: Design
    log: EliminationLog
    is_kept: Bools  # by equation: whether it is in the log, and its link has not been removed
    updates: tuple[RankOneUpdate, ...] = ()
    seed: int = FLEX_SEED + 1  # a new one for each edit, as corrections are made of earlier random flexes

    @property
    def rank(self) -> int:
        """The number of equations in the basis, which is the rank of the rigidity matrix."""
        return int(np.count_nonzero(self.is_kept)) + len(self.updates)

    @property
    def needs_rebuild(self) -> bool:
        """Whether so many rank-one updates have piled up that eliminating afresh would be quicker."""
        corrections = sum(len(update.corrections) for update in self.updates)
        most_corrections = MOST_CORRECTIONS_PER_TILE * self.design.sheet.tile_count
        return corrections > most_corrections or len(self.updates) > MOST_UPDATES

    def dependent_equations(self) -> Ints:
        """Return the design's equations that are not in the basis, and that the basis therefore implies."""
        is_implied = self.design.is_made.repeat(2) & ~self.is_kept
        is_implied[[update.equation for update in self.updates]] = False
        return np.flatnonzero(is_implied)

    def random_flexes(self, count: int) -> SampleVectors:
        """Return `count` random infinitesimal motions of the tiles that obey every equation of the basis.

        Each tile's twist is stored relative to that of its parent in the tree of merged rigid clusters.
        """
        samples = _zero_samples(self.design, count)
        forward_pass.draw_twists(samples, self.seed)
        return self.project_to_flexes(samples, is_freed=np.zeros_like(self.is_kept))

    def project_to_flexes(self, samples: SampleVectors, is_freed: Bools) -> SampleVectors:
        """Project sets of tile velocities in place onto the motions that obey the basis, and return them.

        The equations that `is_freed` marks are not obeyed, but violated by random amounts.
        """
        if not len(samples.coefficients):
            return samples
        sites = sites_of(self.design.sheet)
        is_nonrigid = np.zeros(len(samples.parents), bool)
        forward_pass.project_through_log(
            samples, sites, self.log, self.is_kept, is_freed & self.is_kept, self.seed, is_nonrigid
        )
        for equation, corrections in self.updates:
            if is_freed[equation]:
                forward_pass.violate_update(samples, equation, corrections, self.seed)
            else:
                forward_pass.enforce_update(samples, sites, equation, corrections)
        return samples

    def stresses(self, earlier: Ints, removed: Ints, implied: Ints) -> Ints:
        """Return two random self-stresses as weights, [equation, 2], by updating the `earlier` ones.

        The `removed` equations lose their weights, and the newly `implied` ones get random weights. The
        equations of the basis then take the weights that restore equilibrium.
        """
        sites = sites_of(self.design.sheet)
        samples = _zero_samples(self.design, backward_pass.STRESS_SAMPLES)
        weights = earlier.copy()
        backward_pass.start_stresses(samples, sites, self.log.merges, removed, implied, -self.seed, weights)
        for equation, corrections in reversed(self.updates):
            backward_pass.balance_update(samples, sites, equation, corrections, weights)
        backward_pass.balance_through_log(samples, sites, self.log, self.is_kept, weights)
        return weights


@dataclass(frozen=True, eq=False)
class SampledBasis:
    """A maximal independent set of a design's link equations, with two random flexes and self-stresses.

    With those samples, the rank can be updated after a small edit without eliminating afresh. The object is
    immutable, so it stays usable if such an update is cancelled.
    """

    basis: Basis
    flexes: SampleVectors
    stresses: Ints  # [equation, 2]

    def can_update_to(self, design: Design) -> bool:
        """Return whether updating this basis to the design is likely to be quicker than starting afresh."""
        own = self.basis.design
        if design.sheet != own.sheet or self.basis.needs_rebuild:
            return False
        return int(np.count_nonzero(design.is_made != own.is_made)) <= MOST_EDITED_LINKS

    def rank_after(self, design: Design) -> int:
        """Return the rank of an edited design's equations. `can_update_to` must accept the design."""
        basis, _ = _apply_edit(self, design)
        return basis.rank

    def absolute_twists(self) -> SampleVectors:
        """Return a copy of the two random flexes that holds each tile's own twist (u, v, spin).

        The originals hold it relative to the tile's parent in the tree of merged rigid clusters.
        """
        samples = _copy_samples(self.flexes)
        forward_pass.make_absolute(samples, self.basis.log.merges)
        return samples


def sample_basis(design: Design, earlier: SampledBasis | None, report: ProgressCallback) -> SampledBasis:
    """Return a basis of the design's equations, with random flexes and self-stresses.

    If the design differs from that of `earlier` by a few links, that basis is updated rather than rebuilt.
    """
    if not (earlier and earlier.can_update_to(design)):
        basis = _build_basis(design, report)
        no_weights = np.zeros((2 * design.move_count, backward_pass.STRESS_SAMPLES), np.int64)
        stresses = basis.stresses(no_weights, np.empty(0, np.int64), basis.dependent_equations())
        return SampledBasis(basis, basis.random_flexes(FLEX_SAMPLES), stresses)
    basis, flexes = _apply_edit(earlier, design)
    was_made = earlier.basis.design.is_made
    removed = _equations_of(was_made & ~design.is_made)
    added = _equations_of(design.is_made & ~was_made)
    updated = {update.equation for update in basis.updates}
    implied = np.array([equation for equation in added.tolist() if equation not in updated], np.int64)
    if len(implied) or earlier.stresses[removed].any():
        return SampledBasis(basis, flexes, basis.stresses(earlier.stresses, removed, implied))
    return SampledBasis(basis, flexes, earlier.stresses)


def _apply_edit(earlier: SampledBasis, design: Design) -> tuple[Basis, SampleVectors]:
    """Return the earlier basis and a copy of its random flexes, both updated to the edited design."""
    basis = earlier.basis
    flexes = _copy_samples(earlier.flexes)
    was_made = basis.design.is_made
    added = design.is_made & ~was_made
    if (was_made & ~design.is_made).any():
        before_adding = design.removing(np.flatnonzero(added)) if added.any() else design
        basis = _remove_links(basis, before_adding, flexes)
    if added.any():
        basis = _add_links(basis, design, added, flexes)
    return basis, flexes


def _build_basis(design: Design, report: ProgressCallback) -> Basis:
    """Return a fresh basis of the design's link equations, by Gaussian elimination of them all."""
    engine = with_enough_capacity(partial(engine_with_links, design, keeps_log=True, report=report))
    count = engine.count
    equations, corrections, merges = engine.log
    # The copy lets go of an arena that is mostly empty.
    used_corrections = _copy_records(corrections[: count.corrections])
    log = EliminationLog(equations[: count.rank], used_corrections, merges[: count.merges])
    return Basis(design, log, mask_of(log.equations["equation"], 2 * design.move_count))


def _remove_links(old: Basis, design: Design, flexes: SampleVectors) -> Basis:
    """Return the basis of a design that has lost links, and update the random `flexes` in place.

    Each removed equation of the basis is replaced by one that was dependent, or else frees a new flex.
    """
    is_made = design.is_made.repeat(2)
    updates = tuple(update for update in old.updates if is_made[update.equation])
    reduced = Basis(design, old.log, old.is_kept & is_made, updates, old.seed + 1)
    # The samples start at rest, so that each freed flex moves few tiles.
    at_rest = _zero_samples(design, old.rank - reduced.rank)
    new_flexes = replace(old, seed=reduced.seed).project_to_flexes(at_rest, is_freed=~is_made)
    basis = _append_independent(reduced, reduced.dependent_equations(), new_flexes)
    for sample in range(basis.rank - reduced.rank, len(new_flexes.coefficients)):
        forward_pass.add_random_multiple(flexes, new_flexes, sample, basis.seed)
    return basis


def _add_links(old: Basis, design: Design, added: Bools, flexes: SampleVectors) -> Basis:
    """Return the basis of a design with the `added` links, and make `flexes` obey them in place."""
    sites = sites_of(design.sheet)
    without_updates = replace(old, design=design, seed=old.seed + 1)
    new_flexes = without_updates.random_flexes(forward_pass.total_gain(flexes, sites, np.flatnonzero(added)))
    basis = _append_independent(without_updates, _equations_of(added), new_flexes)
    for equation, corrections in basis.updates[len(old.updates) :]:
        forward_pass.enforce_update(flexes, sites, equation, corrections)
    return basis


def _append_independent(basis: Basis, equations: Ints, new_flexes: SampleVectors) -> Basis:
    """Return the basis extended by each of the equations that is independent of it, as a rank-one update.

    `new_flexes` are random motions that obey the basis. Each update uses up the next as its eta vector, and
    they are changed in place.
    """
    sites = sites_of(basis.design.sheet)
    updates = list(basis.updates)
    for sample in range(len(new_flexes.coefficients)):
        corrections = new_records(len(new_flexes.parents), CORRECTION)
        place, length = forward_pass.find_violated(new_flexes, sites, equations, sample, corrections)
        if not length:
            break
        updates.append(RankOneUpdate(int(equations[place]), corrections[:length]))
        forward_pass.enforce_update(new_flexes, sites, *updates[-1])
        equations = equations[place + 1 :]
    return replace(basis, updates=tuple(updates))


def _equations_of(by_site: Bools) -> Ints:
    """Return the equation numbers 2s and 2s + 1 for each site (place for a link) s in a mask, in order."""
    sites = np.flatnonzero(by_site)
    return np.column_stack([2 * sites, 2 * sites + 1]).ravel()


def _zero_samples(design: Design, count: int) -> SampleVectors:
    """Return `count` sets of zero twists or loads, one triple for each tile, with no tiles merged yet."""
    tiles = design.sheet.tile_count
    vectors = new_records(tiles * count, VECTOR)
    vectors.view(np.int64).fill(0)
    return SampleVectors(vectors, np.arange(tiles, dtype=np.uint32), np.empty(count, np.int64))


def _copy_samples(samples: SampleVectors) -> SampleVectors:
    """Return a copy of several sets of tile twists or loads, which shares their tree of merged clusters."""
    return SampleVectors(_copy_records(samples.vectors), samples.parents, np.empty_like(samples.coefficients))


def _copy_records(table: Records) -> Records:
    """Return a copy of a record array. It copies bytes, since NumPy would go field by field."""
    return table.view(np.uint8).copy().view(table.dtype)
