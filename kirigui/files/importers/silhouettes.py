"""Reading the shape in an image or an SVG file as a mask of pixels, for use as a sheet's outline."""

import io
import warnings
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageOps

from kirigui.files.disk import error_context, read_bytes
from kirigui.files.importers.drawings.svg import SvgShape, read_shapes
from kirigui.files.plane_geometry import signed_area
from kirigui.model.arrays import Bools, Complexes, Floats, as_pairs
from kirigui.model.errors import InputError
from kirigui.model.limits import MAX_DRAWING_BYTES, MAX_IMAGE_PIXELS
from kirigui.model.sheets.outlines import Silhouette

IMAGE_FORMATS = ("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP")  # none of which runs another program
MASK_SIZE = 2000  # pixels: two for each tile of the largest sheet
MIN_CONTRAST = 0.1  # in lightness from 0 to 1; with less, an image has one tone
DARK_BORDER_FRACTION = 0.9  # with more of its border dark, an image has a dark background


def read_image(path: Path) -> Silhouette:
    """Return the foreground of a raster image as a mask, shrunk to at most `MASK_SIZE` pixels a side.

    The foreground is the dark pixels, or the light ones if the border is dark, or the opaque ones if there is
    one tone.
    """
    data = read_bytes(path, MAX_DRAWING_BYTES)
    too_large = f"it has over {MAX_IMAGE_PIXELS:,} pixels, which is the limit"
    with error_context(path), warnings.catch_warnings(action="ignore"):
        try:
            with Image.open(io.BytesIO(data), formats=IMAGE_FORMATS) as image:
                if image.width * image.height > MAX_IMAGE_PIXELS:
                    raise InputError(too_large)
                upright = ImageOps.exif_transpose(image)
                if upright.mode.startswith("I"):  # 16 bits, which converting would clip rather than scale
                    upright = upright.convert("I").point(lambda value: value / 256)
                small = upright.convert("RGBA").convert("LA")
        except InputError:
            raise
        except Image.DecompressionBombError:
            raise InputError(too_large) from None
        except (OSError, ValueError, SyntaxError, TypeError, EOFError):
            raise InputError(f"it is damaged, or is none of {', '.join(IMAGE_FORMATS)}") from None
        small.thumbnail((MASK_SIZE, MASK_SIZE))
        lightness, opacity = np.moveaxis(np.asarray(small) / 255, 2, 0)
        return _threshold_foreground(lightness, opacity > 0.5)


def read_svg_shape(path: Path) -> Silhouette:
    """Return the shape that an SVG file's fills paint or, with no fills, that its lines enclose."""
    _, shapes = read_shapes(path)
    shown = [shape for shape in shapes if not shape.layer.is_hidden]
    with error_context(path):
        if not shown:
            raise InputError("it holds no shape; text must first be turned into paths")
        points = np.concatenate([line for shape in shown for line in shape.lines])
        size = np.ptp(as_pairs(points), axis=0).max()
        if not 0 < size < np.inf:
            raise InputError("its shapes have no size")
        top_left = complex(points.real.min(), points.imag.max())

        def in_pixels(shape: SvgShape) -> list[Complexes]:
            """Return the shape's polylines in pixels of the mask, from its top left with y downwards."""
            return [(line - top_left).conj() / size * (MASK_SIZE - 1) for line in shape.lines]

        lightness = np.ones((MASK_SIZE, MASK_SIZE))
        is_painted = np.zeros((MASK_SIZE, MASK_SIZE), bool)
        for shape in shown:
            if shape.fill:
                box, is_inside = _rasterize(in_pixels(shape), shape.is_even_odd)
                lightness[box][is_inside] = np.mean(list(bytes.fromhex(shape.fill[1:]))) / 255
                is_painted[box] |= is_inside
        if not is_painted.any():
            box, is_inside = _rasterize(
                [line for shape in shown for line in in_pixels(shape)], is_even_odd=True
            )
            is_painted[box] = is_inside
        return _threshold_foreground(lightness, is_painted)


def _rasterize(rings: list[Complexes], is_even_odd: bool) -> tuple[tuple[slice, slice], Bools]:
    """Fill closed polylines, given in pixels, by the even-odd or else the nonzero winding rule.

    Return the row and column slices of their bounding box, and a mask of the filled pixels in that box.
    """
    rows, cols = _pixel_bounds(np.concatenate(rings))
    windings = np.zeros((rows.stop - rows.start, cols.stop - cols.start), np.int32)
    for ring in rings:
        in_box = ring - complex(cols.start, rows.start)
        ring_rows, ring_cols = _pixel_bounds(in_box)
        image = Image.new("1", (ring_cols.stop - ring_cols.start, ring_rows.stop - ring_rows.start))
        corners = as_pairs(in_box - complex(ring_cols.start, ring_rows.start))
        ImageDraw.Draw(image).polygon(corners.ravel().tolist(), fill=1)
        winding = int(np.sign(signed_area(np.append(ring, ring[0]))))
        windings[ring_rows, ring_cols] += winding * np.asarray(image)
    return (rows, cols), windings % 2 == 1 if is_even_odd else windings != 0


def _pixel_bounds(points: Complexes) -> tuple[slice, slice]:
    """Return the row and column slices of the bounding box of points that are given in pixels."""
    rows, cols = (slice(int(part.min()), int(part.max()) + 1) for part in (points.imag, points.real))
    return rows, cols


def _threshold_foreground(lightness: Floats, is_opaque: Bools) -> Silhouette:
    """Return an image's foreground: its dark pixels, or its light ones if the border is dark.

    Both arrays are [row, column], and `lightness` is from 0 to 1. In an image of one tone, the foreground is
    every opaque pixel.
    """
    tones = lightness[is_opaque]
    if not len(tones) or np.ptp(tones) < MIN_CONTRAST:
        return Silhouette(is_opaque)
    is_dark = is_opaque & (lightness < (tones.min() + tones.max()) / 2)
    border = np.concatenate([is_dark[0], is_dark[-1], is_dark[:, 0], is_dark[:, -1]])
    return Silhouette(is_opaque & ~is_dark if border.mean() > DARK_BORDER_FRACTION else is_dark)
