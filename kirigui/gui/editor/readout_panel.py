"""The read-out: the panel that shows the design's DOF, verdict and counts."""

from collections.abc import Iterable

from PySide6.QtGui import QAction, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget

from kirigui.gui.common.appearance.theme import tint_badge
from kirigui.gui.common.widgets.controls import (
    LayoutBarrier,
    action_button,
    plain_label,
    row,
    scale_font,
    with_description,
)
from kirigui.gui.drawing.scene import CascadeFrame
from kirigui.gui.editor.deployment_verdict import DeploymentVerdict
from kirigui.gui.editor.presenter import Presenter
from kirigui.rigidity.core.analysis import Analysis

MIN_WIDTH = 290
HEADLINE_SCALE = 2
VERDICT_TIP = (
    "The verdict of the ideal model, whose tiles pass through each other.\n"
    "floppy: it can still move\nrigid: it cannot, and some move is spare\n"
    "rigid, nothing removable: every move is needed\n"
    "rigid with the fewest possible: no design on this sheet has fewer"
)


class ReadoutPanel(LayoutBarrier):
    """A `ReadoutPanel` shows the rigidity of the design, and is updated after every edit.

    It gives the DOF or the number of rigid tiles and holes, a rigid-or-floppy badge, and further counts. With
    `is_single_line` it is one line high, for the full-screen presentation mode.
    """

    def __init__(self, presenter: Presenter, is_single_line: bool = False) -> None:
        content = QWidget()
        super().__init__(content)
        self.setAutoFillBackground(True)  # otherwise growing leaves a trace of the splitter below it
        self._presenter = presenter
        self._is_single_line = is_single_line
        self._shown_wave: CascadeFrame | None = None
        self.headline = with_description(
            plain_label(), "Main figure", "DOF: degrees of freedom. N: rigid cells"
        )
        self.badge = with_description(plain_label(), "Verdict", VERDICT_TIP)
        self.badge.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.deployment_verdict = DeploymentVerdict(presenter, has_grounds=not is_single_line)
        self.details = with_description(
            plain_label(wrap=not is_single_line), "Details", "Help ▸ Terms explains these"
        )
        self.outcome_label = plain_label(wrap=True)
        self.outcome_label.hide()
        scale_font(self.outcome_label, 1, bold=True)
        layout = QVBoxLayout(content)
        self._column = layout
        layout.setContentsMargins(10, 2, 10, 6)
        layout.setSpacing(4)
        if is_single_line:
            layout.addWidget(
                row([self.headline, self.badge, self.deployment_verdict.badge, self.details], spacing=14)
            )
        else:
            badges = row([self.badge, self.deployment_verdict.badge])
            for widget in (
                self.headline,
                badges,
                self.deployment_verdict.grounds,
                self.details,
                self.outcome_label,
            ):
                layout.addWidget(widget)
            layout.addStretch()
        presenter.document.updated.connect(self._refresh)
        presenter.document.changed.connect(lambda _: self.show_outcome(""))
        presenter.deployment_checker.changed.connect(self._refresh)
        presenter.view_options_changed.connect(self._refresh)
        presenter.shown.connect(self._on_scene_shown)
        self.scale_text(1)

    def add_action_buttons(self, actions: Iterable[QAction]) -> None:
        """Add a row of buttons for `actions`.

        The row goes above the text, whose height changes, so that the buttons stay under the pointer.
        """
        self._column.insertWidget(
            0, row((action_button(action, has_text=True) for action in actions), spacing=2)
        )

    def scale_text(self, factor: float) -> None:
        """Set the panel's text to `factor` times its usual size."""
        scale_font(self.headline, HEADLINE_SCALE * factor, bold=True)
        scale_font(self.badge, factor, bold=True)
        scale_font(self.details, factor)
        self.deployment_verdict.scale_text(factor)
        self._refresh()

    def show_outcome(self, outcome: str) -> None:
        """Show the outcome of a command until the design next changes. An empty text clears it."""
        if not (outcome or self.outcome_label.text()):
            return
        self.outcome_label.setText(outcome)
        self.outcome_label.setVisible(bool(outcome) and not self._is_single_line)
        self._update_minimum_size()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Fit the panel's minimum height to its new width."""
        super().resizeEvent(event)
        self._update_minimum_size()

    def _update_minimum_size(self) -> None:
        """Make the panel tall enough for its wrapped text, which a dock would otherwise clip."""
        if self._is_single_line:
            margins = self._column.contentsMargins()
            height = self.headline.sizeHint().height() + margins.top() + margins.bottom()
        else:
            height = self._column.totalHeightForWidth(max(self.width(), MIN_WIDTH))
        self.setMinimumSize(MIN_WIDTH, height)

    def _on_scene_shown(self) -> None:
        """Refresh the panel if the canvas now shows another step of the spread of rigidity."""
        if self._presenter.transient.cascade_frame is not self._shown_wave:
            self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        """Refresh the panel, since a single-line panel is not updated while it is hidden."""
        self._refresh()

    def _refresh(self) -> None:
        """Update every label from the document's latest analysis."""
        if self._is_single_line and self.isHidden():
            return
        document = self._presenter.document
        analysis = document.analysis
        self._shown_wave = self._presenter.transient.cascade_frame
        if analysis is None or analysis.design.method is not document.design.method:
            self.headline.setText("Getting ready…")
            self.details.setText(" ")  # not empty, since the panel takes its height from wrapped text
        elif self._presenter.view_options.hides_answer:
            self.headline.setText(f"{analysis.headline_name} ?")
            self.details.setText(analysis.moves_in_words)
            self.outcome_label.hide()
        else:
            if self._is_single_line:
                lines = [analysis.moves_in_words]
            else:
                lines = analysis.details() + analysis.caveats()
            self.headline.setText(
                self._shown_wave.headline(analysis) if self._shown_wave else analysis.headline
            )
            self.details.setText("\n".join(lines))
        self.headline.setEnabled(document.current_analysis is not None)
        self._update_verdict_badge(document.current_analysis)
        self.deployment_verdict.refresh()
        self._update_minimum_size()

    def _update_verdict_badge(self, analysis: Analysis | None) -> None:
        """Set the text and colour of the rigid-or-floppy badge. `analysis` is None while it is computed."""
        view_options = self._presenter.view_options
        colour = view_options.palette.faint
        if view_options.hides_answer:
            text = "rigid or floppy? Q tells"
        elif analysis is None:
            text = "working"
        elif self._shown_wave:
            text = str(self._shown_wave)
        else:
            text = analysis.verdict_in_words
            colour = view_options.palette.good if analysis.rigid else view_options.palette.accent
        self.badge.setText(text)
        tint_badge(self.badge, view_options.palette, colour)
