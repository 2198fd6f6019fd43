"""Errors and offers, on cards that float over a corner of the window and block nothing."""

import logging
from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtWidgets import QGridLayout, QVBoxLayout, QWidget

from kirigui.figures.charts.palette import LIGHT
from kirigui.files.locations import state_folder
from kirigui.gui.common.widgets.controls import Banner, button, icon_button, plain_label, row
from kirigui.model.errors import CancelledError, InputError
from kirigui.model.wording import as_sentence

LOG_NAME = "kirigui.log"
ERROR = "error"
NOTE = "note"
WELCOME = "welcome"
PASSING = (ERROR, NOTE, WELCOME)  # they are about the design as it was
MESSAGE_LENGTH = 600
MARGIN = 6
WIDTHS = (250, 460)  # the first fits beside a square sheet; the second is for what would be too tall
TALLEST = 260


class Notices(QWidget):
    """One card for each topic; a new notice replaces the last on its topic."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._cards: dict[str, Banner] = {}
        self.texts: dict[str, str] = {}
        self._anchor = window
        self._drop = 0
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(MARGIN)
        self.hide()

    def float_over(self, anchor: QWidget, drop: int = 0) -> None:
        """At its top left corner, or that far below."""
        self._drop = drop
        self._anchor.removeEventFilter(self)
        self._anchor = anchor
        anchor.installEventFilter(self)
        self._place()

    def post(self, topic: str, text: str, offers: Mapping[str, Callable[[], object]] | None = None) -> None:
        self.dismiss(topic)
        card = Banner(LIGHT.bad if topic == ERROR else LIGHT.hues[0])
        layout = QGridLayout(card)
        layout.setContentsMargins(12, 6, 2, 8)
        layout.setHorizontalSpacing(0)
        layout.setColumnStretch(0, 1)
        label = plain_label(text[:MESSAGE_LENGTH], wrap=True)
        label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        label.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        layout.addWidget(label, 0, 0)
        close = icon_button("close", "Close", "Close this notice", partial(self.dismiss, topic))
        layout.addWidget(close, 0, 1, Qt.AlignmentFlag.AlignTop)
        if offers:
            buttons = [button(name, name, partial(self._take, topic, act)) for name, act in offers.items()]
            layout.addWidget(row(buttons), 1, 0, 1, 2)
        self._column.addWidget(card)
        card.show()
        self._cards[topic] = card
        self.texts[topic] = text
        self._place()

    def dismiss(self, *topics: str) -> None:
        for topic in self._cards.keys() & topics:
            card = self._cards.pop(topic)
            del self.texts[topic]
            card.hide()
            card.deleteLater()
            self._place()

    def show_error(self, error: BaseException) -> None:
        if isinstance(error, InputError):
            self.post(ERROR, as_sentence(str(error)))
        elif not isinstance(error, CancelledError):
            logging.getLogger("kirigui").error("unexpected error", exc_info=error)
            details = f"Your design is unchanged. The details are in {state_folder() / LOG_NAME}."
            self.post(ERROR, f"Something went wrong ({type(error).__name__}: {str(error)[:200]}). {details}")

    def attempt(self, action: Callable[..., object], *arguments: object) -> bool:
        """Run a user's command, and show why if it is refused."""
        self.dismiss(ERROR)
        try:
            action(*arguments)
        except (InputError, CancelledError) as error:
            self.show_error(error)
            return False
        return True

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Move, QEvent.Type.Resize):
            self._place()
        return False

    def _place(self) -> None:
        self.setVisible(bool(self._cards))
        if self._cards:
            self._column.invalidate()
            narrow, wide = WIDTHS
            width = narrow if self._column.totalHeightForWidth(narrow) <= TALLEST else wide
            width = max(width, min(self._column.minimumSize().width(), 2 * wide))
            self.setFixedSize(width, self._column.totalHeightForWidth(width))
            self.move(self._anchor.mapTo(self.window(), QPoint(MARGIN, MARGIN + self._drop)))
            self.raise_()

    def _take(self, topic: str, accept: Callable[[], object]) -> None:
        self.dismiss(topic)
        self.attempt(accept)
