"""This module projects a folded Miura-ori onto the scene, in an axonometric view."""

import math
from functools import cached_property

import numpy as np

from kirigui.gui.drawing.sheet_geometry import SheetGeometry
from kirigui.model.arrays import AnyPose, Floats, Ints
from kirigui.model.methods.miura import Fold, mesh_of
from kirigui.model.options.choices import Method
from kirigui.model.sheets.sheet import Sheet

AZIMUTH = math.radians(18)
MAX_TILT = math.radians(42)  # measured from straight above
CLEARANCE = 0.4  # the tangent of the tilt, as a fraction of that at which some quads are seen edge on
BENDING_MARGIN = 1.06
LIGHT_DIRECTION = np.array([-0.62, -0.3, 0.72])  # points towards the light


def projection_matrix(fold: Fold) -> Floats:
    """Return the 3×2 matrix that takes rows (x, y, z) of a folded Miura-ori to (x, y) in the drawing.

    The view is axonometric. It rises as the sheet folds, so that no face hides another and each can be
    clicked.
    """
    cos, sin = math.cos(AZIMUTH), math.sin(AZIMUTH)
    steepness = fold.height / fold.down * (cos + sin * fold.zigzag / fold.across)
    tilt = min(math.atan(CLEARANCE / steepness), MAX_TILT)
    rightwards = [cos, sin, 0]
    downwards = [sin * math.cos(tilt), -cos * math.cos(tilt), -math.sin(tilt)]
    return np.column_stack([rightwards, downwards])


class QuadGeometry(SheetGeometry):
    """A `QuadGeometry` gives a Miura-ori's quads (faces) in an axonometric view, and their lighting.

    The sheet is partly folded, and either at rest or bent.
    """

    def __init__(self, sheet: Sheet, method: Method, opening: float, pose: AnyPose | None) -> None:
        fold = Fold.opened(opening)
        view = projection_matrix(fold)
        self.mesh = mesh_of(sheet)
        self._points_3d = (fold.vertices(*sheet.size) if pose is None else pose).reshape(-1, 3)
        self.points: Floats = self._points_3d @ view
        polygons = self.points[self.mesh.quads]
        centres = polygons.mean(axis=1)
        axes = np.array([[fold.across, 0, 0], [0, -fold.down, 0]]) @ view
        self.mark_scale = 0.8 * math.sqrt(abs(np.linalg.det(axes)))
        super().__init__(sheet, method, polygons, centres, centres, axes=axes)

    @property
    def extent(self) -> Floats:
        """Return the [vertex, xy] points that the view must contain: the drawn vertices, spread a little.

        The margin lets the sheet bend without moving the view.
        """
        middle = self.points.mean(axis=0)
        return np.asarray(middle + BENDING_MARGIN * (self.points - middle))

    def light_on(self, triangles: Ints) -> Floats:
        """Return the diffuse brightness, from 0 to 1, of triangles given as [triangle, 3] vertex numbers."""
        first, second, third = self._points_3d[triangles].transpose(1, 0, 2)
        normals = np.cross(second - first, third - first)
        facing: Floats = normals @ LIGHT_DIRECTION / np.linalg.norm(normals, axis=1)
        return facing.clip(0, 1)

    @cached_property
    def light(self) -> Floats:
        """Return the diffuse brightness of each flat quad, from 0 to 1."""
        return self.light_on(self.mesh.quads[:, :3])
