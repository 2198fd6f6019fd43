"""Points of view on a moved sheet. Each turns and shifts a pose of its tiles as a whole."""

import numpy as np

from kirigui.model.arrays import Floats, as_complex, as_pairs
from kirigui.model.designs.design import Design
from kirigui.rigidity.links.solid_clusters import solid_clusters


def main_tile(design: Design) -> int | None:
    """One of the solid cluster that is most of the sheet, if there is such a cluster."""
    sizes = np.bincount(solid_clusters(design))
    return int(sizes.argmax()) if 2 * sizes.max() > sizes.sum() else None


def seen_from(tile: int, design: Design, pose: Floats) -> Floats:
    """With this tile where it was."""
    x, y, angle = pose[tile].tolist()
    return _moved(pose, complex(x, y), -angle, complex(*design.sheet.centres[tile]))


def upright(design: Design, pose: Floats) -> Floats:
    """With the main cluster where it was, or else all the clusters as near to that as can be."""
    if (tile := main_tile(design)) is not None:
        return seen_from(tile, design, pose)
    closed = as_complex(design.sheet.centres)
    moved = as_complex(pose)
    clusters = solid_clusters(design)
    cluster_arms = np.zeros(len(pose), complex)
    np.add.at(cluster_arms, clusters, (closed - closed.mean()) / np.bincount(clusters)[clusters])
    turn = np.angle(np.vdot(moved - moved.mean(), cluster_arms[clusters]))
    return _moved(pose, moved.mean(), turn, closed.mean())


def _moved(pose: Floats, pivot: complex, turn: float, destination: complex) -> Floats:
    centres = destination + (as_complex(pose) - pivot) * np.exp(1j * turn)
    return np.column_stack([as_pairs(centres), pose[:, 2] + turn])
