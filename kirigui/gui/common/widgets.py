"""Small controls, each made with its tooltip and its accessible name."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QMenu,
    QPushButton,
    QSizePolicy,
    QSpinBox,
    QToolButton,
    QWidget,
)

AnyWidget = TypeVar("AnyWidget", bound=QWidget)


def described(widget: AnyWidget, name: str, tip: str) -> AnyWidget:
    widget.setAccessibleName(name)
    widget.setToolTip(tip)
    return widget


def named(widget: AnyWidget, name: str) -> AnyWidget:
    """For saved layouts."""
    widget.setObjectName(name)
    return widget


def menu_button(text: str, tip: str, menu: QMenu) -> QToolButton:
    control = described(QToolButton(), text, tip)
    control.setText(f"{text} ")  # room for the arrow
    control.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    control.setMenu(menu)
    return control


def plain_label(text: str = "", wrap: bool = False) -> QLabel:
    """Never read as HTML, so it is safe for titles and file names."""
    label = QLabel(text, wordWrap=wrap)
    label.setTextFormat(Qt.TextFormat.PlainText)
    return label


def yielding_label() -> QLabel:
    """For changing text that must not push the window wider."""
    label = plain_label()
    label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    return label


def scale_font(widget: QWidget, factor: float, bold: bool = False) -> None:
    font = QApplication.font()
    font.setPointSizeF(font.pointSizeF() * factor)
    font.setBold(bold)
    widget.setFont(font)


def button(text: str, tip: str, on_click: Callable[[], object]) -> QPushButton:
    widget = described(QPushButton(text, autoDefault=False), text, tip)
    widget.clicked.connect(lambda: on_click())
    return widget


def check_box(text: str, tip: str, checked: bool = False) -> QCheckBox:
    widget = described(QCheckBox(text), text, tip)
    widget.setChecked(checked)
    return widget


def spin_box(name: str, tip: str, lowest: int, highest: int, value: int) -> QSpinBox:
    widget = described(QSpinBox(minimum=lowest, maximum=highest), name, tip)
    widget.setValue(value)
    widget.setKeyboardTracking(False)
    return widget


class Chooser(QComboBox):
    """A combo box of Python values, which Qt's own item data would convert."""

    def __init__(self, name: str, tip: str, options: Mapping[Any, str] | None = None) -> None:
        super().__init__()
        described(self, name, tip)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._options: dict[Any, str] = {}
        self.offer(options or {})

    @property
    def value(self) -> Any:
        return list(self._options)[self.currentIndex()] if self._options else None

    def choose(self, value: object) -> None:
        """Silently, and only if it is on offer."""
        if value in self._options:
            with QSignalBlocker(self):
                self.setCurrentIndex(list(self._options).index(value))

    def offer(self, options: Mapping[Any, str]) -> None:
        if options != self._options:
            before = self.value if self._options else next(iter(options))
            self._options = dict(options)
            with QSignalBlocker(self):
                self.clear()
                self.addItems(list(options.values()))
            self.choose(before)


class Banner(QWidget):
    """A tinted strip. A style sheet could draw it, but would stop its children following the theme."""

    def __init__(self, colour: int) -> None:
        super().__init__()
        self._colour = colour

    def paintEvent(self, event: QPaintEvent) -> None:
        tint = QColor(self._colour)
        with QPainter(self) as painter:
            painter.fillRect(0, 0, 4, self.height(), tint)
            tint.setAlpha(45)
            painter.fillRect(self.rect(), tint)


class Insulated(QWidget):
    """Holds a widget whose text changes with every click, without the whole window being laid out again."""

    def __init__(self, content: QWidget) -> None:
        super().__init__()
        self._content = content
        content.setParent(self)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._content.setGeometry(self.rect())


def row(widgets: Iterable[QWidget], stretch: QWidget | None = None) -> QWidget:
    """Side by side. The room to spare goes to `stretch`, or else to the right."""
    holder = QWidget()
    layout = QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        layout.addWidget(widget, int(widget is stretch))
    if stretch is None:
        layout.addStretch()
    return holder
