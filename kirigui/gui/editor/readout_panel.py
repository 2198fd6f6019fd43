"""The read-out of the design, which follows every click."""

from collections.abc import Iterable

from PySide6.QtGui import QAction, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget

from kirigui.gui.common.appearance.theme import tint_badge
from kirigui.gui.common.widgets.controls import (
    Insulated,
    action_button,
    described,
    plain_label,
    row,
    scale_font,
)
from kirigui.gui.drawing.scene import Moment
from kirigui.gui.editor.presenter import Presenter
from kirigui.gui.editor.real_verdict import RealVerdict
from kirigui.rigidity.core.analysis import Analysis

NARROWEST = 290
HEADLINE_SCALE = 2
VERDICT_TIP = (
    "The verdict of the ideal model, whose tiles pass through each other.\n"
    "floppy: it can still move\nrigid: it cannot, and some move is spare\n"
    "rigid, nothing removable: every move is needed\n"
    "rigid with the fewest possible: no design on this sheet has fewer"
)


class ReadoutPanel(Insulated):
    """The DOF, the verdict and the counts. `is_line` makes it one line, for a projector."""

    def __init__(self, presenter: Presenter, is_line: bool = False) -> None:
        content = QWidget()
        super().__init__(content)
        self.setAutoFillBackground(True)  # or else growing leaves a trace of the splitter below
        self._presenter = presenter
        self._is_line = is_line
        self._moment: Moment | None = None
        self.headline = described(plain_label(), "Main figure", "DOF: degrees of freedom. N: rigid cells")
        self.badge = described(plain_label(), "Verdict", VERDICT_TIP)
        self.badge.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.real_verdict = RealVerdict(presenter, has_grounds=not is_line)
        self.details = described(plain_label(wrap=not is_line), "Details", "Help ▸ Terms explains these")
        self.remark = plain_label(wrap=True)
        self.remark.hide()
        scale_font(self.remark, 1, bold=True)
        layout = QVBoxLayout(content)
        self._column = layout
        layout.setContentsMargins(10, 2, 10, 6)
        layout.setSpacing(4)
        if is_line:
            layout.addWidget(
                row([self.headline, self.badge, self.real_verdict.badge, self.details], spacing=14)
            )
        else:
            badges = row([self.badge, self.real_verdict.badge])
            for widget in (self.headline, badges, self.real_verdict.grounds, self.details, self.remark):
                layout.addWidget(widget)
            layout.addStretch()
        presenter.document.updated.connect(self._refresh)
        presenter.document.changed.connect(lambda _: self.say(""))
        presenter.deployer.found.connect(self._refresh)
        presenter.look_changed.connect(self._refresh)
        presenter.shown.connect(self._follow_wave)
        self.scale_text(1)

    def offer(self, actions: Iterable[QAction]) -> None:
        """As buttons above all that changes, so that they stay under the pointer."""
        self._column.insertWidget(0, row((action_button(each, has_text=True) for each in actions), spacing=2))

    def scale_text(self, factor: float) -> None:
        scale_font(self.headline, HEADLINE_SCALE * factor, bold=True)
        scale_font(self.badge, factor, bold=True)
        scale_font(self.details, factor)
        self.real_verdict.scale_text(factor)
        self._refresh()

    def say(self, remark: str) -> None:
        """The outcome of a command, shown until the design next changes."""
        if not (remark or self.remark.text()):
            return
        self.remark.setText(remark)
        self.remark.setVisible(bool(remark) and not self._is_line)
        self._make_room()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._make_room()

    def _make_room(self) -> None:
        """A dock takes no notice of wrapped text, and would clip it."""
        if self._is_line:
            margins = self._column.contentsMargins()
            height = self.headline.sizeHint().height() + margins.top() + margins.bottom()
        else:
            height = self._column.totalHeightForWidth(max(self.width(), NARROWEST))
        self.setMinimumSize(NARROWEST, height)

    def _follow_wave(self) -> None:
        if self._presenter.stage.moment is not self._moment:
            self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if self._is_line and self.isHidden():
            return
        document = self._presenter.document
        analysis = document.analysis
        self._moment = self._presenter.stage.moment
        if analysis is None or analysis.design.method is not document.design.method:
            self.headline.setText("Getting ready…")
            self.details.setText(" ")  # wrapped text, by which the panel finds its height
        elif self._presenter.look.hides_answer:
            self.headline.setText(f"{analysis.figure_name} ?")
            self.details.setText(analysis.moves_in_words)
            self.remark.hide()
        else:
            lines = [analysis.moves_in_words] if self._is_line else analysis.details() + analysis.caveats()
            self.headline.setText(self._moment.headline(analysis) if self._moment else analysis.headline)
            self.details.setText("\n".join(lines))
        self.headline.setEnabled(document.current is not None)
        self._show_verdict(document.current)
        self.real_verdict.refresh()
        self._make_room()

    def _show_verdict(self, current: Analysis | None) -> None:
        look = self._presenter.look
        colour = look.palette.faint
        if look.hides_answer:
            text = "rigid or floppy? Q tells"
        elif current is None:
            text = "working"
        elif self._moment:
            text = str(self._moment)
        else:
            text = current.verdict_in_words
            colour = look.palette.good if current.rigid else look.palette.accent
        self.badge.setText(text)
        tint_badge(self.badge, look.palette, colour)
