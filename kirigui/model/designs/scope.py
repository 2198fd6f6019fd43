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
    """Where an edit applies: a rectangle of tiles (`block`, or None for the whole sheet) and a symmetry.

    A move (a link, or a fixed tile or hole) and its images under the symmetry form an *orbit*, and are edited
    together.
    """

    block: Block | None = None
    symmetry: Symmetry = Symmetry.NONE

    @property
    def is_symmetric(self) -> bool:
        """Whether edits are repeated under a mirror or a rotation."""
        return self.symmetry is not Symmetry.NONE

    def images(self, design: Design) -> Ints:
        """Return the index of each possible move's images under the symmetry, as [move, image].

        A move is a link, or a tile or hole to fix. It is its own first image, and is repeated if it lies on a
        mirror line or if an image is missing from the sheet.
        """
        return _move_images(design.sheet, design.method, self.symmetry)

    def with_images(self, design: Design, moves: Ints) -> Ints:
        """Return these move indices, each followed by its images under the symmetry, with none twice."""
        return unique_in_order(self.images(design)[moves].ravel())

    def tiles_with_images(self, sheet: Sheet, tiles: Ints) -> Ints:
        """Return these tile indices together with those of their images under the symmetry."""
        if not self.is_symmetric:
            return tiles
        lattice = Lattice.of(sheet)
        return np.unique(self.symmetry.images(lattice, lattice.tile_anchors, some=tiles))

    def allowed(self, design: Design) -> Bools:
        """Return a mask of the possible moves (links, or tiles and holes to fix) that may be edited.

        They are those in the selected rectangle of tiles, if there is one, and their images under the
        symmetry.
        """
        if self.block is None:
            return np.ones(design.move_count, bool)
        return np.asarray(self.block.contains_moves(design)[self.images(design)].any(axis=1))

    def orbits(self, design: Design, is_wanted: Bools) -> Ints:
        """Return the sets of moves that the symmetry maps onto each other, as [set, image] of move indices.

        `is_wanted` is a mask over all possible moves. A set is listed if it has a wanted move, and reaches
        into the selected rectangle of tiles, if any. Its unwanted moves are replaced by repeats of a wanted
        one.
        """
        images = self.images(design)
        is_lowest = images.min(axis=1) == images[:, 0]
        rows = images[is_lowest & self.allowed(design) & is_wanted[images].any(axis=1)]
        stand_ins = np.take_along_axis(rows, is_wanted[rows].argmax(axis=1)[:, None], axis=1)
        return np.where(is_wanted[rows], rows, stand_ins)

    def with_all_images(self, design: Design) -> Design:
        """Return the design with the symmetry's images of its links, or fixed tiles and holes, added."""
        return design.adding(self.with_images(design, design.user_moves))

    def symmetrized(self, design: Design) -> Design:
        """Return the design made symmetric: of each move and its images, the lowest index decides for all.

        A move is a link, or a fixed tile or hole. Unlike adding the images, this keeps a random design's
        density.
        """
        is_made = design.is_made[self.images(design).min(axis=1)]
        return design.removing(np.flatnonzero(~is_made)).adding(np.flatnonzero(is_made))

    def symmetrized_edit(self, before: Design, after: Design) -> Design:
        """Return the design `after`, with its changes from `before` repeated under the symmetry.

        Every move (a link, or a tile or hole to fix) in the selected rectangle of tiles counts as changed.
        Where changed moves are images of each other, the one with the lowest index decides.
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
    """Return the indices of each move's images under the symmetry, as [move, image], itself first."""
    moves = DEFINITIONS[method].moves
    if symmetry is Symmetry.NONE:
        return np.arange(moves.count(sheet))[:, None]
    lattice = Lattice.of(sheet)
    return symmetry.images(lattice, moves.anchors(lattice))
