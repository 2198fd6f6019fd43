"""This module makes small controls and layouts. Each control gets a tooltip and an accessible name."""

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


class _SelectAllOnFocus(QObject):
    """This event filter selects a field's text when it gains the focus, so that typing replaces it."""

    def eventFilter(self, field: QObject, event: QEvent) -> bool:
        """Select the field's text when it gains the focus, except on a return from a popup."""
        if event.type() == QEvent.Type.FocusIn and isinstance(field, QAbstractSpinBox | QLineEdit):
            assert isinstance(event, QFocusEvent)
            if event.reason() == Qt.FocusReason.MouseFocusReason:
                # Wait until the click has placed the cursor.
                QTimer.singleShot(0, field, field.selectAll)
            elif event.reason() != Qt.FocusReason.PopupFocusReason:
                field.selectAll()
        return False


def with_description(widget: AnyWidget, name: str, tip: str) -> AnyWidget:
    """Give a widget an accessible name and a tooltip, and return it.

    Buttons, sliders and combo boxes are also made to take the focus by Tab alone, so that a click leaves the
    keyboard focus on the canvas. Spin boxes select their text when they gain the focus.
    """
    widget.setAccessibleName(name)
    widget.setToolTip(tip)
    if isinstance(widget, QAbstractButton | QAbstractSlider | QComboBox):
        widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    elif isinstance(widget, QAbstractSpinBox):
        widget.installEventFilter(_SelectAllOnFocus(widget))
    return widget


def with_object_name(widget: AnyWidget, name: str) -> AnyWidget:
    """Set a widget's object name, by which Qt saves and restores the window's layout, and return it."""
    widget.setObjectName(name)
    return widget


def menu_button(text: str, tip: str, menu: QMenu) -> QToolButton:
    """Return a flat tool button that opens `menu` when it is clicked."""
    control = with_description(QToolButton(autoRaise=True), text, tip)
    control.setText(f"{text} ")  # The space keeps the text clear of the arrow.
    control.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    control.setMenu(menu)
    return control


def plain_label(text: str = "", wrap: bool = False) -> QLabel:
    """Return a label that never reads its text as HTML, so it is safe for titles and file names."""
    label = QLabel(text, wordWrap=wrap)
    label.setTextFormat(Qt.TextFormat.PlainText)
    return label


def scale_font(widget: QWidget, factor: float, bold: bool = False) -> None:
    """Set a widget's font to `factor` times the size of the application's font."""
    font = QApplication.font()
    font.setPointSizeF(font.pointSizeF() * factor)
    font.setBold(bold)
    widget.setFont(font)


def button(text: str, tip: str, on_click: Callable[[], object]) -> QPushButton:
    """Return a push button that calls `on_click`."""
    return _set_up_button(QPushButton(autoDefault=False), text, tip, on_click)


def flat_button(text: str, tip: str, on_click: Callable[[], object]) -> QToolButton:
    """Return a flat text button that calls `on_click`. It is no wider than its text, for a crowded bar."""
    return _set_up_button(QToolButton(autoRaise=True), text, tip, on_click)


def icon_button(icon: str, text: str, tip: str, on_click: Callable[[], object]) -> IconButton:
    """Return a flat button that shows the named icon and calls `on_click`. `text` is its accessible name."""
    return _set_up_button(IconButton(icon), text, tip, on_click)


def _set_up_button(widget: AnyButton, text: str, tip: str, on_click: Callable[[], object]) -> AnyButton:
    """Give a button its text, tooltip and click handler, and return it."""
    widget.setText(text)
    widget.clicked.connect(lambda: on_click())
    return with_description(widget, text, tip)


def action_button(action: QAction, has_text: bool = False) -> QToolButton:
    """Return a flat tool button for a `QAction`.

    The button shows the action's text if `has_text` is set, or if the action has no icon.
    """
    widget = with_description(QToolButton(autoRaise=True), action.iconText(), "")
    widget.setIconSize(ICON_SIZE)
    widget.setDefaultAction(action)
    if has_text:
        widget.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return widget


def number_field(name: str, tip: str, text: str) -> QLineEdit:
    """Return a line edit for numbers that a spin box cannot take: lists, and very large or small values.

    `name` is its accessible name, `tip` its tooltip, and `text` its first content.
    """
    widget = with_description(QLineEdit(text), name, tip)
    widget.installEventFilter(_SelectAllOnFocus(widget))
    return widget


