"""Which moves an edit may touch, and which of them go together."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from kirigui.model.arrays import Bools, Ints, unique_in_order
from kirigui.model.designs.design import Design
from kirigui.model.designs.edits import Block
from kirigui.model.designs.symmetry import Symmetry
from kirigui.model.methods.registry import DEFINITIONS
from kirigui.model.options.choices import Method
from kirigui.model.sheets.lattice import Lattice
from kirigui.model.sheets.sheet import Sheet


@dataclass(frozen=True)
class Scope:
    """A block, or else the whole sheet, and a symmetry. A move and its images make an *orbit*."""

    block: Block | None = None
    symmetry: Symmetry = Symmetry.NONE

    @property
    def is_symmetric(self) -> bool:
        return self.symmetry is not Symmetry.NONE

    def images(self, design: Design) -> Ints:
        """[move, image], the move itself first. A move on a mirror is listed twice."""
        return _images(design.sheet, design.method, self.symmetry)

    def with_images(self, design: Design, moves: Ints) -> Ints:
        """Each move followed by its images, none of them twice."""
        return unique_in_order(self.images(design)[moves].ravel())

    def tiles_with_images(self, sheet: Sheet, tiles: Ints) -> Ints:
        if not self.is_symmetric:
            return tiles
        lattice = Lattice.of(sheet)
        return np.unique(self.symmetry.images(lattice, lattice.tile_anchors, some=tiles))

    def allowed(self, design: Design) -> Bools:
        """By move: whether it, or an image of it, lies inside the block."""
        if self.block is None:
            return np.ones(design.move_count, bool)
        return np.asarray(self.block.contains_moves(design)[self.images(design)].any(axis=1))

    def orbits(self, design: Design, is_wanted: Bools) -> Ints:
        """[orbit, image]: the allowed orbits with a wanted move. One of those stands in for any other."""
        images = self.images(design)
        is_lowest = images.min(axis=1) == images[:, 0]
        rows = images[is_lowest & self.allowed(design) & is_wanted[images].any(axis=1)]
        stand_ins = np.take_along_axis(rows, is_wanted[rows].argmax(axis=1)[:, None], axis=1)
        return np.where(is_wanted[rows], rows, stand_ins)

    def with_all_images(self, design: Design) -> Design:
        """With the images of its moves."""
        return design.adding(self.with_images(design, design.user_moves))

    def symmetrized(self, design: Design) -> Design:
        """With each orbit made or not, as its lowest move is. That keeps a random design's density."""
        is_made = design.is_made[self.images(design).min(axis=1)]
        return design.removing(np.flatnonzero(~is_made)).adding(np.flatnonzero(is_made))

    def symmetrized_edit(self, before: Design, after: Design) -> Design:
        """An edit of the block made in its images too. Where those overlap, the lowest move decides."""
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


@lru_cache(maxsize=4)
def _images(sheet: Sheet, method: Method, symmetry: Symmetry) -> Ints:
    moves = DEFINITIONS[method].moves
    if symmetry is Symmetry.NONE:
        return np.arange(moves.count(sheet))[:, None]
    lattice = Lattice.of(sheet)
    return symmetry.images(lattice, moves.anchors(lattice))
