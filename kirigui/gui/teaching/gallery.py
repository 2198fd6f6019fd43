"""This module shows the built-in example designs in a dialog, with thumbnails."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QIcon, QImage, QPixmap
from PySide6.QtWidgets import QDialog, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from kirigui.figures.charts.palette import Palette
from kirigui.files.native.lessons import Example, load_examples
from kirigui.gui.common.widgets.controls import plain_label, with_description
from kirigui.gui.common.widgets.prompts import ok_and_cancel
from kirigui.gui.drawing.design_scene import design_scene
from kirigui.gui.drawing.export.picture_files import render_image
from kirigui.gui.drawing.scene import ViewOptions
from kirigui.model.progress import ProgressCallback
from kirigui.rigidity.solvers import analyze

THUMBNAIL = QSize(116, 116)
GRID_CELL = QSize(172, 160)
COLUMNS = 6
ROWS = 3


def illustrated_examples(palette: Palette, report: ProgressCallback) -> list[tuple[Example, QImage]]:
    """Load the built-in example designs, and return each with a thumbnail in the colours of `palette`.

    `report` is called with the share done.
    """
    illustrated = []
    examples = load_examples()
    for number, example in enumerate(examples):
        report(number / len(examples))
        scene = design_scene(example.design, analyze(example.design), ViewOptions(palette))
        illustrated.append((example, render_image([scene], THUMBNAIL * 2, has_legend=False)))
    return illustrated


class Gallery(QDialog):
    """The `Gallery` is a dialog for picking an example. Once it is accepted, `example` is the choice."""

    def __init__(self, parent: QWidget, illustrated: list[tuple[Example, QImage]]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Examples")
        self._examples = [example for example, _ in illustrated]
        self.list = with_description(QListWidget(), "Examples", "")
        self.list.setViewMode(QListWidget.ViewMode.IconMode)
        self.list.setMovement(QListWidget.Movement.Static)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setWordWrap(True)
        self.list.setIconSize(THUMBNAIL)
        self.list.setGridSize(GRID_CELL)
        for example, image in illustrated:
            icon = QIcon(QPixmap.fromImage(image))
            icon.addPixmap(QPixmap.fromImage(image), QIcon.Mode.Selected)
            item = QListWidgetItem(icon, example.design.title, self.list)
            item.setToolTip(example.notice)
            item.setSizeHint(GRID_CELL - QSize(6, 4))
        self.notice = plain_label(wrap=True)
        self.notice.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.list.currentRowChanged.connect(lambda: self.notice.setText(self.example.notice))
        self.list.itemDoubleClicked.connect(self.accept)
        self.list.setCurrentRow(0)
        layout = QVBoxLayout(self)
        for widget in (self.list, self.notice, ok_and_cancel(self, "Open")):
            layout.addWidget(widget)
        self.resize(COLUMNS * GRID_CELL.width() + 50, ROWS * GRID_CELL.height() + 110)

    @property
    def example(self) -> Example:
        """Return the example that is selected in the list."""
        return self._examples[self.list.currentRow()]
