"""Charts as files for a paper. pyqtgraph's own SVG exporter fails on current Qt, so Qt paints them."""

from collections.abc import Iterator, Sequence
from html import escape
from pathlib import Path

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QTextDocument

from kirigui.files import formats
from kirigui.files.disk import AnyPath, make_folder
from kirigui.gui.common.theme import css
from kirigui.gui.drawing.surfaces import font_of, surface
from kirigui.gui.studies.plots.chart_data import Chart
from kirigui.gui.studies.plots.chart_view import ChartView
from kirigui.gui.studies.plots.drafts import R_C, R_MIN

WIDTH = 660
HEIGHT = 390
TITLE_HEIGHT = 26
MARGIN = 12


def write_figure(chart: Chart, paths: Sequence[Path]) -> None:
    view = ChartView(font_of(13), is_for_print=True)
    note = QTextDocument()
    try:
        view.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        view.resize(WIDTH, HEIGHT)
        view.show_chart(chart)
        view.show()
        for _ in range(2):  # an axis learns its width by being painted, and the layout follows that
            view.grab()
            view.plot.layout.activate()
            view.ci.layout.activate()
        note.setDefaultFont(font_of(11))
        text = escape(chart.note).replace("r_min", R_MIN).replace("r_c", R_C)
        note.setHtml(f'<span style="color: {css(chart.palette.ink)}">{text}</span>')
        note.setTextWidth(WIDTH - 2 * MARGIN)
        size = QSize(WIDTH, TITLE_HEIGHT + HEIGHT + round(note.size().height()) + 4)
        for path in paths:
            with surface(path, size, chart.title) as painter:
                _paint(painter, size, chart, view, note)
    finally:
        view.close()
        view.deleteLater()


def _paint(painter: QPainter, size: QSize, chart: Chart, view: ChartView, note: QTextDocument) -> None:
    painter.fillRect(0, 0, size.width(), size.height(), QColor(chart.palette.background))
    box = view.plot.vb.sceneBoundingRect()
    painter.setFont(font_of(14))
    painter.setPen(QColor(chart.palette.ink))
    painter.drawText(
        QRectF(box.left(), 8, box.width(), TITLE_HEIGHT - 6), Qt.AlignmentFlag.AlignCenter, chart.title
    )
    painter.save()
    view.scene().render(painter, QRectF(0, TITLE_HEIGHT, WIDTH, HEIGHT), QRectF(0, 0, WIDTH, HEIGHT))
    painter.restore()
    painter.translate(QPointF(MARGIN, TITLE_HEIGHT + HEIGHT))
    note.drawContents(painter)


def write_figures(charts: Sequence[Chart], folder: AnyPath, suffixes: Sequence[str]) -> Iterator[float]:
    """One at a time, with the share done after each, so that a window can go on between them."""
    for suffix in suffixes:
        formats.for_path(Path(f"figure{suffix}"), formats.Kind.PICTURE)
    target = make_folder(folder)
    for number, chart in enumerate(charts, 1):
        write_figure(chart, [target / f"{chart.name}{suffix}" for suffix in suffixes])
        yield number / len(charts)
