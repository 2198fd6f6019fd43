"""A Miura-ori in an axonometric view."""

import math
from functools import cached_property

import numpy as np

from kirigui.gui.drawing.sheet_geometry import Geometry
from kirigui.model.arrays import Floats, Ints
from kirigui.model.methods.miura import Fold, mesh_of
from kirigui.model.options.choices import Method
from kirigui.model.sheets.sheet import Sheet

AZIMUTH = math.radians(18)
LOWEST_TILT = math.radians(42)  # from straight above
CLEARANCE = 0.4  # of the tilt at which some quads would be seen edge on
ROOM_TO_BEND = 1.06
LIGHT = np.array([-0.62, -0.3, 0.72])


def view_of(fold: Fold) -> Floats:
    """[xyz, xy]. The eye rises as the sheet folds, so that no quad hides another and each can be clicked."""
    cos, sin = math.cos(AZIMUTH), math.sin(AZIMUTH)
    steepness = fold.height / fold.down * (cos + sin * fold.zigzag / fold.across)
    tilt = min(math.atan(CLEARANCE / steepness), LOWEST_TILT)
    rightwards = [cos, sin, 0]
    downwards = [sin * math.cos(tilt), -cos * math.cos(tilt), -math.sin(tilt)]
    return np.column_stack([rightwards, downwards])


class QuadGeometry(Geometry):
    """The quads on the canvas, at rest or in a pose of their vertices, and the light on them."""

    def __init__(self, sheet: Sheet, method: Method, opening: float, pose: Floats | None) -> None:
        fold = Fold.opened(opening)
        view = view_of(fold)
        self.mesh = mesh_of(*sheet.size)
        self._in_space = (fold.vertices(*sheet.size) if pose is None else pose).reshape(-1, 3)
        self.points: Floats = self._in_space @ view
        polygons = self.points[self.mesh.quads]
        centres = polygons.mean(axis=1)
        axes = np.array([[fold.across, 0, 0], [0, -fold.down, 0]]) @ view
        self.mark_scale = 0.8 * math.sqrt(abs(np.linalg.det(axes)))
        super().__init__(sheet, method, polygons, centres, centres, axes=axes)

    @property
    def extent(self) -> Floats:
        """With room to bend, so that the view holds still."""
        middle = self.points.mean(axis=0)
        return np.asarray(middle + ROOM_TO_BEND * (self.points - middle))

    def light_on(self, triangles: Ints) -> Floats:
        """From 0 to 1."""
        first, second, third = self._in_space[triangles].transpose(1, 0, 2)
        normals = np.cross(second - first, third - first)
        facing: Floats = normals @ LIGHT / np.linalg.norm(normals, axis=1)
        return facing.clip(0, 1)

    @cached_property
    def light(self) -> Floats:
        """By quad."""
        return self.light_on(self.mesh.quads[:, :3])
