"""What a ruler and a protractor would say of a moved sheet."""

from dataclasses import dataclass

import numpy as np

from kirigui.mechanics.bodies.poses import posed_corners
from kirigui.mechanics.bodies.reference_frames import upright
from kirigui.model.arrays import Floats
from kirigui.model.designs.design import Design

LEAST_STRAIN = 1e-3  # Poisson's ratio is 0/0 without it


@dataclass(frozen=True)
class Measures:
    """Of one pose. Lengths are in edges, and are those of the box around the sheet, turned upright."""

    hinge_degrees: float  # the widest
    width: float
    height: float
    area_ratio: float  # of that box, to the closed sheet's
    poisson: float | None  # from the closed sheet: −(strain in height) / (strain in width)

    def __str__(self) -> str:
        poisson = "–" if self.poisson is None else f"{self.poisson:z.2f}".replace("-", "−")
        size = f"{self.width:.1f} × {self.height:.1f}"
        hinge = f"{self.hinge_degrees:.0f}°"
        return f"hinge {hinge}, {size} edges, area ×{self.area_ratio:.2f}, Poisson’s ratio {poisson}"


def hinge_degrees(design: Design, pose: Floats) -> Floats:
    """By link: how far the link's two tiles have turned against each other."""
    one, other = pose[design.sheet.site_tiles[design.user_moves], 2].T
    degrees: Floats = np.degrees(np.abs(other - one))
    return degrees


def measure(design: Design, pose: Floats) -> Measures:
    sheet = design.sheet
    size = np.ptp(posed_corners(sheet, upright(design, pose)), axis=(0, 1))
    stretches = size / np.ptp(sheet.corners, axis=(0, 1))
    along, across = (stretches - 1).tolist()
    width, height = size.tolist()
    return Measures(
        hinge_degrees=float(hinge_degrees(design, pose).max(initial=0)),
        width=width,
        height=height,
        area_ratio=float(stretches.prod()),
        poisson=-across / along if abs(along) > LEAST_STRAIN else None,
    )
