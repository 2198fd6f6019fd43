"""The scope of an edit: which moves it may touch, and which of them a symmetry ties together."""

from dataclasses import dataclass

import numpy as np

from kirigui.model.arrays import Bools, Ints, unique_in_order
from kirigui.model.caching import cached_on_instance
from kirigui.model.designs.design import Design
from kirigui.model.designs.edits import Block
from kirigui.model.designs.symmetry import Symmetry
from kirigui.model.methods.registry import DEFINITIONS
from kirigui.model.options.choices import Method
from kirigui.model.sheets.lattice import Lattice
from kirigui.model.sheets.sheet import Sheet


@dataclass(frozen=True)
class Scope:
    """A scope is a block, or the whole sheet if that is None, and a symmetry.

    A move and its images under the symmetry form an *orbit*.
    """

    block: Block | None = None
    symmetry: Symmetry = Symmetry.NONE

    @property
    def is_symmetric(self) -> bool:
        return self.symmetry is not Symmetry.NONE

    def images(self, design: Design) -> Ints:
        """Return each move's orbit as [move, image], the move itself first. One on a mirror is repeated."""
        return _move_images(design.sheet, design.method, self.symmetry)

    def with_images(self, design: Design, moves: Ints) -> Ints:
        """Return the moves, each followed by its images, with none of them twice."""
        return unique_in_order(self.images(design)[moves].ravel())

    def tiles_with_images(self, sheet: Sheet, tiles: Ints) -> Ints:
        """Return the tiles together with their images under the symmetry."""
        if not self.is_symmetric:
            return tiles
        lattice = Lattice.of(sheet)
        return np.unique(self.symmetry.images(lattice, lattice.tile_anchors, some=tiles))

    def allowed(self, design: Design) -> Bools:
        """Return for each move whether it, or an image of it, lies inside the block."""
        if self.block is None:
            return np.ones(design.move_count, bool)
        return np.asarray(self.block.contains_moves(design)[self.images(design)].any(axis=1))

    def orbits(self, design: Design, is_wanted: Bools) -> Ints:
        """Return the allowed orbits that have a wanted move, as [orbit, image].

        An image that is not wanted is replaced by one of its orbit that is.
        """
        images = self.images(design)
        is_lowest = images.min(axis=1) == images[:, 0]
        rows = images[is_lowest & self.allowed(design) & is_wanted[images].any(axis=1)]
        stand_ins = np.take_along_axis(rows, is_wanted[rows].argmax(axis=1)[:, None], axis=1)
        return np.where(is_wanted[rows], rows, stand_ins)

    def with_all_images(self, design: Design) -> Design:
        """Return the design with the images of all its moves added."""
        return design.adding(self.with_images(design, design.user_moves))

    def symmetrized(self, design: Design) -> Design:
        """Return the design with each orbit made or not, as its lowest move is.

        Unlike adding the images, this keeps the density of a random design.
        """
        is_made = design.is_made[self.images(design).min(axis=1)]
        return design.removing(np.flatnonzero(~is_made)).adding(np.flatnonzero(is_made))

    def symmetrized_edit(self, before: Design, after: Design) -> Design:
        """Return the design `after`, with its edit of the block repeated in the block's images.

        Where the images overlap, the lowest move of each orbit decides.
        """
        if not self.is_symmetric:
            return after
        is_touched = before.is_made != after.is_made
        if self.block:
            is_touched |= self.block.contains_moves(after)
        touched = self.images(after)[is_touched]
        _, firsts = np.unique(touched.min(axis=1), return_index=True)
        orbits = touched[firsts]
        is_made = after.is_made[orbits[:, 0]]
        return after.removing(orbits[~is_made].ravel()).adding(orbits[is_made].ravel())


EVERYWHERE = Scope()


@cached_on_instance
def _move_images(sheet: Sheet, method: Method, symmetry: Symmetry) -> Ints:
    """Return the orbit of each of a method's moves, as [move, image]."""
    moves = DEFINITIONS[method].moves
    if symmetry is Symmetry.NONE:
        return np.arange(moves.count(sheet))[:, None]
    lattice = Lattice.of(sheet)
    return symmetry.images(lattice, moves.anchors(lattice))