def check_box(text: str, tip: str, checked: bool = False) -> QCheckBox:
    """Return a check box with a tooltip, whose text is also its accessible name."""
    widget = with_description(QCheckBox(text), text, tip)
    widget.setChecked(checked)
    return widget


def spin_box(name: str, tip: str, lowest: int, highest: int, value: int) -> QSpinBox:
    """Return an integer spin box that signals a typed value only when the typing is finished.

    `name` is its accessible name, and `tip` its tooltip.
    """
    widget = with_description(QSpinBox(minimum=lowest, maximum=highest), name, tip)
    widget.setValue(value)
    widget.setKeyboardTracking(False)
    return widget


class ValueComboBox(QComboBox):
    """A `ValueComboBox` is a combo box whose items stand for Python values.

    The values are kept in a dictionary, because Qt's own item data would convert them.
    """

    def __init__(self, name: str, tip: str, options: Mapping[Any, str] | None = None) -> None:
        """Create the combo box. `options` maps each value to the text that is shown for it."""
        super().__init__()
        with_description(self, name, tip)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._options: dict[Any, str] = {}
        self.set_options(options or {})

    @property
    def value(self) -> Any:
        """Return the value of the selected item, or None if there are no items."""
        return list(self._options)[self.currentIndex()] if self._options else None

    def select_value(self, value: object) -> None:
        """Select the item for `value`, without emitting a signal. Do nothing if there is no such item."""
        if value in self._options:
            with QSignalBlocker(self):
                self.setCurrentIndex(list(self._options).index(value))

    def set_options(self, options: Mapping[Any, str]) -> None:
        """Replace the items, without emitting a signal. The selected value is kept if it is among them."""
        if options != self._options:
            before = self.value if self._options else next(iter(options))
            self._options = dict(options)
            with QSignalBlocker(self):
                self.clear()
                self.addItems(list(options.values()))
            self.select_value(before)


class ElidedLabel(QLabel):
    """An `ElidedLabel` shortens its text to fit its width, by dropping whole sentences if it can."""

    def __init__(self) -> None:
        super().__init__()
        self._full_text = ""
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def set_full_text(self, text: str) -> None:
        """Set the label's text.

        If it is too wide, drop sentences from its end, and then elide what is left.
        """
        self._full_text = text
        metrics = self.fontMetrics()
        while ". " in text and metrics.horizontalAdvance(text) > self.width():
            text = text.rpartition(". ")[0] + "."
        self.setText(metrics.elidedText(text, Qt.TextElideMode.ElideRight, self.width()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Shorten the full text again for the new width."""
        self.set_full_text(self._full_text)


class Banner(QWidget):
    """A `Banner` is a card with a tinted background and a coloured stripe down its left side.

    A style sheet could draw it, but would stop its children from following the theme.
    """

    def __init__(self, colour: int) -> None:
        super().__init__()
        self._colour = colour

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint the card's tinted background and its stripe."""
        tint = QColor(self._colour)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            painter.fillRect(0, 0, 4, self.height(), tint)
            tint.setAlpha(32)
            painter.fillRect(self.rect(), tint)


class LayoutBarrier(QWidget):
    """A `LayoutBarrier` holds one widget, and keeps that widget's size hints from the window's layout.

    A text that changes with every click then does not make Qt lay out the whole window again.
    """

    def __init__(self, content: QWidget) -> None:
        super().__init__()
        self._content = content
        content.setParent(self)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Make the held widget fill this one."""
        self._content.setGeometry(self.rect())


def scroll_area(content: QWidget) -> QScrollArea:
    """Return a frameless scroll area around `content`."""
    scroll = QScrollArea(widgetResizable=True)
    scroll.setFrameShape(QFrame.Shape.NoFrame)
    scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # A click leaves the focus on the canvas.
    scroll.setWidget(content)
    return scroll


def row(widgets: Iterable[QWidget], stretch: QWidget | None = None, spacing: int = 6) -> QWidget:
    """Return a widget that lays `widgets` out side by side.

    Extra width goes to the widget `stretch`, or else is left empty on the right.
    """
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
    """Return a widget that stacks `widgets` from top to bottom, with no gaps."""
    holder = row(widgets, spacing=0)
    layout = holder.layout()
    assert isinstance(layout, QBoxLayout)
    layout.setDirection(QBoxLayout.Direction.TopToBottom)
    return holder
