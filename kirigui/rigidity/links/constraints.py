"""A design's links as nonlinear equations on a pose, in floating point, and their rigidity matrix."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from kirigui.model.arrays import Bools, Complexes, Floats, Ints, Pose, as_complex, as_pairs
from kirigui.model.sheets.sheet import Sheet

PIN_DIRECTIONS = (1, 1j)  # along x and along y, as complex numbers
END_SIGNS = np.array([1, -1])


@dataclass(frozen=True, eq=False)
class LinkConstraints:
    """`LinkConstraints` hold two equations for each link on the pose, which is every tile's (x, y, angle).

    A pin makes its two ends coincide in x and in y. A bar, which links two corners that lie apart, keeps its
    length, and its second equation is empty.
    """

    tiles: Ints  # [link, end]
    arms: Complexes  # [link, end]: from the tile's centre to the link's end, in the closed pose
    is_bar: Bools
    lengths: Floats  # by link: the distance between its ends, which is 0 for a pin

    @classmethod
    def at_sites(cls, sheet: Sheet, sites: Ints) -> "LinkConstraints":
        """Return the constraints of links at these sites, which are indices of the sheet's possible links."""
        ends = as_complex(sheet.site_ends(sheet.corners)[sites])
        is_bar = sheet.is_bar[sites]
        # A pin sits midway between its rounded corners, so that the closed pose has no error.
        middles = ends.mean(axis=1, keepdims=True)
        ends = np.where(is_bar[:, None], ends, middles)
        tiles = sheet.site_tiles[sites]
        arms = ends - as_complex(sheet.centres)[tiles]
        lengths = np.abs(ends[:, 0] - ends[:, 1])
        return cls(tiles, arms, is_bar, lengths)

    def residuals(self, pose: Pose) -> Floats:
        """Return the residuals of a pose, [tile, (x, y, angle)], as a flat array with two for each link.

        They are a pin's gap in x and y, or the stretch and 0 for a link that is a bar.
        """
        _, gaps = self._arms_and_gaps(pose)
        stretches = np.abs(gaps) - self.lengths
        by_link = np.where(self.is_bar, stretches, gaps)
        return as_pairs(by_link).ravel()

    def jacobian_blocks(self, pose: Pose) -> Floats:
        """Return the Jacobian's nonzero blocks in a pose, as [link, equation, 6].

        The last axis holds the derivatives by the (x, y, angle) of the link's first tile, then of its second.
        """
        arms, gaps = self._arms_and_gaps(pose)
        along_gap = np.exp(1j * np.angle(gaps))
        bar_directions = np.column_stack([along_gap, np.zeros(len(gaps))])
        directions = np.where(self.is_bar[:, None], bar_directions, PIN_DIRECTIONS)
        forces = directions[:, :, None] * END_SIGNS  # [link, equation, end]
        return wrenches_of(arms[:, None], forces).reshape(-1, 2, 6)

    def jacobian(self, pose: Pose) -> sparse.csr_array:
        """Return the sparse rigidity matrix in a pose: two rows per link, three columns per tile."""
        return assemble_jacobian(np.repeat(self.tiles, 2, axis=0), self.jacobian_blocks(pose), len(pose))

    def _arms_and_gaps(self, pose: Pose) -> tuple[Complexes, Complexes]:
        """Return the links' arms and gaps in a pose, [tile, (x, y, angle)], as complex numbers.

        The arms, [link, end], run from each tile's centre to the link's end. A gap is the first end less the
        second.
        """
        turns = np.exp(1j * pose[:, 2])
        arms = turns[self.tiles] * self.arms
        ends = as_complex(pose)[self.tiles] + arms
        return arms, ends[:, 0] - ends[:, 1]


def wrenches_of(arms: Complexes, forces: Complexes) -> Floats:
    """Return the wrench (fx, fy, moment) of each force at the end of its arm, on a new last axis.

    Arms run from a tile's centre, and both are given as x + iy. A wrench is also the derivative of that
    point's travel along the force by its tile's (x, y, angle).
    """
    moments = (arms.conj() * forces).imag
    return np.stack([forces.real, forces.imag, moments], axis=-1)


def pose_indices(pairs: Ints) -> Ints:
    """Return the indices in a flattened pose of both tiles' (x, y, angle) for each pair, as [pair, 6]."""
    by_end: Ints = 3 * pairs[:, :, None] + np.arange(3)
    return by_end.reshape(-1, 6)


def assemble_jacobian(pairs: Ints, jacobian_rows: Floats, tile_count: int) -> sparse.csr_array:
    """Return a sparse Jacobian with a row for each pair of tiles, given each row's six nonzero entries."""
    starts = np.arange(0, jacobian_rows.size + 1, 6)
    entries = (jacobian_rows.ravel(), pose_indices(pairs).ravel(), starts)
    return sparse.csr_array(entries, shape=(len(pairs), 3 * tile_count))
