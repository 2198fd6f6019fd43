"""A painter whose work ends up as a PNG, SVG or PDF file."""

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
PNG_RATIO = 3
INCHES_PER_METRE = 39.37


def font_of(pixels: int) -> QFont:
    """Sized in pixels, since each kind of surface has its own idea of a point."""
    font = QFont()
    font.setPixelSize(pixels)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


@contextlib.contextmanager
def in_memory(path: Path) -> Iterator[QBuffer]:
    """Qt's writers report no failures, so the file is written here."""
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    yield buffer
    write_bytes(path, bytes(buffer.data().data()))


def pdf_writer(buffer: QBuffer, size_mm: QSizeF, resolution: int, title: str) -> QPdfWriter:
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
def surface(path: Path, size: QSize, title: str) -> Iterator[QPainter]:
    suffix = path.suffix.lower()
    with in_memory(path) as buffer:
        device: QImage | QSvgGenerator | QPdfWriter
        if suffix == ".png":
            device = QImage(size * PNG_RATIO, QImage.Format.Format_RGB32)
            device.setDevicePixelRatio(PNG_RATIO)
        elif suffix == ".svg":
            device = QSvgGenerator()  # SVG Tiny, which never clips: Qt misplaces the clips of full SVG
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
