"""The read-out of the design, which follows every click."""

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from kirigui.gui.common.theme import tint_badge
from kirigui.gui.common.widgets import Insulated, described, plain_label, row, scale_font
from kirigui.gui.editor.presenter import Presenter
from kirigui.gui.editor.real_verdict import RealVerdict
from kirigui.rigidity.analysis import Analysis

NARROWEST = 240
FIRST_START = "The first start compiles the kernels, which takes some 15 seconds."
VERDICT_TIP = (
    "The verdict of the ideal model, whose tiles pass through each other.\n"
    "floppy: it can still move\nrigid: it cannot, and some move is spare\n"
    "rigid, nothing removable: every move is needed\n"
    "rigid with the fewest possible: no design on this sheet has fewer"
)


class ReadoutPanel(Insulated):
    """The DOF, the verdict and the counts. `is_large` makes it one line for a projector."""

    def __init__(self, presenter: Presenter, is_large: bool = False) -> None:
        content = QWidget()
        super().__init__(content)
        self.setAutoFillBackground(True)  # or else growing leaves a trace of the splitter below
        self._presenter = presenter
        self._is_large = is_large
        self.headline = described(plain_label(), "Main figure", "DOF: degrees of freedom. N: rigid cells")
        self.badge = described(plain_label(), "Verdict", VERDICT_TIP)
        self.real_verdict = RealVerdict(presenter.deployer, lambda: presenter.look.palette, is_large)
        self.details = described(plain_label(wrap=not is_large), "Details", "Help ▸ Terms explains these")
        self.remark = plain_label(wrap=True)
        self.remark.hide()
        scale_font(self.remark, 1, bold=True)
        scale_font(self.headline, 4 if is_large else 1.9, bold=True)
        scale_font(self.badge, 2.2 if is_large else 1, bold=True)
        scale_font(self.details, 2 if is_large else 1)
        layout = QVBoxLayout(content)
        self._column = layout
        layout.setContentsMargins(10, 6, 10, 6)
        layout.setSpacing(4)
        if is_large:
            layout.addWidget(row([self.headline, self.badge, self.real_verdict.badge, self.details]))
        else:
            badges = row([self.badge, self.real_verdict.badge])
            for widget in (self.headline, badges, self.real_verdict.grounds, self.details, self.remark):
                layout.addWidget(widget)
            layout.addStretch()
        presenter.document.updated.connect(self._refresh)
        presenter.document.changed.connect(lambda _: self.say(""))
        presenter.deployer.found.connect(self._refresh)
        presenter.look_changed.connect(self._refresh)
        self._refresh()

    def say(self, remark: str) -> None:
        """The outcome of a command, shown until the design next changes."""
        self.remark.setText(remark)
        self.remark.setVisible(bool(remark) and not self._is_large)
        self._make_room()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._make_room()

    def _make_room(self) -> None:
        """A dock takes no notice of wrapped text, and would clip it."""
        height = self._column.totalHeightForWidth(max(self.width(), NARROWEST))
        self.setMinimumHeight(self._column.sizeHint().height() if self._is_large else height)

    def _refresh(self) -> None:
        document = self._presenter.document
        analysis = document.analysis
        if analysis is None or analysis.design.method is not document.design.method:
            is_first_start = analysis is None and not self._is_large
            self.headline.setText("Getting ready…")
            self.details.setText(FIRST_START if is_first_start else "")
        else:
            lines = analysis.details()[:1] if self._is_large else analysis.details() + analysis.caveats()
            self.headline.setText(analysis.headline)
            self.details.setText("\n".join(lines))
        self.headline.setEnabled(document.current is not None)
        self._show_verdict(document.current)
        self.real_verdict.refresh()
        self._make_room()

    def _show_verdict(self, current: Analysis | None) -> None:
        palette = self._presenter.look.palette
        colour = palette.faint
        if current:
            colour = palette.good if current.rigid else palette.accent
        self.badge.setText(current.verdict if current else "working")
        tint_badge(self.badge, palette, colour)
