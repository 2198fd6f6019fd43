"""This module writes a cut pattern as a PDF at 1:1 with a scale bar, for cutting by hand."""

from pathlib import Path

from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from kirigui.files.exporters.cutting.plan import FOOTER, PAGE_MARGIN, CutPlan
from kirigui.files.exporters.cutting.writers import INNER_COLOUR, OUTLINE_COLOUR
from kirigui.gui.drawing.painting.surfaces import buffered_file, pdf_writer, pixel_font
from kirigui.model.options.cut_options import MM_PER_INCH
from kirigui.model.wording import printable

RESOLUTION = 1200  # dots per inch
LINE_MM = 0.15
SCALE_BAR_MM = 50
TEXT_MM = 2.8


def cut_paths(plan: CutPlan) -> list[tuple[QPainterPath, QColor]]:
    """Return two (painter path in millimetres, colour) pairs: the cuts inside the sheet, and its outline."""
    operations = []
    for cuts, colour in ((plan.inner, INNER_COLOUR), (plan.outline, OUTLINE_COLOUR)):
        path = QPainterPath()
        for cut in cuts:
            path.addPolygon(QPolygonF([QPointF(x, y) for x, y in cut.tolist()]))
        operations.append((path, QColor(colour)))
    return operations


def write_cut_pdf(plan: CutPlan, path: Path) -> None:
    """Write a sheet's cutter paths as a PDF at true size, over several pages if they do not fit on one."""
    (width, height), origins = plan.pages()
    printable_area = QRectF(
        PAGE_MARGIN, PAGE_MARGIN, width - 2 * PAGE_MARGIN, height - 2 * PAGE_MARGIN - FOOTER
    )
    operations = cut_paths(plan)
    columns = len({x for x, _ in origins})
    with buffered_file(path) as buffer:
        writer = pdf_writer(buffer, QSizeF(width, height), RESOLUTION, plan.title or "Kirigami cut pattern")
        with QPainter(writer) as painter:
            painter.scale(RESOLUTION / MM_PER_INCH, RESOLUTION / MM_PER_INCH)
            for number, (x, y) in enumerate(origins):
                if number:
                    writer.newPage()
                note = printable(plan.title)[:50]
                if len(origins) > 1:
                    painter.setPen(QPen(QColor("gray"), LINE_MM / 2, Qt.PenStyle.DashLine))
                    painter.drawRect(printable_area)
                    note = f"Row {number // columns + 1}, column {number % columns + 1}. {note}"
                painter.save()
                painter.setClipRect(printable_area.adjusted(-LINE_MM, -LINE_MM, LINE_MM, LINE_MM))
                painter.translate(PAGE_MARGIN - x, PAGE_MARGIN - y)
                for cuts, colour in operations:
                    painter.strokePath(cuts, QPen(colour, LINE_MM, c=Qt.PenCapStyle.FlatCap))
                painter.restore()
                _draw_footer(painter, printable_area.bottom() + FOOTER / 2, note)


def _draw_footer(painter: QPainter, y: float, note: str) -> None:
    """Draw a page's scale bar at `y` millimetres from the top, with `note` below it."""
    painter.setPen(QPen(QColor("black"), LINE_MM, c=Qt.PenCapStyle.FlatCap))
    painter.drawLine(QLineF(PAGE_MARGIN, y, PAGE_MARGIN + SCALE_BAR_MM, y))
    for tick in range(0, SCALE_BAR_MM + 1, 10):
        painter.drawLine(QLineF(PAGE_MARGIN + tick, y - 1.5, PAGE_MARGIN + tick, y))
    for left, offset_y, text in (
        (SCALE_BAR_MM + 3, 0, f"{SCALE_BAR_MM} mm when printed at 100%"),
        (0, 5, note),
    ):
        painter.save()
        painter.translate(PAGE_MARGIN + left, y + offset_y)
        painter.scale(TEXT_MM / 100, TEXT_MM / 100)
        painter.setFont(pixel_font(100))
        painter.drawText(QPointF(), text)
        painter.restore()
