"""The links of a design as real-valued equations on its tiles' poses."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from kirigui.model.arrays import Flags, Floats, Ints, as_complex, as_pairs
from kirigui.model.sheet import Sheet


@dataclass(frozen=True, eq=False)
class Constraints:
    """Two equations for each link. A bar's second one is empty."""

    tiles: Ints  # [link, end]
    arms: Floats  # [link, end]: from the tile's centre, in the closed pose
    is_bar: Flags
    lengths: Floats

    @classmethod
    def of(cls, sheet: Sheet, sites: Ints) -> "Constraints":
        ends = as_complex(sheet.site_ends(sheet.corners)[sites])
        is_bar = sheet.is_bar[sites]
        # A pin sits midway between its rounded corners, so that the closed pose has no error.
        ends = np.where(is_bar[:, None], ends, ends.mean(axis=1, keepdims=True))
        tiles = sheet.site_tiles[sites]
        return cls(tiles, ends - as_complex(sheet.centres)[tiles], is_bar, np.abs(ends[:, 0] - ends[:, 1]))

    def errors(self, pose: Floats) -> Floats:
        gaps = self._arms_and_gaps(pose)[1]
        return as_pairs(np.where(self.is_bar, np.abs(gaps) - self.lengths, gaps)).ravel()

    def slopes(self, pose: Floats) -> Floats:
        """[link, equation, 6]: how the errors change with the (x, y, angle) of the link's two tiles."""
        arms, gaps = self._arms_and_gaps(pose)
        along_bar = np.column_stack([np.exp(1j * np.angle(gaps)), np.zeros(len(gaps))])
        directions = np.where(self.is_bar[:, None], along_bar, [1, 1j])[:, :, None] * [1, -1]
        moments = (arms.conj()[:, None] * directions).imag
        return np.stack([directions.real, directions.imag, moments], axis=-1).reshape(-1, 2, 6)

    @property
    def columns(self) -> Ints:
        """[link, 6]: the places of those six in a flattened pose."""
        return np.asarray((3 * self.tiles[:, :, None] + np.arange(3)).reshape(-1, 6))

    def jacobian(self, pose: Floats) -> sparse.csr_array:
        """The rigidity matrix."""
        values = self.slopes(pose).ravel()
        columns = np.repeat(self.columns, 2, axis=0).ravel()
        starts = np.arange(0, len(values) + 1, 6)
        return sparse.csr_array((values, columns, starts), shape=(len(starts) - 1, pose.size))

    def _arms_and_gaps(self, pose: Floats) -> tuple[Floats, Floats]:
        arms = np.exp(1j * pose[:, 2])[self.tiles] * self.arms
        ends = as_complex(pose)[self.tiles] + arms
        return arms, ends[:, 0] - ends[:, 1]
