"""An origami design's crease pattern as SVG, and its folded sheet as FOLD and OBJ."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from kirigui.files.disk import write_text
from kirigui.files.exporters.plain_svg import Stroke, write_plain_svg
from kirigui.model.arrays import Floats, Ints
from kirigui.model.designs.design import Design
from kirigui.model.methods.miura import UNFOLDED, Fold, Folded, mesh_of
from kirigui.model.version import VERSION

FOLD_SPEC = 1.2
UNTITLED = "Miura-ori"
LINE_WIDTH = 0.2  # mm
MARGIN = 2  # mm
# By FOLD's letter for each kind of edge. A diagonal may bend either way, so it is unassigned.
SVG_KINDS = {
    "M": ("mountains", "#ff0000"),
    "V": ("valleys", "#0000ff"),
    "U": ("diagonals", "#ff00ff"),
    "B": ("border", "#000000"),
}


def _edges(design: Design) -> dict[str, Ints]:
    mesh = mesh_of(*design.sheet.size)
    return {"M": mesh.mountains, "V": mesh.valleys, "U": mesh.diagonals[~design.is_made], "B": mesh.border}


def _faces(design: Design) -> list[list[int]]:
    """Quad by quad: whole if it is fixed, and otherwise as two triangles."""
    mesh = mesh_of(*design.sheet.size)
    faces: list[list[int]] = []
    for is_fixed, quad, halves in zip(
        design.is_made, mesh.quads.tolist(), mesh.triangles.tolist(), strict=True
    ):
        faces += [quad] if is_fixed else halves
    return faces


def _points(folded: Folded, fold: Fold) -> Floats:
    """In mm, from 0 upwards on each axis."""
    points = fold.vertices(*folded.design.sheet.size).reshape(-1, 3) * folded.edge_mm
    return np.asarray(points - points.min(axis=0)).round(9)


def write_crease_pattern(folded: Folded, path: Path) -> None:
    points = _points(folded, UNFOLDED)[:, :2]
    extent = points.max(axis=0)
    on_page = points * (1, -1) + (0, extent[1]) + MARGIN
    strokes = [Stroke(*SVG_KINDS[letter], on_page[ends]) for letter, ends in _edges(folded.design).items()]
    description = f"Edges of {folded.edge_mm:g} mm. Red: mountain. Blue: valley. Magenta: free to bend."
    write_plain_svg(
        path, extent + 2 * MARGIN, folded.design.title or UNTITLED, description, strokes, LINE_WIDTH
    )


def _fold_angles(fold: Fold, edges: dict[str, Ints]) -> list[float]:
    """In degrees: negative for a mountain, and 0 for what is not folded."""
    between_rows, between_columns = fold.crease_degrees
    signs = {"M": -1, "V": 1}
    angles = []
    for letter, ends in edges.items():
        is_along_a_row = ends[:, 1] - ends[:, 0] == 1
        degrees = signs.get(letter, 0) * np.where(is_along_a_row, between_rows, between_columns)
        angles += degrees.round(9).tolist()
    return angles


def write_fold(folded: Folded, path: Path) -> None:
    design = folded.design
    edges = _edges(design)
    assignment = [letter for letter, ends in edges.items() for _ in ends]
    surface = ["manifold", "orientable", "nonSelfTouching", "nonSelfIntersecting"]
    crease_pattern = {
        "frame_title": "Crease pattern",
        "frame_parent": 0,
        "frame_inherit": True,
        "frame_classes": ["creasePattern"],
        "frame_attributes": ["2D", *surface],
        "vertices_coords": _points(folded, UNFOLDED)[:, :2].tolist(),
    }
    record: dict[str, Any] = {
        "file_spec": FOLD_SPEC,
        "file_creator": f"kirigui {VERSION}",
        "file_title": design.title or UNTITLED,
        "file_classes": ["singleModel"],
        "frame_title": "Folded sheet",
        "frame_classes": ["foldedForm"],
        "frame_attributes": ["3D", *surface],
        "frame_unit": "mm",
        "vertices_coords": _points(folded, folded.fold).tolist(),
        "edges_vertices": np.vstack(list(edges.values())).tolist(),
        "edges_assignment": assignment,
        "edges_foldAngle": _fold_angles(folded.fold, edges),
        "faces_vertices": _faces(design),
        "file_frames": [crease_pattern],
    }
    lines = [f'  "{key}": {json.dumps(value)}' for key, value in record.items()]
    write_text(path, "{\n" + ",\n".join(lines) + "\n}\n")


def write_folded_obj(folded: Folded, path: Path) -> None:
    points = _points(folded, folded.fold)
    lines = [f"v {x:.12g} {y:.12g} {z:.12g}" for x, y, z in points.tolist()]
    lines += ["f " + " ".join(str(vertex + 1) for vertex in face) for face in _faces(folded.design)]
    write_text(path, "\n".join(lines) + "\n")
