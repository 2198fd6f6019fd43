"""Rigidity up to a tolerance, for rounded coordinates and for moved poses.

A singular value of the rigidity matrix A counts as zero if it is below the tolerance τ. By Sylvester's law of
inertia there are as many of those as there are negative pivots in a symmetric factorisation of AᵀA − τ²I,
which stays sparse. So no dense singular value decomposition is needed.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from scipy.spatial import KDTree

from kirigui.model.arrays import Flexes, Floats, Ints, as_complex, as_pairs
from kirigui.model.designs.design import Design
from kirigui.model.graphs import component_labels
from kirigui.model.sheets.sheet import Sheet
from kirigui.rigidity.links.constraints import LinkConstraints

SAMPLES = 24  # random vectors that stand in for a basis of a null space
FILTER_PASSES = 8  # of inverse iteration
MARGIN = 3  # a sampled quantity is zero below this many tolerances
LOOSEST_FACTOR = 10  # the range of the DOF runs up to this many tolerances
SIMILAR_TILES = 4  # how many tiles of like spin each tile is compared with, itself included
SHIFT_NUDGE = 1 + 1e-7  # a round tolerance could cancel a pivot exactly


def _factor_shifted(gram: sparse.csr_array, shift: float) -> Any:
    """Return the sparse LU factors of gram + shift·I, with diagonal pivots, which keep its inertia."""
    shifted = (gram + shift * sparse.eye_array(gram.shape[0])).tocsc()
    return splu(shifted, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})


def nullity(matrix: sparse.csr_array, tolerance: float) -> int:
    """Return the dimension of the matrix's null space, counting singular values below the tolerance as zero.

    It counts the negative pivots of AᵀA − tolerance²·I, by Sylvester's law of inertia.

    >>> matrix = sparse.csr_array([[1.0, 0.0, 0.0], [0.0, 1e-4, 0.0]])
    >>> nullity(matrix, 1e-6), nullity(matrix, 1e-2)
    (1, 2)
    """
    factors = _factor_shifted(matrix.T @ matrix, -SHIFT_NUDGE * tolerance**2)
    pivots = factors.U.diagonal()
    return int(np.count_nonzero(pivots < 0))


def null_samples(matrix: sparse.csr_array, tolerance: float) -> Floats:
    """Return random vectors of the matrix's numerical null space, as [column, SAMPLES].

    Shifted inverse iteration filters them out of Gaussian noise. They are scaled so that, on average, they
    give the same norms as an orthonormal basis of that space would.
    """
    rng = np.random.default_rng(0)
    samples = rng.standard_normal((matrix.shape[1], SAMPLES)) / SAMPLES**0.5
    shift = FILTER_PASSES * tolerance**2  # so that the passes together cut off at the tolerance
    factors = _factor_shifted(matrix.T @ matrix, shift)
    for _ in range(FILTER_PASSES):
        samples = shift * factors.solve(samples)
    return np.asarray(samples)


def _closed_rigidity_matrix(sheet: Sheet, sites: Ints) -> sparse.csr_array:
    """Return the rigidity matrix of the possible links numbered `sites`, before any tile has moved."""
    return LinkConstraints.at_sites(sheet, sites).jacobian(sheet.closed_pose)


def numerical_dof(design: Design, tolerance: float) -> int:
    """Return the DOF before any tile has moved, counting singular values below the tolerance as 0."""
    return nullity(_closed_rigidity_matrix(design.sheet, design.moves), tolerance)


def numerical_rigidity(design: Design) -> tuple[int, int, Ints, Ints]:
    """Return the rigidity of a design with rounded coordinates, at its sheet's tolerance.

    The result is the DOF, the DOF at a looser tolerance, the DOF that adding or removing each possible link
    would remove or give back, and for each tile the lowest-numbered tile of its rigid cluster.
    """
    sheet = design.sheet
    tolerance = sheet.tolerance
    matrix = _closed_rigidity_matrix(sheet, design.moves)
    flexes = null_samples(matrix, tolerance)
    every_site = np.arange(design.move_count)
    residuals = _closed_rigidity_matrix(sheet, every_site) @ flexes
    changes = _pair_ranks(residuals, tolerance)
    if len(design.moves):
        changes[design.moves] = dof_freed_by_removal(matrix, tolerance)
    dof = nullity(matrix, tolerance)
    loose_dof = nullity(matrix, LOOSEST_FACTOR * tolerance)
    clusters = _rigid_clusters(sheet, flexes.reshape(-1, 3, SAMPLES))
    return dof, loose_dof, changes, clusters


def dof_freed_by_removal(matrix: sparse.csr_array, tolerance: float) -> Ints:
    """Return the DOF that removing each link alone would give back, given the rigidity matrix."""
    stresses = null_samples(matrix.T, tolerance)
    return 2 - _pair_ranks(stresses, tolerance)


def _pair_ranks(rows: Floats, tolerance: float) -> Ints:
    """Return the numerical rank, from 0 to 2, of each consecutive pair of `rows`, [2·link, SAMPLES]."""
    ranks: Ints = np.linalg.matrix_rank(rows.reshape(-1, 2, SAMPLES), tol=MARGIN * tolerance)
    return ranks


def _pairs_of_similar_spin(spins: Floats) -> Ints:
    """Return rows of two tiles: each tile with the few whose angular velocities are nearest to its own.

    `spins` holds those velocities in several random flexes, as [tile, flex].
    """
    count = min(SIMILAR_TILES, len(spins))
    keys = spins[:, :3]  # a few samples tell spins apart, and keep the tree quick
    _, nearest = KDTree(keys).query(keys, k=count)
    tiles = np.repeat(np.arange(len(spins)), count)
    return np.column_stack([tiles, nearest.ravel()])


def _rigid_clusters(sheet: Sheet, flexes: Flexes) -> Ints:
    """Return the lowest-numbered tile of each tile's rigid cluster, given random flexes as [tile, 3, flex].

    Neighbours, and tiles of similar angular velocity, are joined if they move as one body within the sheet's
    tolerance.
    """
    spins = flexes[:, 2]
    centres = as_complex(sheet.centres)[:, None]
    pairs = np.vstack([sheet.site_tiles, _pairs_of_similar_spin(spins)])
    one, other = pairs.T
    velocities = flexes[:, 0] + 1j * flexes[:, 1]
    apart = centres[other] - centres[one]
    velocity_if_joined = velocities[one] + 1j * spins[one] * apart
    slip = (velocity_if_joined - velocities[other]) / np.abs(apart).clip(min=1)
    slip_size = np.linalg.norm(as_pairs(slip), axis=(1, 2))
    spin_difference = np.linalg.norm(spins[one] - spins[other], axis=1)
    mismatch = np.hypot(slip_size, spin_difference)
    labels = component_labels(len(spins), pairs[mismatch < MARGIN * sheet.tolerance])
    _, lowest = np.unique(labels, return_index=True)
    return lowest[labels]
