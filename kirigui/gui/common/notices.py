"""Errors and offers, shown above the canvas without blocking anything."""

import logging
from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from kirigui.files.places import state_folder
from kirigui.gui.common.palette import LIGHT
from kirigui.gui.common.widgets import Banner, button, plain_label
from kirigui.model.errors import CancelledError, InputError
from kirigui.model.wording import sentence

LOG_NAME = "kirigui.log"
ERROR = "error"
NOTE = "note"
MESSAGE_LENGTH = 600


class Notices(QWidget):
    """One row for each topic; a new notice replaces the last on its topic."""

    def __init__(self) -> None:
        super().__init__()
        self._rows: dict[str, Banner] = {}
        self.texts: dict[str, str] = {}
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(0)

    def post(self, topic: str, text: str, offers: Mapping[str, Callable[[], object]] | None = None) -> None:
        self.dismiss(topic)
        row = Banner(LIGHT.bad if topic == ERROR else LIGHT.hues[0])
        layout = QHBoxLayout(row)
        layout.setContentsMargins(12, 4, 6, 4)
        label = plain_label(text[:MESSAGE_LENGTH], wrap=True)
        label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        layout.addWidget(label, 1)
        for name, accept in (offers or {}).items():
            layout.addWidget(button(name, name, partial(self._take, topic, accept)))
        layout.addWidget(button("Close", "Close this notice", partial(self.dismiss, topic)))
        self._column.addWidget(row)
        self._rows[topic] = row
        self.texts[topic] = text

    def dismiss(self, topic: str) -> None:
        if row := self._rows.pop(topic, None):
            del self.texts[topic]
            row.hide()
            row.deleteLater()

    def show_error(self, error: BaseException) -> None:
        if isinstance(error, InputError):
            self.post(ERROR, sentence(str(error)))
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

    def _take(self, topic: str, accept: Callable[[], object]) -> None:
        self.dismiss(topic)
        self.attempt(accept)
