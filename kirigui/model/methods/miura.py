"""The shape of a Miura-ori of equal rhombi with unit edges, as it folds.

Seen from above, with z upwards, row 0 is at the back. The creases between rows zigzag, and are mountains
and valleys by turns. Those between columns lie in upright planes, and change at every vertex.
"""

import math
from dataclasses import dataclass

import numpy as np

from kirigui.model.arrays import Floats, Ints
from kirigui.model.caching import cached_on_instance
from kirigui.model.sheets.sheet import Sheet

SHARP_CORNER = math.radians(60)  # of a quad; the sheet is folded shut when its rows slope this much
STEEPEST = math.radians(54)
FLATTEST = math.radians(8)  # a flat sheet has more first-order motions, so it is never shown


@dataclass(frozen=True)
class Fold:
    """The shape of a Miura-ori at one stage of folding, as four lengths.

    A quad's edges are (across, ±zigzag, 0) along its row, and (0, −down, ±height) along its column.
    """

    across: float
    zigzag: float
    down: float
    height: float

    @classmethod
    def at_slope(cls, slope: float) -> "Fold":
        """Return the Miura-ori's shape when its rows of quads rise at `slope` radians; 0 is unfolded."""
        down = math.cos(slope)
        zigzag = math.cos(SHARP_CORNER) / down
        return cls(math.sqrt(1 - zigzag**2), zigzag, down, math.sin(slope))

    @classmethod
    def opened(cls, opening: float) -> "Fold":
        """Return the Miura-ori's shape at an `opening` from 0 (most folded) to 1 (nearly flat).

        The sheet's length grows about evenly with the opening.
        """
        return cls.at_slope(math.sqrt(STEEPEST**2 + opening * (FLATTEST**2 - STEEPEST**2)))

    @property
    def rate(self) -> "Fold":
        """The derivatives of a Miura-ori's four lengths with respect to its rows' slope in radians."""
        zigzag = self.zigzag * self.height / self.down
        return Fold(-self.zigzag * zigzag / self.across, zigzag, -self.height, self.down)

    @property
    def coupling(self) -> float:
        """The constant c = cos²(slope of the rows) / cos 60° that couples the bending of a Miura-ori's quads.

        The bending rates β around each inner quad (i, j) satisfy
        β(i − 1, j) − β(i + 1, j) + (−1)ʲ c (β(i, j − 1) − β(i, j + 1)) = 0.
        """
        return self.down / self.zigzag

    @property
    def crease_degrees(self) -> tuple[float, float]:
        """The Miura-ori's fold angles in degrees from flat, at creases (between rows, between columns)."""
        sine = math.sin(SHARP_CORNER)
        between_rows = 2 * math.asin(self.height / sine)
        between_columns = 2 * math.asin(self.zigzag * self.height / sine)
        return math.degrees(between_rows), math.degrees(between_columns)

    def vertices(self, rows: int, cols: int) -> Floats:
        """Return the vertices of a Miura-ori of `rows` × `cols` unit rhombi, as [rows + 1, cols + 1, xyz]."""
        row, col = np.indices((rows + 1, cols + 1))
        y = -row * self.down - col % 2 * self.zigzag
        return np.stack([col * self.across, y, row % 2 * self.height], axis=-1)


UNFOLDED = Fold.at_slope(0)


@dataclass(frozen=True, eq=False)
class Mesh:
    """A Miura-ori's quads, mountain and valley creases, and border edges, as vertex indices (row by row)."""

    quads: Ints  # [quad, 4], anticlockwise from above, starting at the back left
    mountains: Ints  # [edge, 2]
    valleys: Ints
    border: Ints

    @property
    def diagonals(self) -> Ints:
        """The two vertex indices of the diagonal about which each quad can bend, as [quad, 2]."""
        return self.quads[:, ::2]

    @property
    def triangles(self) -> Ints:
        """The vertex indices of the two triangles of each quad, as [quad, 2, 3]."""
        return self.quads[:, [[0, 1, 2], [0, 2, 3]]]


@cached_on_instance
def mesh_of(sheet: Sheet) -> Mesh:
    """Return the mesh of the Miura-ori whose quads the sheet's tiles stand for."""
    rows, cols = sheet.size
    numbers = np.arange((rows + 1) * (cols + 1), dtype=np.int32).reshape(rows + 1, cols + 1)
    row, col = np.indices(numbers.shape)
    quads = np.stack([numbers[:-1, :-1], numbers[1:, :-1], numbers[1:, 1:], numbers[:-1, 1:]], axis=-1)
    along_rows = np.stack([numbers[:, :-1], numbers[:, 1:]], axis=-1)
    along_cols = np.stack([numbers[:-1], numbers[1:]], axis=-1)
    edges = np.vstack([along_rows.reshape(-1, 2), along_cols.reshape(-1, 2)])
    is_border = np.append(row[:, :-1] % rows == 0, col[:-1] % cols == 0)
    is_mountain = np.append(row[:, :-1] % 2 == 1, (row + col)[:-1] % 2 == 0)
    mountains = edges[~is_border & is_mountain]
    valleys = edges[~is_border & ~is_mountain]
    return Mesh(quads.reshape(-1, 4), mountains, valleys, edges[is_border])
