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
from kirigui.model.designs.design import Design
from kirigui.model.graphs import component_labels
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.links.constraints import Constraints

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
    factors = _factored(matrix.T @ matrix, -OFF_ROUND * tolerance**2)
    pivots = factors.U.diagonal()
    return int(np.count_nonzero(pivots < 0))


def null_samples(matrix: sparse.csr_array, tolerance: float) -> Floats:
    """Random vectors that the matrix all but annuls, scaled to act like an orthonormal basis."""
    rng = np.random.default_rng(0)
    samples = rng.standard_normal((matrix.shape[1], SAMPLES)) / SAMPLES**0.5
    shift = FILTER_PASSES * tolerance**2  # so that the passes together cut off at the tolerance
    factors = _factored(matrix.T @ matrix, shift)
    for _ in range(FILTER_PASSES):
        samples = shift * factors.solve(samples)
    return np.asarray(samples)


def _closed_matrix(sheet: Sheet, sites: Ints) -> sparse.csr_array:
    return Constraints.of(sheet, sites).jacobian(sheet.closed_pose)


def rounded_dof(design: Design, tolerance: float) -> int:
    return nullity(_closed_matrix(design.sheet, design.moves), tolerance)


def measure_links(design: Design) -> tuple[int, int, Ints, Ints]:
    """The DOF, the DOF at a looser tolerance, and the changes and clusters of LinkFacts."""
    sheet = design.sheet
    tolerance = sheet.tolerance
    matrix = _closed_matrix(sheet, design.moves)
    motions = null_samples(matrix, tolerance)
    every_site = np.arange(design.move_count)
    errors = _closed_matrix(sheet, every_site) @ motions
    changes = _pair_ranks(errors, tolerance)
    if len(design.moves):
        changes[design.moves] = losses(matrix, tolerance)
    dof = nullity(matrix, tolerance)
    loose_dof = nullity(matrix, LOOSEST * tolerance)
    clusters = _clusters(sheet, motions.reshape(-1, 3, SAMPLES))
    return dof, loose_dof, changes, clusters


def losses(matrix: sparse.csr_array, tolerance: float) -> Ints:
    """By link of a rigidity matrix: the DOF that removing it would give back."""
    stresses = null_samples(matrix.T, tolerance)
    return 2 - _pair_ranks(stresses, tolerance)


def _pair_ranks(rows: Floats, tolerance: float) -> Ints:
    ranks: Ints = np.linalg.matrix_rank(rows.reshape(-1, 2, SAMPLES), tol=MARGIN * tolerance)
    return ranks


def _lookalikes(spins: Floats) -> Ints:
    """Pairs of each tile with the few that spin most like it."""
    count = min(LOOKALIKES, len(spins))
    keys = spins[:, :3]  # a few samples tell spins apart, and keep the tree quick
    _, nearest = KDTree(keys).query(keys, k=count)
    tiles = np.repeat(np.arange(len(spins)), count)
    return np.column_stack([tiles, nearest.ravel()])


def _clusters(sheet: Sheet, motions: Floats) -> Ints:
    """Join neighbours, and tiles that spin alike, if they move as one."""
    spins = motions[:, 2]
    centres = as_complex(sheet.centres)[:, None]
    pairs = np.vstack([sheet.site_tiles, _lookalikes(spins)])
    one, other = pairs.T
    velocities = motions[:, 0] + 1j * motions[:, 1]
    apart = centres[other] - centres[one]
    velocity_if_joined = velocities[one] + 1j * spins[one] * apart
    slip = (velocity_if_joined - velocities[other]) / np.abs(apart).clip(min=1)
    slip_size = np.linalg.norm(as_pairs(slip), axis=(1, 2))
    spin_difference = np.linalg.norm(spins[one] - spins[other], axis=1)
    mismatch = np.hypot(slip_size, spin_difference)
    labels = component_labels(len(spins), pairs[mismatch < MARGIN * sheet.tolerance])
    _, lowest = np.unique(labels, return_index=True)
    return lowest[labels]
