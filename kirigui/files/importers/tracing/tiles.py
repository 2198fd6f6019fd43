"""Converting traced faces to the tiles and links of a design, keeping only the corners that matter."""

import math

import numpy as np
import shapely

from kirigui.files.importers.precision import tiling_from_polygons
from kirigui.files.importers.tracing.faces import Faces
from kirigui.files.importers.tracing.length_scales import LengthScales
from kirigui.files.importers.tracing.planar_graph import PlanarGraph, as_linestrings
from kirigui.files.plane_geometry import cross, points_of
from kirigui.model.arrays import Bools, Ints, as_pairs, mask_of
from kirigui.model.designs.design import Design
from kirigui.model.limits import MAX_TILE_CORNERS

EXTRA_DIGITS = 5  # coordinates keep so many digits after the spacing's leading digit


def design_from_faces(faces: Faces, scales: LengthScales) -> tuple[Design, complex]:
    """Return the design with a tile for each face of a drawing and a link for each hinge, and its origin.

    The origin is where the design's (0, 0) lies in the drawing, in mm. A face with a hole or with too many
    corners is split into triangles, which stay one solid piece. A degenerate face is dropped, with its links.
    """
    graph = faces.graph
    points = graph.points
    link_nodes = graph.nearest_nodes(np.array([hinge.point for hinge in faces.hinges], complex))
    joints = np.column_stack([link_nodes, faces.pairs]).tolist()
    linked: list[set[int]] = [set() for _ in faces.rings]
    for node, one, other in joints:
        linked[one].add(node)
        linked[other].add(node)
    is_corner = _corner_nodes(faces, scales) | mask_of(link_nodes, len(points))

    tiles: list[Ints] = []
    regions = []
    corner_at: dict[tuple[int, int], tuple[int, int]] = {}  # by face and node: a tile, and its corner there
    for face, rings in enumerate(faces.rings):
        parts = _face_to_tiles(graph, [ring[is_corner[ring]] for ring in rings], linked[face], scales)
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
    rounded = as_pairs(points - origin).round(EXTRA_DIGITS - math.floor(math.log10(scales.spacing)))
    sheet = tiling_from_polygons(tuple(tuple((x, y) for x, y in rounded[tile].tolist()) for tile in tiles))
    return Design(sheet).with_regions(regions).with_links(links), origin


def _corner_nodes(faces: Faces, scales: LengthScales) -> Bools:
    """Return a mask of the nodes of `faces.graph` that are corners: where tiles meet, or a boundary bends.

    Each boundary is simplified once (Douglas-Peucker, to `scales.drafting_tolerance`), so that the tiles on
    its two sides agree.
    """
    graph = faces.graph
    chains = shapely.line_merge(
        shapely.multilinestrings(as_linestrings(graph.segments[faces.is_boundary_edge]))
    )
    straightened = shapely.simplify(shapely.get_parts(chains), scales.drafting_tolerance)
    return mask_of(graph.nearest_nodes(points_of(straightened)), len(graph.points))


def _face_to_tiles(
    graph: PlanarGraph, rings: list[Ints], linked: set[int], scales: LengthScales
) -> list[Ints]:
    """Return the tiles of one face as arrays of nodes: one polygon, a triangulation, or none if degenerate.

    `rings` has the nodes of its outer boundary and of its holes. It is triangulated if it has holes or too
    many corners. A single polygon loses its collinear nodes, except those that have a link (`linked`).
    """
    outer, *holes = rings
    corners = graph.points[outer]
    before = np.roll(corners, 1)
    chords = np.sign(np.roll(corners, -1) - before)
    bends = np.abs(cross(chords, corners - before))
    # At a junction, a line that ends a little off has bent this one.
    is_flat = bends < scales.snap_distance * np.where(graph.degrees[outer] > 2, 2, 0.01)
    turning = outer[~is_flat | np.array([node in linked for node in outer.tolist()], bool)]
    if len(turning) < 3:
        return []
    if not holes and len(turning) <= MAX_TILE_CORNERS:
        return [turning]
    inner = [as_pairs(graph.points[hole]) for hole in holes if len(hole) > 2]
    polygon = shapely.make_valid(shapely.Polygon(as_pairs(corners), inner), method="structure")
    triangles = shapely.constrained_delaunay_triangles(polygon)
    return list(graph.nearest_nodes(points_of(triangles)).reshape(-1, 4)[:, :3])
