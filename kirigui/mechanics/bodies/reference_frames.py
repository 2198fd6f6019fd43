"""Changes of reference frame, which rotate and translate a pose of the tiles as a whole."""

import numpy as np

from kirigui.model.arrays import Pose, as_complex, as_pairs
from kirigui.model.designs.design import Design
from kirigui.rigidity.links.solid_clusters import solid_clusters


def dominant_cluster_tile(design: Design) -> int | None:
    """Return a tile of the cluster that has over half of the tiles, or None if no cluster does.

    Only solid clusters count: sets of tiles that their own links hold rigid.
    """
    sizes = np.bincount(solid_clusters(design))
    return int(sizes.argmax()) if 2 * sizes.max() > sizes.sum() else None


def relative_to_tile(tile: int, design: Design, pose: Pose) -> Pose:
    """Return the pose in the frame of this tile, so that the tile lies as in the closed sheet."""
    x, y, angle = pose[tile].tolist()
    return _rigid_transform(pose, complex(x, y), -angle, complex(*design.sheet.centres[tile]))


def align_with_closed(design: Design, pose: Pose) -> Pose:
    """Return the tiles' pose rotated and translated as a whole to best match the closed sheet.

    If a solid cluster (a set of tiles that its own links hold rigid) has over half of the tiles, it is put
    back exactly. Otherwise the clusters' centres are fitted to their closed positions by least squares (a
    Procrustes fit).
    """
    if (tile := dominant_cluster_tile(design)) is not None:
        return relative_to_tile(tile, design, pose)
    closed = as_complex(design.sheet.centres)
    moved = as_complex(pose)
    clusters = solid_clusters(design)
    cluster_arms = np.zeros(len(pose), complex)
    np.add.at(cluster_arms, clusters, (closed - closed.mean()) / np.bincount(clusters)[clusters])
    turn = np.angle(np.vdot(moved - moved.mean(), cluster_arms[clusters]))
    return _rigid_transform(pose, moved.mean(), turn, closed.mean())


def _rigid_transform(pose: Pose, pivot: complex, turn: float, destination: complex) -> Pose:
    """Return the pose rotated by `turn` about `pivot`, and translated to put the pivot at `destination`."""
    centres = destination + (as_complex(pose) - pivot) * np.exp(1j * turn)
    return np.column_stack([as_pairs(centres), pose[:, 2] + turn])
