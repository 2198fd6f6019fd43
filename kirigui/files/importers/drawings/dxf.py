"""The lines of a DXF file, through its units, blocks, layers and colours."""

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

from kirigui.files.disk import about, decode, read_bytes
from kirigui.files.exporters.cutting.label import Label
from kirigui.files.importers.drawings.strokes import (
    CURVE_ERROR,
    Drawing,
    Layer,
    Stroke,
    check_point_count,
    last_digit_of,
)
from kirigui.model.arrays import as_complex
from kirigui.model.errors import InputError
from kirigui.model.limits import MAX_DRAWING_BYTES, MAX_DRAWING_PARTS, MAX_NESTING

BINARY = b"AutoCAD Binary DXF"
LINES = {"LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE"}
BY_BLOCK = 0
BY_LAYER = 256
INK = 7  # black on white, and white on black
FINEST_CURVE = 1e-5  # of its own size, so that a huge one is not cut into millions of lines
UNEVEN = 1e-3  # of the drawing's size
UNIT_NOTE = "It names no unit, so millimetres were taken."
# What ezdxf raises for tags that make no sense.
NONSENSE = (DXFError, ValueError, TypeError, AttributeError, LookupError, ArithmeticError, AssertionError)


def read_dxf(path: Path) -> Drawing:
    data = read_bytes(path, MAX_DRAWING_BYTES)
    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)  # it would log each harmless oddity
    with about(path):
        try:
            with np.errstate(all="ignore"):
                return _Reader(_document(data)).drawing(path.stem)
        except InputError:
            raise
        except (*NONSENSE, struct.error, StopIteration, RecursionError) as error:
            raise InputError(f"it is not a valid DXF file ({str(error).strip()[:100]})") from None


def _document(data: bytes) -> Document:
    if data.startswith(BINARY):
        return Document.load(binary_tags_loader(data))
    text = decode(data).strip()
    if not text:
        raise InputError("the file is empty")
    if "EOF" not in text[-1000:].upper():
        raise InputError("it is cut short, or is no DXF file: it does not end with EOF")
    # Its own bytes if they will do, since an older file names its code page itself.
    has_other_encoding = b"\0" in data or codecs.BOM_UTF8 in data
    lines = (text.encode() if has_other_encoding else data.strip()).splitlines()
    document, _ = recover.read(io.BytesIO(b"\n".join(map(bytes.rstrip, lines))))
    return document


class _Reader:
    """Blocks are followed within the file only: an external reference is an empty block."""

    def __init__(self, document: Any) -> None:
        self._document = document
        self._unit = 1.0
        self._has_unit = bool(document.header.get("$INSUNITS", 0))
        if self._has_unit:
            self._unit = units.conversion_factor(document.units, InsertUnits.Millimeters)
        self._sizes: dict[str, tuple[int, int]] = {}
        self._precision = np.inf
        self._heights: list[float] = []
        self._point_count = 0

    def drawing(self, name: str) -> Drawing:
        entities = self._document.modelspace()
        if self._size(entities, 0)[0] > MAX_DRAWING_PARTS:
            raise InputError(
                f"it has over {MAX_DRAWING_PARTS:,} entities, counting each insert, which is the limit"
            )
        strokes = tuple(self._strokes(entities, Matrix44.scale(self._unit), None))
        label = Label.found_in(" ".join(layer.description for layer in self._document.layers))
        drawing = Drawing(name, strokes, self._precision, label, () if self._has_unit else (UNIT_NOTE,))
        points = np.concatenate([stroke.points for stroke in strokes])
        if max(self._heights) > UNEVEN * np.abs(points - points[0]).max():
            raise InputError(f"the drawing is not flat: a line rises by {max(self._heights):.3g} mm")
        return drawing

    def _size(self, entities: Iterable[Any], depth: int) -> tuple[int, int]:
        """How many entities they stand for, and how deeply blocks nest. A circle of blocks is too deep."""
        count = 0
        height = 0
        for entity in entities:
            count += 1
            if entity.dxftype() == "INSERT" and (block := entity.block()) is not None:
                if block.name not in self._sizes and depth < MAX_NESTING:
                    self._sizes[block.name] = self._size(block, depth + 1)
                inner_count, inner_height = self._sizes.get(block.name, (0, MAX_NESTING))
                if depth + inner_height >= MAX_NESTING:
                    raise InputError(f"its blocks nest more than {MAX_NESTING} deep, which is the limit")
                count += abs(entity.dxf.row_count * entity.dxf.column_count) * (inner_count + 1)
                height = max(height, inner_height + 1)
        return count, height

    def _strokes(self, entities: Iterable[Any], matrix: Matrix44, outer: Layer | None) -> Iterator[Stroke]:
        for entity in entities:
            kind = entity.dxftype()
            if kind == "INSERT" and (block := entity.block()) is not None:
                layer = self._layer(entity, outer)
                for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    yield from self._strokes(block, insert.matrix44() @ matrix, layer)
            elif kind in LINES and (kind != "POLYLINE" or entity.is_2d_polyline or entity.is_3d_polyline):
                yield from self._line(entity, matrix, self._layer(entity, outer))

    def _line(self, entity: Any, matrix: Matrix44, layer: Layer) -> Iterator[Stroke]:
        path = make_path(entity, segments=4)
        if not len(path):
            return
        if not path.has_curves:
            written = as_complex(np.array([vertex.xyz for vertex in path.control_vertices()]))
            self._precision = min(self._precision, matrix.ux.magnitude * last_digit_of(written))
        path = path.transform(matrix)
        points = np.array([vertex.xyz for vertex in path.control_vertices()])
        if path.has_curves and np.isfinite(points).all():
            error = max(CURVE_ERROR, FINEST_CURVE * np.abs(points).max())
            points = np.array([vertex.xyz for vertex in path.flattening(error, segments=2)])
        if path.is_closed:
            points[-1] = points[0]
        self._point_count += len(points)
        check_point_count(self._point_count)
        self._heights.append(float(np.ptp(points[:, 2])))
        yield Stroke(as_complex(points), layer)

    def _layer(self, entity: Any, outer: Layer | None) -> Layer:
        """Within a block, layer 0 and the colour "by block" are those of the insert."""
        name = outer.name if outer and entity.dxf.layer == "0" else entity.dxf.layer
        record = self._document.layers.get(name) if name in self._document.layers else None
        is_hidden = record is not None and (record.is_off() or record.is_frozen())
        is_hidden = is_hidden or bool(entity.dxf.invisible) or bool(outer and outer.is_hidden)
        if entity.rgb is not None or entity.dxf.color not in (BY_BLOCK, BY_LAYER):
            colour = _colour(entity.rgb, entity.dxf.color)
        elif entity.dxf.color == BY_BLOCK and outer:
            colour = outer.colour
        else:
            colour = _colour(None, INK) if record is None else _colour(record.rgb, record.color)
        return Layer(name, colour, is_hidden=is_hidden)


def _colour(rgb: Iterable[int] | None, index: int) -> str:
    if rgb is None:
        rgb = colors.aci2rgb(index) if 0 < index < BY_LAYER and index != INK else (0, 0, 0)
    return "#" + bytes(rgb).hex()
