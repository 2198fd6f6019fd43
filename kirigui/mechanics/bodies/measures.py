"""Measurements of a moved sheet: hinge angles, size, area ratio and Poisson's ratio."""

from dataclasses import dataclass

import numpy as np

from kirigui.mechanics.bodies.poses import posed_corners
from kirigui.mechanics.bodies.reference_frames import align_with_closed
from kirigui.model.arrays import Floats, Pose
from kirigui.model.designs.design import Design

MIN_STRAIN = 1e-3  # below this strain in width, Poisson's ratio is taken as 0/0


@dataclass(frozen=True)
class PoseMeasures:
    """The largest hinge angle, width, height, area ratio and Poisson's ratio of a sheet in one pose.

    Sizes are those of the bounding box, in tile edge lengths, once the pose is rotated to best match the
    closed sheet. The two ratios are relative to the closed sheet.
    """

    hinge_degrees: float  # the largest hinge angle
    width: float
    height: float
    area_ratio: float  # the bounding box's area over that of the closed sheet's
    poisson: float | None  # −(strain in height) / (strain in width), both from the closed sheet

    def __str__(self) -> str:
        poisson = "–" if self.poisson is None else f"{self.poisson:z.2f}".replace("-", "−")
        size = f"{self.width:.1f} × {self.height:.1f}"
        hinge = f"{self.hinge_degrees:.0f}°"
        return f"hinge {hinge}, {size} edges, area ×{self.area_ratio:.2f}, Poisson’s ratio {poisson}"


def hinge_degrees(design: Design, pose: Pose) -> Floats:
    """Return the unsigned angle, in degrees, between the two tiles of each link in `design.user_moves`.

    That leaves out the links that only hold uncut regions together.
    """
    one, other = pose[design.sheet.site_tiles[design.user_moves], 2].T
    degrees: Floats = np.degrees(np.abs(other - one))
    return degrees


def measure_pose(design: Design, pose: Pose) -> PoseMeasures:
    """Return the largest hinge angle, bounding box, area ratio and Poisson's ratio in a pose of the tiles.

    The two ratios are relative to the closed sheet.
    """
    sheet = design.sheet
    size = np.ptp(posed_corners(sheet, align_with_closed(design, pose)), axis=(0, 1))
    stretches = size / np.ptp(sheet.corners, axis=(0, 1))
    along, across = (stretches - 1).tolist()
    width, height = size.tolist()
    return PoseMeasures(
        hinge_degrees=float(hinge_degrees(design, pose).max(initial=0)),
        width=width,
        height=height,
        area_ratio=float(stretches.prod()),
        poisson=-across / along if abs(along) > MIN_STRAIN else None,
    )
