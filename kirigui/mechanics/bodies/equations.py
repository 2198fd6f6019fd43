"""Linearised equations that each involve two rigid bodies."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import sparse

from kirigui.model.arrays import Bools, Complexes, Flex, Floats, Ints, Pose, as_complex
from kirigui.rigidity.links.constraints import LinkConstraints, assemble_jacobian, wrenches_of

SIDE_SIGNS = np.array([-1, 1])


@dataclass(frozen=True, eq=False)
class Equations:
    """Functions of the pose, such as link errors or contact gaps, linearised at one pose.

    `bodies` is [equation, 2], and `gradients` is [equation, 6], by the (x, y, angle) of each of the two.

    Each equation has a value and a gradient, which is nonzero for only two bodies.
    """

    bodies: Ints  # [equation, side]
    gradients: Floats  # [equation, 6]: by the (x, y, angle) of the first body, and then of the second
    values: Floats  # by equation, at the pose of linearisation

    @classmethod
    def from_gaps(
        cls, pose: Pose, bodies: Ints, points: Complexes, directions: Complexes, values: Floats
    ) -> Self:
        """Return the linearised gaps (signed distances) between pairs of bodies, given as [gap, 2].

        `points`, `directions` and `values` give each gap's position, unit direction and present width. A gap
        grows as the second body moves in that direction, relative to the first.
        """
        arms = points[:, None] - as_complex(pose)[bodies]
        gradients = wrenches_of(arms, directions[:, None] * SIDE_SIGNS)
        return cls(bodies, gradients.reshape(-1, 6), values)

    @classmethod
    def from_links(cls, pose: Pose, links: LinkConstraints) -> Self:
        """Return the links' errors linearised at the pose: the x and y mismatch of each link's two ends."""
        return cls(
            np.repeat(links.tiles, 2, axis=0),
            links.jacobian_blocks(pose).reshape(-1, 6),
            links.residuals(pose),
        )

    @classmethod
    def concatenate(cls, parts: Sequence["Equations"]) -> Self:
        """Return the equations of all the parts, in order."""
        return cls(
            np.concatenate([part.bodies for part in parts]),
            np.concatenate([part.gradients for part in parts]),
            np.concatenate([part.values for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, chosen: Bools) -> "Equations":
        return Equations(self.bodies[chosen], self.gradients[chosen], self.values[chosen])

    def with_values(self, values: Floats | float) -> Self:
        """Return equations with the same gradients and these values."""
        return replace(self, values=np.broadcast_to(values, len(self)))

    def scaled(self, weight: float) -> Self:
        """Return the equations with their values and gradients multiplied by a least-squares weight."""
        return replace(self, gradients=weight * self.gradients, values=weight * self.values)

    def values_after(self, change: Flex) -> Floats:
        """Return the values after this change of pose, to first order."""
        rates = np.einsum("ij,ij->i", self.gradients, change[self.bodies].reshape(-1, 6))
        values: Floats = self.values + rates
        return values

    def jacobian(self, body_count: int) -> sparse.csr_array:
        """Return the sparse Jacobian, with a row for each equation and three columns for each body."""
        return assemble_jacobian(self.bodies, self.gradients, body_count)


NO_EQUATIONS = Equations(np.zeros((0, 2), int), np.zeros((0, 6)), np.zeros(0))
