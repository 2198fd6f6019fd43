"""The read-out's badge that says whether the real, cut sheet opens or is jammed."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QFrame, QLabel, QWidget

from kirigui.gui.common.appearance.theme import tint_badge
from kirigui.gui.common.widgets.controls import button, plain_label, scale_font
from kirigui.gui.editor.presenter import Presenter
from kirigui.mechanics.deployment import verdicts
from kirigui.mechanics.deployment.result import DeploymentState
from kirigui.mechanics.dragging.motions import why_no_deployment
from kirigui.model.wording import as_sentence

EXPLANATION_COLUMNS = 64  # characters in a line of the popup
EXPLANATION_SCALE = 0.75  # the popup's text is enlarged less than other text, so that it all fits


class DeploymentVerdict:
    """A `DeploymentVerdict` owns the two widgets that say whether the cut sheet opens or is jammed.

    `badge` is a button that gives the verdict and explains it when clicked. `grounds` is a label that says
    whether the verdict is proved, and is shown only if `has_grounds`. During a check both are greyed rather
    than hidden, so that nothing moves.
    """

    def __init__(self, presenter: Presenter, has_grounds: bool) -> None:
        self._presenter = presenter
        self._checker = presenter.deployment_checker
        self._scale = 1.0
        self.badge = button(
            "Real sheet", "What the cut sheet would do. Click to see why", self._on_badge_clicked
        )
        self.badge.setCursor(Qt.CursorShape.PointingHandCursor)
        self.grounds = plain_label(wrap=True)
        self._has_grounds = has_grounds

    def scale_text(self, factor: float) -> None:
        """Set the badge's text to `factor` times its usual size, and scale its explanation to suit."""
        self._scale = max(EXPLANATION_SCALE * factor, 1)
        scale_font(self.badge, factor, bold=True)

    def refresh(self) -> None:
        """Update the widgets that say whether the cut sheet opens, and whether that is proved."""
        checker = self._checker
        palette = self._presenter.view_options.palette
        deployment = checker.current_result
        colour = palette.faint
        if checker.why_no_deployment:
            text = ""
            grounds = as_sentence(f"not checked for jamming: {checker.why_no_deployment}")
        elif checker.awaits_request:
            text = "jammed or not? Check"
            grounds = "On a sheet this large that takes a while."
        elif deployment is None:
            analysis = checker.document.current_analysis
            text = "" if analysis and analysis.rigid else "checking…"
            grounds = self.grounds.text() or "Looking at how its tiles touch…"
        else:
            # The read-out's other badge already says that the sheet is rigid.
            text = "" if deployment.state is DeploymentState.RIGID else f"{verdicts.headline(deployment)}  ▸"
            grounds = verdicts.proof_status(deployment)
            colours = {
                DeploymentState.JAMMED: palette.bad,
                DeploymentState.OPENS: palette.hues[0],
                DeploymentState.NONE_FOUND: palette.hues[3],
            }
            colour = colours.get(deployment.state, colour)
        applies = checker.document.analysis is not None and not why_no_deployment(checker.document.design)
        applies &= not self._presenter.view_options.hides_answer
        self.badge.setText(text)
        tint_badge(self.badge, palette, colour)
        self.grounds.setText(grounds)
        self.grounds.setEnabled(deployment is not None)
        self.badge.setVisible(applies and bool(text))
        if self._has_grounds:
            self.grounds.setVisible(applies)

    def show_explanation(self) -> None:
        """Open a popup that explains why the cut sheet opens or does not, if the design has been checked."""
        if deployment := self._checker.current_result:
            anchor = self.badge if self.badge.isVisible() else self.badge.window()
            _ExplanationPopup(anchor, "\n\n".join(verdicts.explanation(deployment)), self._scale)

    def _on_badge_clicked(self) -> None:
        """Start the jamming check if it awaits a request, or else show why the sheet opens or jams."""
        if self._checker.awaits_request:
            self._checker.request()
        else:
            self.show_explanation()


class _ExplanationPopup(QLabel):
    """An `_ExplanationPopup` shows text below a widget, and closes at the next click or key press."""

    def __init__(self, anchor: QWidget, text: str, scale: float) -> None:
        """Show `text` at `scale` times the usual size: below `anchor`, or centred if that is a window."""
        window = anchor.window()
        super().__init__(text, window, Qt.WindowType.Popup)
        self.setAccessibleName("Explanation")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setFrameShape(QFrame.Shape.Box)
        self.setMargin(12)
        scale_font(self, scale)
        width = EXPLANATION_COLUMNS * self.fontMetrics().averageCharWidth()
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
