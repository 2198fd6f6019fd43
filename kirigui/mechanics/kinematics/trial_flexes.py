"""First-order motions out of the closed sheet, from which to look for real ones."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from kirigui.mechanics.bodies.equations import NO_EQUATIONS, Equations
from kirigui.mechanics.bodies.slits import slits_of
from kirigui.mechanics.kinematics.linkage import Linkage
from kirigui.model.arrays import Bools, Floats, as_pairs

SPIN = 0.2  # of a random wish, against spreading by the sheet's own size
UNEVEN = 0.7  # the spread of the logarithms of the gaps that an uneven wish asks for


class Wishes:
    """Each is the least motion that opens some ends of the slits, or is most like spreading out."""

    def __init__(self, linkage: Linkage, can_open: Bools | None = None) -> None:
        """`can_open` is by slit and end. Leave it out where it is not known."""
        design = linkage.design
        bodies = linkage.bodies
        slits = slits_of(design.sheet)
        is_loose = bodies.loose_ends(slits, design)
        is_openable = is_loose if can_open is None else is_loose & can_open
        self._linkage = linkage
        self._ends = bodies.gaps(bodies.closed, slits, is_openable)
        shut = bodies.gaps(bodies.closed, slits, is_loose & ~is_openable)
        self._kept = Equations.joined([linkage.link_errors(bodies.closed), shut]).valued(0)
        self._walls = self._ends if linkage.collider else NO_EQUATIONS

    def wide(self) -> Floats:
        """Opens all that can open, evenly."""
        return self._opening(np.ones(len(self._ends))) if len(self._ends) else self._spreading(None, 1)

    def broad(self, rng: np.random.Generator) -> Floats:
        """Opens all that can open, unevenly."""
        widths = rng.lognormal(0, UNEVEN, len(self._ends))
        return self._opening(widths) if len(widths) else self._spreading(rng, 1)

    def narrow(self, rng: np.random.Generator) -> Iterator[Floats]:
        """Without end: each opens one slit and as little else as it can, or now and then is random."""
        ends = iter(rng.permutation(len(self._ends)).tolist())
        for number in count(1):
            end = next(ends, None) if number % 4 else None
            if end is None:
                yield self._spreading(rng, rng.choice([0, 1]))
            else:
                yield self._opening((np.arange(len(self._ends)) == end).astype(float))

    def _opening(self, widths: Floats) -> Floats:
        wanted = self._ends.valued(-widths)[widths > 0].times(self._linkage.softness)
        return self._linkage.first_order(self._kept, Equations.joined([self._walls, wanted]))

    def _spreading(self, rng: np.random.Generator | None, spread: float) -> Floats:
        linkage = self._linkage
        centres = linkage.bodies.centres
        wish = np.column_stack([spread * as_pairs(centres - centres.mean()), np.zeros(len(centres))])
        if rng:
            wish += rng.normal(0, SPIN, wish.shape)
        wish[~linkage.is_free] = 0
        kept = self._kept.valued(self._kept.after(wish))
        walls = self._walls.valued(self._walls.after(wish))
        return wish + linkage.first_order(kept, walls)
