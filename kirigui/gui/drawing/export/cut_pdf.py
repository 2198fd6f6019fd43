"""A cut pattern at 1:1 with a scale bar, for cutting by hand."""

from pathlib import Path

from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from kirigui.files.exporters.cutting.plan import FOOTER, PAGE_MARGIN, CutPlan
from kirigui.files.exporters.cutting.writers import INNER_COLOUR, OUTLINE_COLOUR
from kirigui.gui.drawing.painting.surfaces import font_of, in_memory, pdf_writer
from kirigui.model.options.cut_options import MM_PER_INCH
from kirigui.model.wording import printable

RESOLUTION = 1200
LINE_MM = 0.15
SCALE_BAR_MM = 50
TEXT_MM = 2.8


def cut_paths(plan: CutPlan) -> list[tuple[QPainterPath, QColor]]:
    operations = []
    for cuts, colour in ((plan.inner, INNER_COLOUR), (plan.outline, OUTLINE_COLOUR)):
        path = QPainterPath()
        for cut in cuts:
            path.addPolygon(QPolygonF([QPointF(x, y) for x, y in cut.tolist()]))
        operations.append((path, QColor(colour)))
    return operations


def write_cut_pdf(plan: CutPlan, path: Path) -> None:
    (width, height), origins = plan.pages()
    window = QRectF(PAGE_MARGIN, PAGE_MARGIN, width - 2 * PAGE_MARGIN, height - 2 * PAGE_MARGIN - FOOTER)
    operations = cut_paths(plan)
    columns = len({x for x, _ in origins})
    with in_memory(path) as buffer:
        writer = pdf_writer(buffer, QSizeF(width, height), RESOLUTION, plan.title or "Kirigami cut pattern")
        with QPainter(writer) as painter:
            painter.scale(RESOLUTION / MM_PER_INCH, RESOLUTION / MM_PER_INCH)
            for number, (x, y) in enumerate(origins):
                if number:
                    writer.newPage()
                note = printable(plan.title)[:50]
                if len(origins) > 1:
                    painter.setPen(QPen(QColor("gray"), LINE_MM / 2, Qt.PenStyle.DashLine))
                    painter.drawRect(window)
                    note = f"Row {number // columns + 1}, column {number % columns + 1}. {note}"
                painter.save()
                painter.setClipRect(window.adjusted(-LINE_MM, -LINE_MM, LINE_MM, LINE_MM))
                painter.translate(PAGE_MARGIN - x, PAGE_MARGIN - y)
                for cuts, colour in operations:
                    painter.strokePath(cuts, QPen(colour, LINE_MM, c=Qt.PenCapStyle.FlatCap))
                painter.restore()
                _footer(painter, window.bottom() + FOOTER / 2, note)


def _footer(painter: QPainter, y: float, note: str) -> None:
    painter.setPen(QPen(QColor("black"), LINE_MM, c=Qt.PenCapStyle.FlatCap))
    painter.drawLine(QLineF(PAGE_MARGIN, y, PAGE_MARGIN + SCALE_BAR_MM, y))
    for tick in range(0, SCALE_BAR_MM + 1, 10):
        painter.drawLine(QLineF(PAGE_MARGIN + tick, y - 1.5, PAGE_MARGIN + tick, y))
    for left, drop, text in ((SCALE_BAR_MM + 3, 0, f"{SCALE_BAR_MM} mm when printed at 100%"), (0, 5, note)):
        painter.save()
        painter.translate(PAGE_MARGIN + left, y + drop)
        painter.scale(TEXT_MM / 100, TEXT_MM / 100)
        painter.setFont(font_of(100))
        painter.drawText(QPointF(), text)
        painter.restore()
