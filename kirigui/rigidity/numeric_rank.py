"""Rigidity up to a tolerance, for rounded coordinates and for moved poses.

A singular value of the rigidity matrix A counts as zero if it is below the tolerance τ. By
Sylvester's law there are as many of those as negative pivots in AᵀA − τ²I, which stays sparse.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from scipy.spatial import KDTree

from kirigui.model.arrays import Floats, Ints, as_complex, as_pairs
from kirigui.model.design import Design
from kirigui.model.graphs import component_labels
from kirigui.model.sheet import Sheet
from kirigui.rigidity.constraints import Constraints

SAMPLES = 24
FILTER_PASSES = 8
MARGIN = 3  # a sampled quantity is zero below this many tolerances
LOOSEST = 10  # the range of the DOF runs up to this many tolerances
LOOKALIKES = 4
OFF_ROUND = 1 + 1e-7  # a round tolerance could cancel a pivot exactly


def _factored(gram: sparse.csr_array, shift: float) -> Any:
    shifted = (gram + shift * sparse.eye_array(gram.shape[0])).tocsc()
    return splu(shifted, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})


def nullity(matrix: sparse.csr_array, tolerance: float) -> int:
    return int((_factored(matrix.T @ matrix, -OFF_ROUND * tolerance**2).U.diagonal() < 0).sum())


def null_samples(matrix: sparse.csr_array, tolerance: float) -> Floats:
    """Random vectors that the matrix all but annuls, scaled to act like an orthonormal basis."""
    samples = np.random.default_rng(0).standard_normal((matrix.shape[1], SAMPLES)) / SAMPLES**0.5
    shift = FILTER_PASSES * tolerance**2  # so that the passes together cut off at the tolerance
    factors = _factored(matrix.T @ matrix, shift)
    for _ in range(FILTER_PASSES):
        samples = shift * factors.solve(samples)
    return np.asarray(samples)


def rounded_dof(design: Design) -> int:
    sheet = design.sheet
    return nullity(Constraints.of(sheet, design.moves).jacobian(sheet.closed_pose), sheet.tolerance)


def measure_links(design: Design) -> tuple[int, int, Ints, Ints]:
    """The DOF, the DOF at a looser tolerance, and the changes and clusters of LinkFacts."""
    sheet = design.sheet
    pose = sheet.closed_pose
    tolerance = sheet.tolerance
    matrix = Constraints.of(sheet, design.moves).jacobian(pose)
    motions = null_samples(matrix, tolerance)
    changes = _pair_ranks(
        Constraints.of(sheet, np.arange(design.move_count)).jacobian(pose) @ motions, tolerance
    )
    if len(design.moves):
        changes[design.moves] = 2 - _pair_ranks(null_samples(matrix.T, tolerance), tolerance)
    dof, most = (nullity(matrix, at) for at in (tolerance, LOOSEST * tolerance))
    return dof, most, changes, _clusters(sheet, motions.reshape(-1, 3, SAMPLES))


def _pair_ranks(rows: Floats, tolerance: float) -> Ints:
    ranks: Ints = np.linalg.matrix_rank(rows.reshape(-1, 2, SAMPLES), tol=MARGIN * tolerance)
    return ranks


def _clusters(sheet: Sheet, motions: Floats) -> Ints:
    """Join neighbours, and tiles that spin alike, if they move as one."""
    spins = motions[:, 2]
    centres = as_complex(sheet.centres)[:, None]
    alike = KDTree(spins[:, :3]).query(spins[:, :3], k=list(range(1, min(LOOKALIKES, len(spins)) + 1)))[1]
    lookalikes = np.column_stack([np.repeat(np.arange(len(spins)), alike.shape[1]), alike.ravel()])
    pairs = np.vstack([sheet.site_tiles, lookalikes])
    one, other = pairs.T
    velocities = motions[:, 0] + 1j * motions[:, 1]
    apart = centres[other] - centres[one]
    slip = (velocities[one] + 1j * spins[one] * apart - velocities[other]) / np.abs(apart).clip(min=1)
    mismatch = np.hypot(
        np.linalg.norm(as_pairs(slip), axis=(1, 2)), np.linalg.norm(spins[one] - spins[other], axis=1)
    )
    labels = component_labels(len(spins), pairs[mismatch < MARGIN * sheet.tolerance])
    lowest: Ints = np.unique(labels, return_index=True)[1]
    return lowest[labels]
