"""Export of poses as OBJ meshes. Each tile is a face, and faces share a vertex only where they are pinned."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from kirigui.files.disk import numbered_files, write_text
from kirigui.mechanics.bodies.poses import PosedDesign, posed_corners
from kirigui.model.arrays import Pose
from kirigui.model.designs.design import Design
from kirigui.model.graphs import component_labels
from kirigui.model.progress import ProgressCallback, ignore_progress


def write_obj(posed: PosedDesign, path: Path) -> None:
    """Write a design in one pose as a flat OBJ mesh, in which corners that are pinned share a vertex."""
    design = posed.design
    sheet = design.sheet
    points = sheet.as_points(posed_corners(sheet, posed.pose))
    is_corner = sheet.is_corner
    first_corners = np.cumsum(sheet.corner_counts) - sheet.corner_counts
    pins = sheet.sites[design.moves[~sheet.is_bar[design.moves]]]
    vertices = component_labels(int(is_corner.sum()), first_corners[pins[:, ::2]] + pins[:, 1::2])
    _, first_seen = np.unique(vertices, return_index=True)
    lines = [f"v {x:z.12g} {y:z.12g} 0" for x, y in points[is_corner][first_seen].round(12).tolist()]
    for face in np.split(vertices + 1, first_corners[1:]):
        lines.append("f " + " ".join(map(str, face.tolist())))
    write_text(path, "\n".join(lines) + "\n")


def write_poses(
    design: Design, poses: Sequence[Pose], folder: Path, report: ProgressCallback = ignore_progress
) -> None:
    """Write the design in each pose as an OBJ mesh in `folder`: pose-0000.obj, pose-0001.obj and so on.

    Files left there from a longer sequence are deleted. `report` gets the fraction that is done.
    """
    with numbered_files(folder, "pose", ".obj", len(poses)) as paths:
        for number, (path, pose) in enumerate(zip(paths, poses, strict=True)):
            report(number / len(poses))
            write_obj(PosedDesign(design, pose), path)
