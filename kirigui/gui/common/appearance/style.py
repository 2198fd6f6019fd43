"""This module adjusts Qt's Fusion style so that it is legible in the dark theme too.

Fusion is used because it follows the application's palette on every platform.
"""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPen
from PySide6.QtWidgets import QApplication, QProxyStyle, QStyle, QStyleOption, QWidget

from kirigui.gui.common.appearance.icons import themed_icon

Element = QStyle.PrimitiveElement
State = QStyle.StateFlag
Pixmap = QStyle.StandardPixmap
# These buttons lose their icons, since no other dialog button has one.
UNWANTED_ICONS = (Pixmap.SP_DialogCancelButton, Pixmap.SP_DialogCloseButton)
REPLACED_ICONS = {
    Pixmap.SP_ArrowBack: "left",
    Pixmap.SP_ArrowForward: "right",
    Pixmap.SP_FileDialogToParent: "up",
}
TICK = ((0.24, 0.52), (0.43, 0.71), (0.77, 0.31))  # in fractions of the check box
BUTTON_TINTS = {State.State_On: 0.28, State.State_Sunken: 0.2, State.State_MouseOver: 0.12}  # opacity


class _FusionStyle(QProxyStyle):
    """This proxy style draws check boxes, flat buttons and some icons, and leaves the rest to Fusion."""

    def drawPrimitive(
        self, element: Element, option: QStyleOption, painter: QPainter, widget: QWidget | None = None
    ) -> None:
        """Draw a check box or a flat button's background, and pass any other element on to Fusion."""
        if element in (Element.PE_IndicatorCheckBox, Element.PE_IndicatorItemViewItemCheck):
            draw = _draw_check_box
        elif element == Element.PE_PanelButtonTool and option.state & State.State_AutoRaise:
            draw = _draw_flat_button
        else:
            super().drawPrimitive(element, option, painter, widget)
            return
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setOpacity(1 if option.state & State.State_Enabled else 0.45)
        draw(painter, QRectF(option.rect).adjusted(0.5, 0.5, -0.5, -0.5), option)
        painter.restore()

    def standardIcon(
        self, kind: Pixmap, option: QStyleOption | None = None, widget: QWidget | None = None
    ) -> QIcon:
        """Return themed arrows for the file dialog, no icon for Cancel and Close, and otherwise Fusion's."""
        if kind in REPLACED_ICONS:
            return themed_icon(REPLACED_ICONS[kind])
        return QIcon() if kind in UNWANTED_ICONS else super().standardIcon(kind, option, widget)


def _draw_check_box(painter: QPainter, box: QRectF, option: QStyleOption) -> None:
    """Draw a rounded check box, which is filled with the highlight colour and ticked when it is on."""
    palette = option.palette
    is_on = option.state & State.State_On
    painter.setPen((palette.highlight() if is_on else palette.placeholderText()).color())
    painter.setBrush(palette.highlight() if is_on else palette.base())
    painter.drawRoundedRect(box, 3, 3)
    if is_on:
        painter.setPen(QPen(palette.base(), 1.8, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin))
        painter.drawPolyline([box.topLeft() + QPointF(x, y) * box.width() for x, y in TICK])


def _draw_flat_button(painter: QPainter, box: QRectF, option: QStyleOption) -> None:
    """Draw a flat button's background, which is tinted while it is checked, pressed or under the pointer."""
    accent = option.palette.highlight().color()
    tint = QColor(accent)
    tint.setAlphaF(max((alpha for flag, alpha in BUTTON_TINTS.items() if option.state & flag), default=0))
    painter.setPen(accent if option.state & State.State_On else QColor(Qt.GlobalColor.transparent))
    painter.setBrush(tint)
    painter.drawRoundedRect(box, 4, 4)


def install_style() -> None:
    """Make the adjusted Fusion style the style of the whole application."""
    QApplication.setStyle(_FusionStyle("Fusion"))
