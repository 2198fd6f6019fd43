"""Linear equations that each tie two bodies together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import sparse

from kirigui.model.arrays import Bools, Complexes, Floats, Ints, as_complex
from kirigui.rigidity.links.constraints import Constraints, pair_matrix, slopes_of

SIDE_SIGNS = np.array([-1, 1])


@dataclass(frozen=True, eq=False)
class Equations:
    """Values, such as a link's error or a contact's gap, and how they change with the pose."""

    bodies: Ints  # [equation, side]
    slopes: Floats  # [equation, 6]: with the (x, y, angle) of one body, and then of the other
    values: Floats

    @classmethod
    def of_gaps(
        cls, pose: Floats, bodies: Ints, points: Complexes, directions: Complexes, values: Floats
    ) -> Self:
        """Each grows as the second body moves away from the first, at a point and in a direction."""
        arms = points[:, None] - as_complex(pose)[bodies]
        slopes = slopes_of(arms, directions[:, None] * SIDE_SIGNS)
        return cls(bodies, slopes.reshape(-1, 6), values)

    @classmethod
    def of_links(cls, pose: Floats, links: Constraints) -> Self:
        return cls(np.repeat(links.tiles, 2, axis=0), links.slopes(pose).reshape(-1, 6), links.errors(pose))

    @classmethod
    def joined(cls, parts: Sequence["Equations"]) -> Self:
        return cls(
            np.concatenate([part.bodies for part in parts]),
            np.concatenate([part.slopes for part in parts]),
            np.concatenate([part.values for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, chosen: Bools) -> "Equations":
        return Equations(self.bodies[chosen], self.slopes[chosen], self.values[chosen])

    def valued(self, values: Floats | float) -> Self:
        return replace(self, values=np.broadcast_to(values, len(self)))

    def times(self, weight: float) -> Self:
        return replace(self, slopes=weight * self.slopes, values=weight * self.values)

    def after(self, change: Floats) -> Floats:
        """The values once the pose has changed, to first order."""
        rates = np.einsum("ij,ij->i", self.slopes, change[self.bodies].reshape(-1, 6))
        values: Floats = self.values + rates
        return values

    def matrix(self, body_count: int) -> sparse.csr_array:
        return pair_matrix(self.bodies, self.slopes, body_count)


NO_EQUATIONS = Equations(np.zeros((0, 2), int), np.zeros((0, 6)), np.zeros(0))
