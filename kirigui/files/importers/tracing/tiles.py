"""Faces as the tiles of a design, with only the corners that matter."""

import math

import numpy as np
import shapely

from kirigui.files.importers.tracing.faces import Faces
from kirigui.files.importers.tracing.network import Network, shapes_of
from kirigui.files.importers.tracing.scale import Scale
from kirigui.files.plane_geometry import cross, points_of
from kirigui.model.arrays import Bools, Ints, as_pairs, mask_of
from kirigui.model.designs.design import Design
from kirigui.model.limits import MAX_TILE_CORNERS
from kirigui.model.sheets.tiling import Tiling

DIGITS = 5  # below the spacing's first


def design_of(faces: Faces, scale: Scale) -> tuple[Design, complex]:
    """And its origin. A face with a hole or too many corners becomes an uncut region of triangles."""
    network = faces.network
    points = network.points
    link_nodes = network.nodes_at(np.array([hinge.point for hinge in faces.hinges], complex))
    joints = np.column_stack([link_nodes, faces.pairs]).tolist()
    linked: list[set[int]] = [set() for _ in faces.rings]
    for node, one, other in joints:
        linked[one].add(node)
        linked[other].add(node)
    is_corner = _corner_nodes(faces, scale) | mask_of(link_nodes, len(points))

    tiles: list[Ints] = []
    regions = []
    corner_at: dict[tuple[int, int], tuple[int, int]] = {}  # by face and node: a tile, and its corner there
    for face, rings in enumerate(faces.rings):
        parts = _tiles_of(network, [ring[is_corner[ring]] for ring in rings], linked[face], scale)
        if len(parts) > 1:
            regions.append(frozenset(range(len(tiles), len(tiles) + len(parts))))
        for part in parts:
            corner_at |= {(face, node): (len(tiles), corner) for corner, node in enumerate(part.tolist())}
            tiles.append(part)
    ends = [((one, node), (other, node)) for node, one, other in joints]
    links = [
        corner_at[one] + corner_at[other] for one, other in ends if one in corner_at and other in corner_at
    ]

    origin = complex(points[is_corner].real.min(), points[is_corner].imag.min())
    rounded = as_pairs(points - origin).round(DIGITS - math.floor(math.log10(scale.spacing)))
    sheet = Tiling(tuple(tuple((x, y) for x, y in rounded[tile].tolist()) for tile in tiles))
    return Design(sheet).with_regions(regions).with_links(links), origin


def _corner_nodes(faces: Faces, scale: Scale) -> Bools:
    """Where tiles meet, and where the line between two of them bends. Both sides must agree on those."""
    network = faces.network
    chains = shapely.line_merge(shapely.multilinestrings(shapes_of(network.segments[faces.borders])))
    straightened = shapely.simplify(shapely.get_parts(chains), scale.stray)
    return mask_of(network.nodes_at(points_of(straightened)), len(network.points))


def _tiles_of(network: Network, rings: list[Ints], linked: set[int], scale: Scale) -> list[Ints]:
    outer, *holes = rings
    corners = network.points[outer]
    before = np.roll(corners, 1)
    chords = np.sign(np.roll(corners, -1) - before)
    bends = np.abs(cross(chords, corners - before))
    # At a junction, a line that ends a little off has bent this one.
    is_flat = bends < scale.slack * np.where(network.degrees[outer] > 2, 2, 0.01)
    turning = outer[~is_flat | np.array([node in linked for node in outer.tolist()], bool)]
    if len(turning) < 3:
        return []
    if not holes and len(turning) <= MAX_TILE_CORNERS:
        return [turning]
    inner = [as_pairs(network.points[hole]) for hole in holes if len(hole) > 2]
    polygon = shapely.make_valid(shapely.Polygon(as_pairs(corners), inner), method="structure")
    triangles = shapely.constrained_delaunay_triangles(polygon)
    return list(network.nodes_at(points_of(triangles)).reshape(-1, 4)[:, :3])
