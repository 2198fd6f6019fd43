"""This module provides a `QPainter` that writes to a PNG, SVG or PDF file."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRect, QSize, QSizeF
from PySide6.QtGui import QFont, QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from kirigui.files.disk import write_bytes
from kirigui.model.options.cut_options import MM_PER_INCH
from kirigui.model.wording import printable

DOTS_PER_INCH = 96
PNG_RATIO = 3  # image pixels for each logical pixel
INCHES_PER_METRE = 39.37


def pixel_font(pixels: int) -> QFont:
    """Return the default font at a size in pixels, since each kind of paint device has its own point size."""
    font = QFont()
    font.setPixelSize(pixels)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


@contextlib.contextmanager
def buffered_file(path: Path) -> Iterator[QBuffer]:
    """Yield a `QBuffer`, and write its contents to `path` when the block ends without an error.

    Qt's own writers report no failures, so they are not left to write the file.
    """
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    yield buffer
    write_bytes(path, bytes(buffer.data().data()))


def pdf_writer(buffer: QBuffer, size_mm: QSizeF, resolution: int, title: str) -> QPdfWriter:
    """Return a `QPdfWriter` on `buffer`, for pages of `size_mm` with no margins, at `resolution` dpi."""
    writer = QPdfWriter(buffer)
    writer.setPageSize(
        QPageSize(size_mm, QPageSize.Unit.Millimeter, "", QPageSize.SizeMatchPolicy.ExactMatch)
    )
    writer.setPageMargins(QMarginsF())
    writer.setResolution(resolution)
    writer.setCreator("kirigui")
    writer.setTitle(printable(title))
    return writer


@contextlib.contextmanager
def file_painter(path: Path, size: QSize, title: str) -> Iterator[QPainter]:
    """Yield a painter of `size` logical pixels whose drawing is saved to `path` when the block ends.

    The suffix chooses PNG (at `PNG_RATIO` times that size), SVG or PDF. The last two store `title` as
    metadata.
    """
    suffix = path.suffix.lower()
    with buffered_file(path) as buffer:
        device: QImage | QSvgGenerator | QPdfWriter
        if suffix == ".png":
            device = QImage(size * PNG_RATIO, QImage.Format.Format_RGB32)
            device.setDevicePixelRatio(PNG_RATIO)
        elif suffix == ".svg":
            # The generator writes SVG Tiny, which never clips. Qt misplaces the clips of full SVG.
            device = QSvgGenerator()
            device.setOutputDevice(buffer)
            device.setResolution(DOTS_PER_INCH)
            device.setSize(size)
            device.setViewBox(QRect(0, 0, size.width(), size.height()))
            device.setTitle(printable(title))
            device.setDescription("Drawn by kirigui")
        elif suffix == ".pdf":
            device = pdf_writer(buffer, QSizeF(size) * MM_PER_INCH / DOTS_PER_INCH, DOTS_PER_INCH, title)
        else:
            raise NotImplementedError(f"nothing paints {suffix} files")
        with QPainter(device) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            yield painter
        if isinstance(device, QImage):
            device.setDotsPerMeterX(round(PNG_RATIO * DOTS_PER_INCH * INCHES_PER_METRE))
            device.setDotsPerMeterY(device.dotsPerMeterX())
            device.save(buffer, "PNG")  # type: ignore[call-overload]
