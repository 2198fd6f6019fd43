"""The symmetries that edits can keep."""

from enum import StrEnum

import numpy as np

from kirigui.model.arrays import ABSENT, Ints, point_keys, positions_in
from kirigui.model.designs.edits import Block
from kirigui.model.errors import InputError
from kirigui.model.sheets.lattice import AnchorMap, Lattice
from kirigui.model.sheets.sheet import Sheet


class Symmetry(StrEnum):
    """A group of mirrors and rotations about a lattice's middle. Its value is its name in the window."""

    NONE = "no symmetry"
    LEFT_RIGHT = "left–right mirror"
    TOP_BOTTOM = "top–bottom mirror"
    BOTH_MIRRORS = "both mirrors"
    TWO_FOLD = "two-fold rotation"
    FOUR_FOLD = "four-fold rotation"

    @property
    def mirror_axes(self) -> list[int]:
        """The group's mirrors, as a list in which 0 flips left to right and 1 flips top to bottom."""
        axes = {Symmetry.LEFT_RIGHT: [0], Symmetry.TOP_BOTTOM: [1], Symmetry.BOTH_MIRRORS: [0, 1]}
        return axes.get(self, [])

    def why_unavailable(self, sheet: Sheet) -> str | None:
        """Return why the sheet's grid lacks this symmetry, or None. Tiles that are left out are ignored."""
        if self is not Symmetry.NONE:
            try:
                self._generators(Lattice.of(sheet))
            except InputError as error:
                return str(error)
        return None

    def images(self, sheet: Lattice, anchors: Ints, some: Ints | None = None) -> Ints:
        """Return each point's images under the symmetry, as [point, image] of indices into `anchors`.

        `anchors` are the integer points [point, xy] that identify the sheet's tiles or moves, and `some`
        limits the result to the points of those indices. A point is its own first image, and also stands in
        for any image that is not among `anchors`.
        """
        mapped = [anchors if some is None else anchors[some]]
        for mapping in self._generators(sheet):
            mapped += [mapping(each) for each in mapped]
        found = positions_in(point_keys(anchors), point_keys(np.stack(mapped, axis=1)))
        return np.where(found == ABSENT, found[:, :1], found)

    def fundamental_domain(self, sheet: Lattice) -> Block:
        """Return the top left rectangle of tiles whose images cover the sheet once.

        The middle row or column of an odd number may be left uncovered.
        """
        halves_rows = self not in (Symmetry.NONE, Symmetry.LEFT_RIGHT)
        halves_cols = self is Symmetry.FOUR_FOLD or 0 in self.mirror_axes
        rows = sheet.rows // 2 if halves_rows else sheet.rows
        cols = sheet.cols // 2 if halves_cols else sheet.cols
        return Block(0, 0, rows, cols)

    def _generators(self, sheet: Lattice) -> list[AnchorMap]:
        """Return the group's generators, as maps of integer points [point, xy] on the sheet.

        Applying each in turn to all the images so far gives every image once. It raises InputError if the
        sheet's grid lacks the symmetry.
        """
        if self is Symmetry.FOUR_FOLD:
            return [sheet.quarter_turn(), sheet.half_turn()]
        if self is Symmetry.TWO_FOLD:
            return [sheet.half_turn()]
        return [sheet.mirror(axis) for axis in self.mirror_axes]
