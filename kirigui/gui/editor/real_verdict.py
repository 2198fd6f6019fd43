"""The badge that says what the cut sheet would do, and explains itself when clicked."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QFrame, QLabel, QWidget

from kirigui.gui.common.appearance.theme import tint_badge
from kirigui.gui.common.widgets.controls import button, plain_label, scale_font
from kirigui.gui.editor.presenter import Presenter
from kirigui.mechanics.deployment import verdicts
from kirigui.mechanics.deployment.result import State
from kirigui.mechanics.dragging.motions import why_no_deployment
from kirigui.model.wording import as_sentence

EXPLANATION_LETTERS = 64  # on a line
EXPLANATION_SHARE = 0.75  # of the size of enlarged text, so that it all fits


class RealVerdict:
    """Its `badge` and `grounds` are for a read-out to lay out. While it works they are greyed, not moved."""

    def __init__(self, presenter: Presenter, has_grounds: bool) -> None:
        self._presenter = presenter
        self._deployer = presenter.deployer
        self._scale = 1.0
        self.badge = button("Real sheet", "What the cut sheet would do. Click to see why", self._click)
        self.badge.setCursor(Qt.CursorShape.PointingHandCursor)
        self.grounds = plain_label(wrap=True)
        self._has_grounds = has_grounds

    def scale_text(self, factor: float) -> None:
        self._scale = max(EXPLANATION_SHARE * factor, 1)
        scale_font(self.badge, factor, bold=True)

    def refresh(self) -> None:
        deployer = self._deployer
        palette = self._presenter.look.palette
        current = deployer.current
        colour = palette.faint
        if deployer.why_no_deployment:
            text = ""
            grounds = as_sentence(f"not checked for jamming: {deployer.why_no_deployment}")
        elif deployer.awaits_request:
            text = "jammed or not? Check"
            grounds = "On a sheet this large that takes a while."
        elif current is None:
            analysis = deployer.document.current
            text = "" if analysis and analysis.rigid else "checking…"
            grounds = self.grounds.text() or "Looking at how its tiles touch…"
        else:
            # The other badge says rigid already.
            text = "" if current.state is State.RIGID else f"{verdicts.headline(current)}  ▸"
            grounds = verdicts.grounds(current)
            colours = {
                State.JAMMED: palette.bad,
                State.OPENS: palette.hues[0],
                State.NONE_FOUND: palette.hues[3],
            }
            colour = colours.get(current.state, colour)
        applies = deployer.document.analysis is not None and not why_no_deployment(deployer.document.design)
        applies &= not self._presenter.look.hides_answer
        self.badge.setText(text)
        tint_badge(self.badge, palette, colour)
        self.grounds.setText(grounds)
        self.grounds.setEnabled(current is not None)
        self.badge.setVisible(applies and bool(text))
        if self._has_grounds:
            self.grounds.setVisible(applies)

    def explain(self) -> None:
        if deployment := self._deployer.current:
            anchor = self.badge if self.badge.isVisible() else self.badge.window()
            _Explanation(anchor, "\n\n".join(verdicts.explanation(deployment)), self._scale)

    def _click(self) -> None:
        if self._deployer.awaits_request:
            self._deployer.request()
        else:
            self.explain()


class _Explanation(QLabel):
    """Goes at the next click or key."""

    def __init__(self, anchor: QWidget, text: str, scale: float) -> None:
        window = anchor.window()
        super().__init__(text, window, Qt.WindowType.Popup)
        self.setAccessibleName("Explanation")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setFrameShape(QFrame.Shape.Box)
        self.setMargin(12)
        scale_font(self, scale)
        width = EXPLANATION_LETTERS * self.fontMetrics().averageCharWidth()
        self.resize(width, self.heightForWidth(width))
        if anchor is window:
            self.move(window.geometry().center() - self.rect().center())
        else:
            below = anchor.mapToGlobal(anchor.rect().bottomLeft())
            self.move(min(below.x(), self.screen().availableGeometry().right() - width - 8), below.y() + 6)
        self.show()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.close()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self.close()
