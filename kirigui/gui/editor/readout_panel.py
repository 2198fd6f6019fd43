"""The live figures of the design."""

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from kirigui.gui.common.theme import css
from kirigui.gui.common.widgets import Insulated, described, plain_label, row, scale_font
from kirigui.gui.editor.presenter import Presenter
from kirigui.rigidity.description import caveats, headline, lines

NARROWEST = 240
FIRST_START = "The first start compiles the kernels, which takes some 15 seconds."
VERDICT_TIP = (
    "floppy: it can still move\nrigid: it cannot, and some move is spare\n"
    "rigid, nothing removable: every move is needed\n"
    "rigid with the fewest possible: no design on this sheet has fewer"
)


class ReadoutPanel(Insulated):
    """`is_large` makes it one line for a projector."""

    def __init__(self, presenter: Presenter, is_large: bool = False) -> None:
        super().__init__(content := QWidget())
        self._presenter = presenter
        self._is_large = is_large
        self.headline = described(plain_label(), "Main figure", "DOF: degrees of freedom. N: rigid cells")
        self.badge = described(plain_label(), "Verdict", VERDICT_TIP)
        self.details = described(plain_label(wrap=not is_large), "Details", "Help ▸ Terms explains these")
        self.remark = plain_label(wrap=True)
        self.remark.hide()
        scale_font(self.remark, 1, bold=True)
        scale_font(self.headline, 4 if is_large else 1.9, bold=True)
        scale_font(self.badge, 2.2 if is_large else 1, bold=True)
        scale_font(self.details, 2 if is_large else 1)
        self._column = layout = QVBoxLayout(content)
        layout.setContentsMargins(10, 6, 10, 6)
        layout.setSpacing(4)
        if is_large:
            layout.addWidget(row([self.headline, self.badge, self.details]))
        else:
            for widget in (self.headline, row([self.badge]), self.details, self.remark):
                layout.addWidget(widget)
            layout.addStretch()
        presenter.document.updated.connect(self._refresh)
        presenter.document.changed.connect(lambda _: self.say(""))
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
        palette = self._presenter.look.palette
        analysis = document.analysis
        is_current = document.current is not None
        if analysis is None or analysis.design.method is not document.design.method:
            self.headline.setText("Getting ready…")
            self.details.setText("" if self._is_large or analysis else FIRST_START)
            self.badge.setText("working")
            is_current = False
        else:
            self.headline.setText(headline(analysis))
            self.details.setText(
                lines(analysis)[0] if self._is_large else "\n".join(lines(analysis) + caveats(analysis))
            )
            self.badge.setText(analysis.verdict if is_current else "working")
        self.headline.setEnabled(is_current)
        self._make_room()
        colour = (
            palette.faint
            if not (analysis and is_current)
            else palette.good
            if analysis.rigid
            else palette.accent
        )
        style = f"background: {css(palette.tint(colour, 0.3))}; border-radius: 4px; padding: 2px 8px"
        if self.badge.styleSheet() != (style := f"QLabel {{ {style}; color: {css(palette.ink)} }}"):
            self.badge.setStyleSheet(style)
