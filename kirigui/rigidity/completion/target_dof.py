"""The part of a completion that brings the DOF down to a chosen value."""

import numpy as np

from kirigui.model.arrays import Ints
from kirigui.model.designs.design import Design
from kirigui.model.designs.scope import Scope
from kirigui.model.progress import ProgressCallback
from kirigui.rigidity.solvers import SOLVERS, analyze

MOST_LAST_TRIES = 40


def dofs_by_orbit(design: Design, orbits: Ints) -> Ints:
    """Before the first, and after each."""
    return SOLVERS[design.method].dofs(design, orbits.ravel())[:: orbits.shape[1]]


def down_to(
    design: Design, scope: Scope, orbits: Ints, dof: int, rng: np.random.Generator, report: ProgressCallback
) -> Ints:
    """The fewest of the orbits that reach the DOF. If the last goes past it, a weaker one is looked for."""
    drops = -np.diff(dofs_by_orbit(design, orbits))
    # Equals are shuffled, or else all that is left loose would lie in one corner.
    orbits = orbits[np.lexsort((rng.random(len(orbits)), -drops))]
    dofs = dofs_by_orbit(design, orbits)
    count = int((dofs > dof).sum())
    if not 0 < count <= len(orbits) or dofs[count] == dof:
        return orbits[:count]
    nearly = design.adding(orbits[: count - 1].ravel())
    gains = analyze(nearly, report).gains
    others = rng.permutation(scope.orbits(nearly, ~nearly.is_made))
    others = others[gains[others].any(axis=1)]
    weakest_first = others[np.argsort(gains[others].sum(axis=1), kind="stable")]
    for last in weakest_first[:MOST_LAST_TRIES]:
        report(1)
        if dofs_by_orbit(nearly, last[None])[-1] == dof:
            return np.vstack([orbits[: count - 1], last])
    return orbits[:count]
