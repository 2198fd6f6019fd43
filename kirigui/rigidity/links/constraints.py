"""The links of a design as real-valued equations on its tiles' poses."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from kirigui.model.arrays import Bools, Complexes, Floats, Ints, as_complex, as_pairs
from kirigui.model.sheets.sheet import Sheet

PIN_DIRECTIONS = (1, 1j)
END_SIGNS = np.array([1, -1])


@dataclass(frozen=True, eq=False)
class Constraints:
    """Two equations for each link. A bar's second one is empty."""

    tiles: Ints  # [link, end]
    arms: Complexes  # [link, end]: from the tile's centre, in the closed pose
    is_bar: Bools
    lengths: Floats

    @classmethod
    def of(cls, sheet: Sheet, sites: Ints) -> "Constraints":
        ends = as_complex(sheet.site_ends(sheet.corners)[sites])
        is_bar = sheet.is_bar[sites]
        # A pin sits midway between its rounded corners, so that the closed pose has no error.
        middles = ends.mean(axis=1, keepdims=True)
        ends = np.where(is_bar[:, None], ends, middles)
        tiles = sheet.site_tiles[sites]
        arms = ends - as_complex(sheet.centres)[tiles]
        lengths = np.abs(ends[:, 0] - ends[:, 1])
        return cls(tiles, arms, is_bar, lengths)

    def errors(self, pose: Floats) -> Floats:
        _, gaps = self._arms_and_gaps(pose)
        stretches = np.abs(gaps) - self.lengths
        by_link = np.where(self.is_bar, stretches, gaps)
        return as_pairs(by_link).ravel()

    def slopes(self, pose: Floats) -> Floats:
        """[link, equation, 6]: how the errors change with the (x, y, angle) of the link's two tiles."""
        arms, gaps = self._arms_and_gaps(pose)
        along_gap = np.exp(1j * np.angle(gaps))
        bar_directions = np.column_stack([along_gap, np.zeros(len(gaps))])
        directions = np.where(self.is_bar[:, None], bar_directions, PIN_DIRECTIONS)
        forces = directions[:, :, None] * END_SIGNS  # [link, equation, end]
        return slopes_of(arms[:, None], forces).reshape(-1, 2, 6)

    def jacobian(self, pose: Floats) -> sparse.csr_array:
        """The rigidity matrix."""
        return pair_matrix(np.repeat(self.tiles, 2, axis=0), self.slopes(pose), len(pose))

    def _arms_and_gaps(self, pose: Floats) -> tuple[Complexes, Complexes]:
        turns = np.exp(1j * pose[:, 2])
        arms = turns[self.tiles] * self.arms
        ends = as_complex(pose)[self.tiles] + arms
        return arms, ends[:, 0] - ends[:, 1]


def slopes_of(arms: Complexes, forces: Complexes) -> Floats:
    """On a new last axis: how far each force works through its tile's (x, y, angle)."""
    moments = (arms.conj() * forces).imag
    return np.stack([forces.real, forces.imag, moments], axis=-1)


def unknowns_of(pairs: Ints) -> Ints:
    """[pair, 6]: the places of both tiles' (x, y, angle) in a flattened pose."""
    by_end: Ints = 3 * pairs[:, :, None] + np.arange(3)
    return by_end.reshape(-1, 6)


def pair_matrix(pairs: Ints, slopes: Floats, tile_count: int) -> sparse.csr_array:
    """A row for each pair of tiles, with its six slopes."""
    starts = np.arange(0, slopes.size + 1, 6)
    entries = (slopes.ravel(), unknowns_of(pairs).ravel(), starts)
    return sparse.csr_array(entries, shape=(len(pairs), 3 * tile_count))
