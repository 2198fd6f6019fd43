"""The links of a design as real-valued equations on its tiles' poses."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from kirigui.model.arrays import Complexes, Flags, Floats, Ints, as_complex, as_pairs
from kirigui.model.sheet import Sheet

PIN_DIRECTIONS = (1, 1j)
END_SIGNS = (1, -1)


@dataclass(frozen=True, eq=False)
class Constraints:
    """Two equations for each link. A bar's second one is empty."""

    tiles: Ints  # [link, end]
    arms: Complexes  # [link, end]: from the tile's centre, in the closed pose
    is_bar: Flags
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
        moments = (arms.conj()[:, None] * forces).imag
        by_end = np.stack([forces.real, forces.imag, moments], axis=-1)
        return by_end.reshape(-1, 2, 6)

    @property
    def columns(self) -> Ints:
        """[link, 6]: the places of those six in a flattened pose."""
        by_end: Ints = 3 * self.tiles[:, :, None] + np.arange(3)
        return by_end.reshape(-1, 6)

    def jacobian(self, pose: Floats) -> sparse.csr_array:
        """The rigidity matrix."""
        values = self.slopes(pose).ravel()
        columns = np.repeat(self.columns, 2, axis=0).ravel()
        starts = np.arange(0, len(values) + 1, 6)
        return sparse.csr_array((values, columns, starts), shape=(len(starts) - 1, pose.size))

    def _arms_and_gaps(self, pose: Floats) -> tuple[Complexes, Complexes]:
        turns = np.exp(1j * pose[:, 2])
        arms = turns[self.tiles] * self.arms
        ends = as_complex(pose)[self.tiles] + arms
        return arms, ends[:, 0] - ends[:, 1]
