"""This module shows errors and suggestions on cards that float over the window and block nothing."""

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
TRANSIENT_TOPICS = (ERROR, NOTE, WELCOME)  # These notices go out of date when the design changes.
MESSAGE_LENGTH = 600  # A longer text is cut off.
MARGIN = 6
# The first width fits beside a square sheet. The second is for cards that would be too tall.
WIDTHS = (250, 460)
MAX_NARROW_HEIGHT = 260


class Notices(QWidget):
    """A column of message cards that floats over the window and blocks nothing.

    Each card has a topic, a key such as "error", and replaces the last card with that key.
    """

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._cards: dict[str, Banner] = {}
        self.texts: dict[str, str] = {}
        self._anchor = window
        self._offset_y = 0
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(MARGIN)
        self.hide()

    def float_over(self, anchor: QWidget, drop: int = 0) -> None:
        """Keep the cards at the top left corner of the widget `anchor`, or `drop` pixels below it."""
        self._offset_y = drop
        self._anchor.removeEventFilter(self)
        self._anchor = anchor
        anchor.installEventFilter(self)
        self._update_position()

    def post(self, topic: str, text: str, offers: Mapping[str, Callable[[], object]] | None = None) -> None:
        """Show `text` on a floating card, in place of any card with the same key `topic`, such as "error".

        `offers` adds buttons to the card: it maps each button's text to the function that it calls.
        """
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
            buttons = [
                button(name, name, partial(self._on_offer_clicked, topic, act))
                for name, act in offers.items()
            ]
            layout.addWidget(row(buttons), 1, 0, 1, 2)
        self._column.addWidget(card)
        card.show()
        self._cards[topic] = card
        self.texts[topic] = text
        self._update_position()

    def dismiss(self, *topics: str) -> None:
        """Remove the message cards that were posted under these keys, if there are any."""
        for topic in self._cards.keys() & topics:
            card = self._cards.pop(topic)
            del self.texts[topic]
            card.hide()
            card.deleteLater()
            self._update_position()

    def show_error(self, error: BaseException) -> None:
        """Show an exception on the error card.

        An `InputError` is shown as its message, and a `CancelledError` is ignored. Any other exception is a
        bug, and is logged with its traceback too.
        """
        if isinstance(error, InputError):
            self.post(ERROR, as_sentence(str(error)))
        elif not isinstance(error, CancelledError):
            logging.getLogger("kirigui").error("unexpected error", exc_info=error)
            details = f"Your design is unchanged. The details are in {state_folder() / LOG_NAME}."
            self.post(ERROR, f"Something went wrong ({type(error).__name__}: {str(error)[:200]}). {details}")

    def attempt(self, action: Callable[..., object], *arguments: object) -> bool:
        """Clear the error card, call `action(*arguments)`, and return whether it succeeded.

        An `InputError` is shown on a new card, and a `CancelledError` is swallowed. Other exceptions pass
        through.
        """
        self.dismiss(ERROR)
        try:
            action(*arguments)
        except (InputError, CancelledError) as error:
            self.show_error(error)
            return False
        return True

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Reposition the cards when the widget that they float over moves or is resized."""
        if event.type() in (QEvent.Type.Move, QEvent.Type.Resize):
            self._update_position()
        return False

    def _update_position(self) -> None:
        """Size the column of cards and move it to the top left of the widget that it floats over.

        It is hidden if it has no cards.
        """
        self.setVisible(bool(self._cards))
        if self._cards:
            self._column.invalidate()
            narrow, wide = WIDTHS
            width = narrow if self._column.totalHeightForWidth(narrow) <= MAX_NARROW_HEIGHT else wide
            width = max(width, min(self._column.minimumSize().width(), 2 * wide))
            self.setFixedSize(width, self._column.totalHeightForWidth(width))
            self.move(self._anchor.mapTo(self.window(), QPoint(MARGIN, MARGIN + self._offset_y)))
            self.raise_()

    def _on_offer_clicked(self, topic: str, accept: Callable[[], object]) -> None:
        """Dismiss the card with the key `topic`, and call its clicked button's function `accept`."""
        self.dismiss(topic)
        self.attempt(accept)
