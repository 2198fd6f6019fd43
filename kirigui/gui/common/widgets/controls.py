"""Small controls, each made with its tooltip and its accessible name."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QAction, QColor, QFocusEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QMenu,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSpinBox,
    QToolButton,
    QWidget,
)

from kirigui.gui.common.appearance.icons import ICON_SIZE, IconButton

AnyWidget = TypeVar("AnyWidget", bound=QWidget)
AnyButton = TypeVar("AnyButton", bound=QAbstractButton)


class _Selector(QObject):
    """Selects a field's number as the focus enters, so that typing replaces it."""

    def eventFilter(self, field: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn and isinstance(field, QAbstractSpinBox | QLineEdit):
            assert isinstance(event, QFocusEvent)
            if event.reason() == Qt.FocusReason.MouseFocusReason:
                QTimer.singleShot(0, field, field.selectAll)  # after the click has put the cursor
            elif event.reason() != Qt.FocusReason.PopupFocusReason:
                field.selectAll()
        return False


def described(widget: AnyWidget, name: str, tip: str) -> AnyWidget:
    widget.setAccessibleName(name)
    widget.setToolTip(tip)
    if isinstance(widget, QAbstractButton | QAbstractSlider | QComboBox):
        widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click leaves the keys with the canvas
    elif isinstance(widget, QAbstractSpinBox):
        widget.installEventFilter(_Selector(widget))
    return widget


def named(widget: AnyWidget, name: str) -> AnyWidget:
    """For saved layouts."""
    widget.setObjectName(name)
    return widget


def menu_button(text: str, tip: str, menu: QMenu) -> QToolButton:
    control = described(QToolButton(autoRaise=True), text, tip)
    control.setText(f"{text} ")  # room for the arrow
    control.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    control.setMenu(menu)
    return control


def plain_label(text: str = "", wrap: bool = False) -> QLabel:
    """Never read as HTML, so it is safe for titles and file names."""
    label = QLabel(text, wordWrap=wrap)
    label.setTextFormat(Qt.TextFormat.PlainText)
    return label


def scale_font(widget: QWidget, factor: float, bold: bool = False) -> None:
    font = QApplication.font()
    font.setPointSizeF(font.pointSizeF() * factor)
    font.setBold(bold)
    widget.setFont(font)


def button(text: str, tip: str, on_click: Callable[[], object]) -> QPushButton:
    return _wired(QPushButton(autoDefault=False), text, tip, on_click)


def flat_button(text: str, tip: str, on_click: Callable[[], object]) -> QToolButton:
    """No wider than its text, for a crowded bar."""
    return _wired(QToolButton(autoRaise=True), text, tip, on_click)


def icon_button(icon: str, text: str, tip: str, on_click: Callable[[], object]) -> IconButton:
    return _wired(IconButton(icon), text, tip, on_click)


def _wired(widget: AnyButton, text: str, tip: str, on_click: Callable[[], object]) -> AnyButton:
    widget.setText(text)
    widget.clicked.connect(lambda: on_click())
    return described(widget, text, tip)


def action_button(action: QAction, has_text: bool = False) -> QToolButton:
    """One with no icon shows its text in any case."""
    widget = described(QToolButton(autoRaise=True), action.iconText(), "")
    widget.setIconSize(ICON_SIZE)
    widget.setDefaultAction(action)
    if has_text:
        widget.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return widget


def number_field(name: str, tip: str, text: str) -> QLineEdit:
    """For what a spin box cannot take: lists, and very large or very small numbers."""
    widget = described(QLineEdit(text), name, tip)
    widget.installEventFilter(_Selector(widget))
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


class ElidedLabel(QLabel):
    """Leaves out what does not fit, by whole sentences if it can."""

    def __init__(self) -> None:
        super().__init__()
        self._whole = ""
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def say(self, text: str) -> None:
        self._whole = text
        metrics = self.fontMetrics()
        while ". " in text and metrics.horizontalAdvance(text) > self.width():
            text = text.rpartition(". ")[0] + "."
        self.setText(metrics.elidedText(text, Qt.TextElideMode.ElideRight, self.width()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.say(self._whole)


class Banner(QWidget):
    """A tinted card. A style sheet could draw it, but would stop its children following the theme."""

    def __init__(self, colour: int) -> None:
        super().__init__()
        self._colour = colour

    def paintEvent(self, event: QPaintEvent) -> None:
        tint = QColor(self._colour)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            painter.fillRect(0, 0, 4, self.height(), tint)
            tint.setAlpha(32)
            painter.fillRect(self.rect(), tint)


class Insulated(QWidget):
    """Holds a widget whose text changes with every click, without the whole window being laid out again."""

    def __init__(self, content: QWidget) -> None:
        super().__init__()
        self._content = content
        content.setParent(self)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._content.setGeometry(self.rect())


def scrolling(content: QWidget) -> QScrollArea:
    scroll = QScrollArea(widgetResizable=True)
    scroll.setFrameShape(QFrame.Shape.NoFrame)
    scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # a click leaves the keys with the canvas
    scroll.setWidget(content)
    return scroll


def row(widgets: Iterable[QWidget], stretch: QWidget | None = None, spacing: int = 6) -> QWidget:
    """Side by side. The room to spare goes to `stretch`, or else to the right."""
    holder = QWidget()
    layout = QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(spacing)
    for widget in widgets:
        layout.addWidget(widget, int(widget is stretch))
    if stretch is None:
        layout.addStretch()
    return holder


def column(widgets: Iterable[QWidget]) -> QWidget:
    """One above another, with no gaps."""
    holder = row(widgets, spacing=0)
    layout = holder.layout()
    assert isinstance(layout, QBoxLayout)
    layout.setDirection(QBoxLayout.Direction.TopToBottom)
    return holder
