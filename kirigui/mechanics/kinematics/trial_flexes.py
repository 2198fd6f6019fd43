"""Trial flexes of the closed sheet, along which to look for real motions."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from kirigui.mechanics.bodies.equations import NO_EQUATIONS, Equations
from kirigui.mechanics.bodies.slits import slits_of
from kirigui.mechanics.kinematics.linkage import Linkage
from kirigui.model.arrays import Bools, Flex, Floats, as_pairs

NOISE = 0.2  # the standard deviation of a random flex, against an expansion by the sheet's own size
GAP_LOG_DEVIATION = 0.7  # the standard deviation of the log widths that an uneven flex asks for


class TrialFlexes:
    """A source of flexes of the closed sheet, to be tried as the first directions of finite motions.

    They respect the links, and any contacts between tiles, to first order.

    Each is the smallest flex that opens some slit ends, or the flex nearest to an expansion or a random
    motion.
    """

    def __init__(self, linkage: Linkage, can_open: Bools | None = None) -> None:
        """Linearise the closed linkage. `can_open` is [slit, end]; with None, any unlinked end may open."""
        design = linkage.design
        bodies = linkage.bodies
        slits = slits_of(design.sheet)
        is_unlinked = bodies.unlinked_ends(slits, design)
        is_openable = is_unlinked if can_open is None else is_unlinked & can_open
        self._linkage = linkage
        self._openable_gaps = bodies.slit_gaps(bodies.closed_pose, slits, is_openable)
        shut = bodies.slit_gaps(bodies.closed_pose, slits, is_unlinked & ~is_openable)
        links = linkage.link_equations(bodies.closed_pose)
        self._equalities = Equations.concatenate([links, shut]).with_values(0)
        self._inequalities = self._openable_gaps if linkage.collision_detector else NO_EQUATIONS

    def open_evenly(self) -> Flex:
        """Return the smallest flex that opens by at least 1 every slit end that can open.

        If no end can, return the flex nearest to a uniform expansion.
        """
        widths = np.ones(len(self._openable_gaps))
        return self._opening_flex(widths) if len(widths) else self._expansion_flex(None, 1)

    def open_unevenly(self, rng: np.random.Generator) -> Flex:
        """Return a flex that opens every slit end that can open, each by a random width."""
        widths = rng.lognormal(0, GAP_LOG_DEVIATION, len(self._openable_gaps))
        return self._opening_flex(widths) if len(widths) else self._expansion_flex(rng, 1)

    def single_slit_flexes(self, rng: np.random.Generator) -> Iterator[Flex]:
        """Yield flexes without end, each of which opens one slit end and as little else as it can.

        Every fourth flex is random instead, and so are all once each end has been tried.
        """
        ends = iter(rng.permutation(len(self._openable_gaps)).tolist())
        for number in count(1):
            end = next(ends, None) if number % 4 else None
            if end is None:
                yield self._expansion_flex(rng, rng.choice([0, 1]))
            else:
                yield self._opening_flex((np.arange(len(self._openable_gaps)) == end).astype(float))

    def _opening_flex(self, widths: Floats) -> Flex:
        """Return the smallest flex that opens slit ends by at least `widths`, as far as it can.

        `widths` has an entry for each slit end that can open.
        """
        wanted = self._openable_gaps.with_values(-widths)[widths > 0].scaled(self._linkage.soft_weight)
        return self._linkage.solve_flex(self._equalities, Equations.concatenate([self._inequalities, wanted]))

    def _expansion_flex(self, rng: np.random.Generator | None, expansion: float) -> Flex:
        """Return the flex nearest to a uniform expansion, among those that the links and contacts allow.

        `expansion` is the strain rate. If `rng` is given, Gaussian noise is added to the expansion first.
        """
        linkage = self._linkage
        centres = linkage.bodies.centres
        flex = np.column_stack([expansion * as_pairs(centres - centres.mean()), np.zeros(len(centres))])
        if rng:
            flex += rng.normal(0, NOISE, flex.shape)
        flex[~linkage.is_free] = 0
        equalities = self._equalities.with_values(self._equalities.values_after(flex))
        inequalities = self._inequalities.with_values(self._inequalities.values_after(flex))
        return flex + linkage.solve_flex(equalities, inequalities)
