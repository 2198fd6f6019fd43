"""Paints scenes: as shapes for files, and by the quickest adequate means for the screen."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen

from kirigui.gui.drawing.painting.polylines import polylines
from kirigui.gui.drawing.painting.symbols import shape, sprite, sprite_side
from kirigui.gui.drawing.scene import Layer, Lines, Marks, Patches, Rect
from kirigui.model.arrays import Floats, Ints, as_complex, as_pairs, take_rows

# With more than this in view, an element is only a few pixels wide, and a square will do.
MOST_SHAPES = 3500
MOST_SPRITES = 7000
MOST_LINES = 4000
SAMPLED_PATCHES = 500  # for their size
LARGEST_SPRITE = 120
SMALLEST_MARK = 0.7  # pixels
SMALLEST_DETAIL = 1.5  # pixels
THINNEST_DETAIL = 0.3  # pixels
SMALL_PATCH = 8  # pixels
ARROW_HEAD = np.array([0, 1 + 0.45j, 1 - 0.45j, 0])  # back from the tip, in lengths of the head
OPAQUE = 0xFF000000


@dataclass(frozen=True)
class Camera:
    """Where the sheet lies on a surface: pixels = scale · point + (x, y)."""

    scale: float
    x: float
    y: float

    @classmethod
    def fitting(cls, bounds: Rect, area: QRectF) -> "Camera":
        left, top, right, bottom = bounds
        largest_scale = min(area.width() / (right - left), area.height() / (bottom - top))
        scale = max(largest_scale, 1e-3)
        x = area.center().x() - scale * (left + right) / 2
        y = area.center().y() - scale * (top + bottom) / 2
        return cls(scale, x, y)

    def pixels(self, points: Floats) -> Floats:
        pixels = as_complex(points)
        pixels *= self.scale
        pixels += complex(self.x, self.y)
        return pixels[..., None].view(float)

    def point(self, x: float, y: float) -> Floats:
        return np.asarray(np.array([x - self.x, y - self.y]) / self.scale)

    def rect(self, bounds: Rect) -> QRectF:
        top_left, bottom_right = self.pixels(np.reshape(bounds, (2, 2))).tolist()
        return QRectF(QPointF(*top_left), QPointF(*bottom_right))

    def times(self, factor: float) -> "Camera":
        return Camera(self.scale * factor, self.x * factor, self.y * factor)


class ShapePainter:
    """Draws every element as a shape, in `area` only. `ratio` is device pixels per pixel.

    The `bounds` of the layers, if they are known, may spare it looking for what is in view.
    """

    def __init__(
        self, painter: QPainter, camera: Camera, area: QRectF, ratio: float = 1, bounds: Rect | None = None
    ) -> None:
        self._painter = painter
        self._camera = camera
        self._ratio = ratio
        self._top_left = camera.point(area.left(), area.top())
        self._bottom_right = camera.point(area.right(), area.bottom())
        roomier = area.adjusted(-1, -1, 1, 1)  # a fitted sheet touches the edge, give or take rounding
        self._shows_all = bounds is not None and roomier.contains(camera.rect(bounds))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def draw(self, layers: Iterable[Layer]) -> None:
        for layer in layers:
            if isinstance(layer, Patches) and len(layer.centres):
                some = slice(None, None, len(layer.centres) // SAMPLED_PATCHES + 1)
                reach = 2 * np.abs(layer.polygons[some] - layer.centres[some, None]).max()
                self._patches(layer, self._in_view(layer.centres, reach))
            elif isinstance(layer, Marks) and len(layer.points):
                least = layer.least_pixels * self._ratio
                most = layer.most_pixels * self._ratio
                size = min(max(layer.size * self._camera.scale, least), most)
                needed = SMALLEST_DETAIL if layer.is_detail else layer.needs_pixels * self._ratio
                if size >= needed and not self._is_unseen(layer, size):
                    self._marks(layer, self._in_view(layer.points, 1), size)
            elif isinstance(layer, Lines) and len(layer.ends):
                width = layer.width * self._camera.scale
                if not self._is_unseen(layer, width):
                    self._lines(layer, self._crossing_view(layer.ends))

    def _is_unseen(self, layer: Marks | Lines, pixels: float) -> bool:
        """Whether it is too small or too thin to show. A file can be enlarged."""
        return False

    def _in_view(self, points: Floats, reach: float) -> Ints:
        if self._shows_all:
            return np.arange(len(points))
        left, top = self._top_left - reach
        right, bottom = self._bottom_right + reach
        x, y = points.T
        return np.flatnonzero((x > left) & (x < right) & (y > top) & (y < bottom))

    def _crossing_view(self, ends: Floats) -> Ints:
        if self._shows_all:
            return np.arange(len(ends))
        left, top = self._top_left - 1
        right, bottom = self._bottom_right + 1
        x, y = ends.T
        is_beside = (np.maximum(*x) < left) | (np.minimum(*x) > right)
        is_above_or_below = (np.maximum(*y) < top) | (np.minimum(*y) > bottom)
        return np.flatnonzero(~(is_beside | is_above_or_below))

    def _patches(self, layer: Patches, shown: Ints) -> None:
        polygons = self._camera.pixels(layer.polygons[shown])
        closed = np.concatenate([polygons, polygons[:, :1]], axis=1)
        if layer.fills is not None:
            fills = np.broadcast_to(layer.fills, len(layer.centres))[shown]
            # Smoothing is most of the cost of a fill, and it would show the joins between tiles.
            self._painter.setRenderHint(QPainter.RenderHint.Antialiasing, layer.is_detail)
            for fill in np.unique(fills).tolist():
                path = polylines(closed[fills == fill])
                path.setFillRule(Qt.FillRule.WindingFill)
                self._painter.fillPath(path, QColor(fill))
            self._painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if layer.outline is not None:
            fading = min(self._camera.scale / self._ratio / 30, 1)  # so that small tiles are not all outline
            weight = layer.weight if layer.weight > 1 else fading
            self._stroke(polylines(closed), layer.outline, max(weight * self._ratio, 0.3))

    def _marks(self, layer: Marks, shown: Ints, size: float) -> None:
        symbols = _symbols(layer, shown)
        colour = QColor(layer.colour)
        outlines = {symbol: shape(symbol, size) for symbol in set(symbols)}
        for symbol, (x, y) in zip(symbols, self._camera.pixels(layer.points[shown]).tolist(), strict=True):
            self._painter.fillPath(outlines[symbol].translated(x, y), colour)

    def _lines(self, layer: Lines, shown: Ints) -> None:
        ends = self._camera.pixels(layer.ends[shown])
        width = max(layer.width * self._camera.scale, self._ratio)
        if layer.has_arrows:
            tails, tips = as_complex(ends).T
            head = 4 * width * np.exp(1j * np.angle(tips - tails))
            corners = tips[:, None] - head[:, None] * ARROW_HEAD
            heads = polylines(as_pairs(corners))
            heads.setFillRule(Qt.FillRule.WindingFill)
            self._painter.fillPath(heads, QColor(layer.colour))
            ends[:, 1] -= 0.8 * as_pairs(head)
        self._stroke(polylines(ends), layer.colour, width, layer.is_rounded and width > 2 * self._ratio)

    def _stroke(self, path: QPainterPath, colour: int, width: float, is_rounded: bool = False) -> None:
        cap = Qt.PenCapStyle.RoundCap if is_rounded else Qt.PenCapStyle.FlatCap
        pen = QPen(QColor(colour), width, c=cap, j=Qt.PenJoinStyle.RoundJoin)
        self._painter.strokePath(path, pen)


class _ImagePainter(ShapePainter):
    """Stamps sprites, and from afar writes squares straight into the image's memory."""

    def __init__(
        self, painter: QPainter, image: QImage, camera: Camera, ratio: float, bounds: Rect | None
    ) -> None:
        super().__init__(painter, camera, QRectF(image.rect()), ratio, bounds)
        self._memory = pixels_of(image)

    def _is_unseen(self, layer: Marks | Lines, pixels: float) -> bool:
        if isinstance(layer, Marks):
            return pixels <= SMALLEST_MARK
        return layer.is_detail and pixels < THINNEST_DETAIL

    def _patches(self, layer: Patches, shown: Ints) -> None:
        side = layer.size * self._camera.scale
        if len(shown) <= MOST_SHAPES and not (layer.is_detail and side < SMALL_PATCH):
            super()._patches(layer, shown)
        elif layer.fills is not None and (side >= SMALLEST_DETAIL or not layer.is_detail):
            fills = np.broadcast_to(layer.fills, len(layer.centres))[shown]
            self._squares(*self._places(layer.centres, shown), side + 0.99, fills)

    def _marks(self, layer: Marks, shown: Ints, size: float) -> None:
        if size > LARGEST_SPRITE:
            super()._marks(layer, shown, size)
        elif len(shown) <= MOST_SPRITES and size >= SMALLEST_DETAIL:
            pixels = self._camera.pixels(take_rows(layer.points, shown))
            symbols = _symbols(layer, shown)
            size = round(size * 2) / 2
            images = {symbol: sprite(symbol, size, layer.colour) for symbol in set(symbols)}
            x, y = (pixels.T + (1 - sprite_side(size)) / 2).astype(int).tolist()
            list(map(self._painter.drawImage, x, y, map(images.__getitem__, symbols)))  # a loop is slower
        elif not layer.is_detail:
            self._squares(*self._places(layer.points, shown), 0.8 * size, layer.colour)

    def _lines(self, layer: Lines, shown: Ints) -> None:
        if len(shown) <= MOST_LINES:
            super()._lines(layer, shown)
        else:
            count = int(min(self._camera.scale, 12)) + 1
            shares = np.arange(count, dtype=np.float32)[:, None] / count
            x, y = (start + shares * (stop - start) for start, stop in self._places(layer.ends, shown))
            self._squares(x.ravel(), y.ravel(), layer.width * self._camera.scale, layer.colour)

    def _places(self, points: Floats, shown: Ints) -> tuple[Floats, Floats]:
        """The x and the y in pixels, each contiguous and in single precision, which is quicker to work on."""
        chosen = points if len(shown) == len(points) else take_rows(points, shown)
        x, y = chosen.T.astype(np.float32, "C")
        scale, left, top = np.array([self._camera.scale, self._camera.x, self._camera.y], np.float32)
        return x * scale + left, y * scale + top

    def _squares(self, x: Floats, y: Floats, size: float, colours: Ints | int) -> None:
        side = max(int(size), 1)
        height, width = self._memory.shape
        left = x - (side - 1) / 2
        top = y - (side - 1) / 2
        starts = top.astype(np.intp) * width + left.astype(np.intp)
        opaque = np.atleast_1d(colours).astype(np.uint32) | OPAQUE
        is_inside = (left >= 0) & (top >= 0) & (left < width - side + 1) & (top < height - side + 1)
        if not is_inside.all():
            starts = starts[is_inside]
            opaque = opaque[is_inside] if np.ndim(colours) else opaque
        stripe = np.dtype((np.void, side * opaque.itemsize))  # one row of a square, written in one go
        stripes = np.ndarray(self._memory.size - side + 1, stripe, self._memory, strides=(opaque.itemsize,))
        painted = opaque.repeat(side).view(stripe)
        for down in range(side):
            stripes[down * width :][starts] = painted


def _symbols(layer: Marks, shown: Ints) -> list[str]:
    if isinstance(layer.symbol, str):
        return [layer.symbol] * len(shown)
    return [str(symbol) for symbol in np.asarray(layer.symbol)[shown].tolist()]


def pixels_of(image: QImage) -> Ints:
    return np.frombuffer(image.bits(), np.uint32).reshape(image.height(), image.width())


def paint_layers(
    image: QImage, layers: Iterable[Layer], camera: Camera, ratio: float = 1, bounds: Rect | None = None
) -> None:
    """Onto a 32-bit image whose device pixel ratio is not yet set."""
    image.bits()  # detaches it now, rather than under the painter
    with QPainter(image) as painter:
        _ImagePainter(painter, image, camera.times(ratio), ratio, bounds).draw(layers)
