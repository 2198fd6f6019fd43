"""Chooses the part of a full completion that brings the DOF down to a target."""

import numpy as np

from kirigui.model.arrays import Ints
from kirigui.model.designs.design import Design
from kirigui.model.designs.scope import Scope
from kirigui.model.progress import ProgressCallback
from kirigui.rigidity.solvers import SOLVERS, analyze

MOST_LAST_TRIES = 40  # other orbits that are tried in place of a last one that overshoots


def dofs_by_orbit(design: Design, orbits: Ints) -> Ints:
    """Return the design's DOF, followed by its DOF after each row of `orbits` (symmetric moves) in turn."""
    return SOLVERS[design.method].dofs_after(design, orbits.ravel())[:: orbits.shape[1]]


def orbits_to_reach(
    design: Design, scope: Scope, orbits: Ints, dof: int, rng: np.random.Generator, report: ProgressCallback
) -> Ints:
    """Return few rows of `orbits` that together lower the design's DOF to `dof`, the largest drops first.

    Each row is a move with its symmetric images. If the last one goes below the target, a weaker one is
    sought in its place among all that `scope` allows.
    """
    drops = -np.diff(dofs_by_orbit(design, orbits))
    # Orbits with equal drops are shuffled, or else all that stays floppy would lie in one corner.
    orbits = orbits[np.lexsort((rng.random(len(orbits)), -drops))]
    dofs = dofs_by_orbit(design, orbits)
    count = int((dofs > dof).sum())
    if not 0 < count <= len(orbits) or dofs[count] == dof:
        return orbits[:count]
    before_last = design.adding(orbits[: count - 1].ravel())
    gains = analyze(before_last, report).gains
    others = rng.permutation(scope.orbits(before_last, ~before_last.is_made))
    others = others[gains[others].any(axis=1)]
    weakest_first = others[np.argsort(gains[others].sum(axis=1), kind="stable")]
    for last in weakest_first[:MOST_LAST_TRIES]:
        report(1)
        if dofs_by_orbit(before_last, last[None])[-1] == dof:
            return np.vstack([orbits[: count - 1], last])
    return orbits[:count]
