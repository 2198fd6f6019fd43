"""Qt's Fusion style, the one that follows a palette everywhere, but clear in the dark too."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPen
from PySide6.QtWidgets import QApplication, QProxyStyle, QStyle, QStyleOption, QWidget

from kirigui.gui.common.appearance.icons import icon

Element = QStyle.PrimitiveElement
State = QStyle.StateFlag
Pixmap = QStyle.StandardPixmap
UNWANTED_ICONS = (Pixmap.SP_DialogCancelButton, Pixmap.SP_DialogCloseButton)  # no other button has one
OWN_ICONS = {Pixmap.SP_ArrowBack: "left", Pixmap.SP_ArrowForward: "right", Pixmap.SP_FileDialogToParent: "up"}
TICK = ((0.24, 0.52), (0.43, 0.71), (0.77, 0.31))  # in shares of its box
BUTTON_TINTS = {State.State_On: 0.28, State.State_Sunken: 0.2, State.State_MouseOver: 0.12}


class _Style(QProxyStyle):
    def drawPrimitive(
        self, element: Element, option: QStyleOption, painter: QPainter, widget: QWidget | None = None
    ) -> None:
        if element in (Element.PE_IndicatorCheckBox, Element.PE_IndicatorItemViewItemCheck):
            draw = _tick_box
        elif element == Element.PE_PanelButtonTool and option.state & State.State_AutoRaise:
            draw = _flat_button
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
        if kind in OWN_ICONS:
            return icon(OWN_ICONS[kind])
        return QIcon() if kind in UNWANTED_ICONS else super().standardIcon(kind, option, widget)


def _tick_box(painter: QPainter, box: QRectF, option: QStyleOption) -> None:
    palette = option.palette
    is_on = option.state & State.State_On
    painter.setPen((palette.highlight() if is_on else palette.placeholderText()).color())
    painter.setBrush(palette.highlight() if is_on else palette.base())
    painter.drawRoundedRect(box, 3, 3)
    if is_on:
        painter.setPen(QPen(palette.base(), 1.8, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin))
        painter.drawPolyline([box.topLeft() + QPointF(x, y) * box.width() for x, y in TICK])


def _flat_button(painter: QPainter, box: QRectF, option: QStyleOption) -> None:
    accent = option.palette.highlight().color()
    tint = QColor(accent)
    tint.setAlphaF(max((alpha for flag, alpha in BUTTON_TINTS.items() if option.state & flag), default=0))
    painter.setPen(accent if option.state & State.State_On else QColor(Qt.GlobalColor.transparent))
    painter.setBrush(tint)
    painter.drawRoundedRect(box, 4, 4)


def use_own_style() -> None:
    QApplication.setStyle(_Style("Fusion"))
