"""Reading the lines of a DXF file, with its units, blocks, layers and colours resolved."""

import codecs
import io
import logging
import struct
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf import colors, recover, units
from ezdxf.document import Drawing as Document
from ezdxf.enums import InsertUnits
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.math import Matrix44
from ezdxf.path import make_path

from kirigui.files.disk import decode_text, error_context, read_bytes
from kirigui.files.exporters.cutting.label import CutLabel
from kirigui.files.importers.drawings.drawing import (
    FLATTENING_TOLERANCE,
    Drawing,
    Layer,
    Polyline,
    check_point_count,
    decimal_resolution,
)
from kirigui.model.arrays import as_complex
from kirigui.model.errors import InputError
from kirigui.model.limits import MAX_DRAWING_BYTES, MAX_DRAWING_PARTS, MAX_NESTING

BINARY_SIGNATURE = b"AutoCAD Binary DXF"
LINE_ENTITY_TYPES = {"LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE"}
# Special values of the AutoCAD Color Index.
BY_BLOCK = 0
BY_LAYER = 256
FOREGROUND = 7  # black on white, and white on black
RELATIVE_FLATTENING = 1e-5  # of a curve's largest coordinate, or a huge one would have millions of lines
FLATNESS_TOLERANCE = 1e-3  # as a fraction of the drawing's size
UNIT_NOTE = "It names no unit, so millimetres were taken."
# ezdxf raises all of these for malformed tags.
PARSE_ERRORS = (DXFError, ValueError, TypeError, AttributeError, LookupError, ArithmeticError, AssertionError)


def read_dxf(path: Path) -> Drawing:
    """Read a text or binary DXF file as a `Drawing`, with its curves flattened to polylines."""
    data = read_bytes(path, MAX_DRAWING_BYTES)
    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)  # it would log each harmless oddity
    with error_context(path):
        try:
            with np.errstate(all="ignore"):
                return _DxfReader(_load_document(data)).read_drawing(path.stem)
        except InputError:
            raise
        except (*PARSE_ERRORS, struct.error, StopIteration, RecursionError) as error:
            raise InputError(f"it is not a valid DXF file ({str(error).strip()[:100]})") from None


def _load_document(data: bytes) -> Document:
    """Parse the bytes of a DXF file with ezdxf. A text file goes through its tolerant `recover` loader."""
    if data.startswith(BINARY_SIGNATURE):
        return Document.load(binary_tags_loader(data))
    text = decode_text(data).strip()
    if not text:
        raise InputError("the file is empty")
    if "EOF" not in text[-1000:].upper():
        raise InputError("it is cut short, or is no DXF file: it does not end with EOF")
    # Pass on the original bytes where possible, since an older file names its own code page.
    has_other_encoding = b"\0" in data or codecs.BOM_UTF8 in data
    lines = (text.encode() if has_other_encoding else data.strip()).splitlines()
    document, _ = recover.read(io.BytesIO(b"\n".join(map(bytes.rstrip, lines))))
    return document


class _DxfReader:
    """Collects the polylines of a DXF document, expanding its block references.

    Blocks are followed within the file only: an external reference counts as an empty block.
    """

    def __init__(self, document: Any) -> None:
        self._dxf = document
        self._mm_per_unit = 1.0
        self._has_unit = bool(document.header.get("$INSUNITS", 0))
        if self._has_unit:
            self._mm_per_unit = units.conversion_factor(document.units, InsertUnits.Millimeters)
        self._block_sizes: dict[str, tuple[int, int]] = {}
        self._precision = np.inf
        self._z_ranges: list[float] = []
        self._point_count = 0

    def read_drawing(self, name: str) -> Drawing:
        """Return the lines of the model space as a `Drawing` called `name`, in millimetres.

        Raise `InputError` if it is empty, too large or not flat.
        """
        entities = self._dxf.modelspace()
        if self._expanded_size(entities, 0)[0] > MAX_DRAWING_PARTS:
            raise InputError(
                f"it has over {MAX_DRAWING_PARTS:,} entities, counting each insert, which is the limit"
            )
        polylines = tuple(self._collect_polylines(entities, Matrix44.scale(self._mm_per_unit), None))
        label = CutLabel.parse(" ".join(layer.description for layer in self._dxf.layers))
        drawing = Drawing(name, polylines, self._precision, label, () if self._has_unit else (UNIT_NOTE,))
        points = np.concatenate([polyline.points for polyline in polylines])
        if max(self._z_ranges) > FLATNESS_TOLERANCE * np.abs(points - points[0]).max():
            raise InputError(f"the drawing is not flat: a line rises by {max(self._z_ranges):.3g} mm")
        return drawing

    def _expanded_size(self, entities: Iterable[Any], depth: int) -> tuple[int, int]:
        """Return how many entities these ezdxf `entities` expand to, and how deeply their blocks nest.

        `depth` is the number of blocks that enclose them. Nesting past `MAX_NESTING` raises `InputError`, and
        so does a cycle of blocks.
        """
        count = 0
        height = 0
        for entity in entities:
            count += 1
            if entity.dxftype() == "INSERT" and (block := entity.block()) is not None:
                if block.name not in self._block_sizes and depth < MAX_NESTING:
                    self._block_sizes[block.name] = self._expanded_size(block, depth + 1)
                inner_count, inner_height = self._block_sizes.get(block.name, (0, MAX_NESTING))
                if depth + inner_height >= MAX_NESTING:
                    raise InputError(f"its blocks nest more than {MAX_NESTING} deep, which is the limit")
                count += abs(entity.dxf.row_count * entity.dxf.column_count) * (inner_count + 1)
                height = max(height, inner_height + 1)
        return count, height

    def _collect_polylines(
        self, entities: Iterable[Any], matrix: Matrix44, insert_layer: Layer | None
    ) -> Iterator[Polyline]:
        """Yield the entities' polylines, transformed by `matrix`, descending into block references.

        `insert_layer` is the layer of the enclosing INSERT, if there is one.
        """
        for entity in entities:
            kind = entity.dxftype()
            if kind == "INSERT" and (block := entity.block()) is not None:
                layer = self._resolve_layer(entity, insert_layer)
                for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    yield from self._collect_polylines(block, insert.matrix44() @ matrix, layer)
            elif kind in LINE_ENTITY_TYPES and (
                kind != "POLYLINE" or entity.is_2d_polyline or entity.is_3d_polyline
            ):
                yield from self._flatten_entity(entity, matrix, self._resolve_layer(entity, insert_layer))

    def _flatten_entity(self, entity: Any, matrix: Matrix44, layer: Layer) -> Iterator[Polyline]:
        """Yield an ezdxf entity as one polyline on `layer`, transformed by `matrix`, unless it is empty.

        The reader also records the precision of its digits and its extent in z, and counts its points against
        the limit.
        """
        path = make_path(entity, segments=4)
        if not len(path):
            return
        if not path.has_curves:
            written = as_complex(np.array([vertex.xyz for vertex in path.control_vertices()]))
            self._precision = min(self._precision, matrix.ux.magnitude * decimal_resolution(written))
        path = path.transform(matrix)
        points = np.array([vertex.xyz for vertex in path.control_vertices()])
        if path.has_curves and np.isfinite(points).all():
            error = max(FLATTENING_TOLERANCE, RELATIVE_FLATTENING * np.abs(points).max())
            points = np.array([vertex.xyz for vertex in path.flattening(error, segments=2)])
        if path.is_closed:
            points[-1] = points[0]
        self._point_count += len(points)
        check_point_count(self._point_count)
        self._z_ranges.append(float(np.ptp(points[:, 2])))
        yield Polyline(as_complex(points), layer)

    def _resolve_layer(self, entity: Any, insert_layer: Layer | None) -> Layer:
        """Return the effective layer name, colour and visibility of an entity.

        Within a block, layer 0 and the colour "by block" are inherited from `insert_layer`.
        """
        name = insert_layer.name if insert_layer and entity.dxf.layer == "0" else entity.dxf.layer
        record = self._dxf.layers.get(name) if name in self._dxf.layers else None
        is_hidden = record is not None and (record.is_off() or record.is_frozen())
        is_hidden = is_hidden or bool(entity.dxf.invisible) or bool(insert_layer and insert_layer.is_hidden)
        if entity.rgb is not None or entity.dxf.color not in (BY_BLOCK, BY_LAYER):
            colour = _hex_colour(entity.rgb, entity.dxf.color)
        elif entity.dxf.color == BY_BLOCK and insert_layer:
            colour = insert_layer.colour
        else:
            colour = (
                _hex_colour(None, FOREGROUND) if record is None else _hex_colour(record.rgb, record.color)
            )
        return Layer(name, colour, is_hidden=is_hidden)


def _hex_colour(rgb: Iterable[int] | None, index: int) -> str:
    """Return a colour as "#rrggbb", from `rgb` if it is given, and else from an AutoCAD Color Index."""
    if rgb is None:
        rgb = colors.aci2rgb(index) if 0 < index < BY_LAYER and index != FOREGROUND else (0, 0, 0)
    return "#" + bytes(rgb).hex()
