"""Finding a command by a few words of its name, its menu or its tip."""

import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QDialog,
    QLineEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from kirigui.gui.common.commands import Command, Commands, Place
from kirigui.gui.common.widgets import prompts
from kirigui.gui.common.widgets.controls import described, plain_label
from kirigui.model.wording import as_sentence

ID = "help.search"
LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)
COLUMN_WIDTHS = (240, 210)


def search_command(window: QWidget, commands: Commands) -> Command:
    def run() -> None:
        search = CommandSearch(window, commands)
        prompts.run(search)
        assert search.command
        commands.action(search.command.id).trigger()

    tip = "Find any command by a few words"
    return Command(ID, "&Find a command…", tip, run, keys="Ctrl+K", icon="search", place=Place.WINDOW)


class CommandSearch(QDialog):
    """Once it is accepted, `command` is the one to run. One that cannot run is listed with the reason."""

    def __init__(self, window: QWidget, commands: Commands) -> None:
        super().__init__(window)
        self.setWindowTitle("Find a command")
        self._commands = commands
        self._found: list[Command] = []
        self.words = described(QLineEdit(placeholderText="mirror, cut file, dark…"), "Words", "")
        self.list = described(QTreeWidget(columnCount=3), "Commands", "")
        self.list.setHeaderHidden(True)
        self.list.setRootIsDecorated(False)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for column, width in enumerate(COLUMN_WIDTHS):
            self.list.setColumnWidth(column, width)
        self.about = plain_label(wrap=True)
        self.about.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        layout = QVBoxLayout(self)
        for widget in (self.words, self.list, self.about):
            layout.addWidget(widget)
        self.resize(620, 380)
        self.words.textChanged.connect(self._search)
        self.words.returnPressed.connect(self._run)
        self.list.itemClicked.connect(self._run)
        self.list.currentItemChanged.connect(self._describe)
        self._search()

    @property
    def command(self) -> Command | None:
        place = self.list.currentIndex().row()
        return self._found[place] if 0 <= place < len(self._found) else None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in LIST_KEYS:
            self.list.keyPressEvent(event)  # not sent, since what the list ignores would come back here
        else:
            super().keyPressEvent(event)

    def _search(self) -> None:
        words = _words(self.words.text())
        self.list.clear()
        ranks = {command.id: self._rank(command, words) for command in self._commands if command.id != ID}
        self._found = sorted(
            (each for each in self._commands if ranks.get(each.id)), key=lambda c: ranks[c.id]
        )
        for command in self._found:
            item = QTreeWidgetItem(self.list, [self._name(command), command.menu, command.key_text])
            for column in range(0 if command.why_unavailable() else 1, 3):
                item.setForeground(column, self.palette().placeholderText())
        self.list.setCurrentIndex(self.list.model().index(0, 0))
        self._describe()

    def _name(self, command: Command) -> str:
        return self._commands.action(command.id).text().replace("&", "")

    def _rank(self, command: Command, words: list[str]) -> tuple[int, ...]:
        """Empty unless it has all the words. Those in the name count most, and then that it can run."""
        name = " ".join(_words(self._name(command)))
        texts = (name, f"{name} {command.menu}", f"{name} {command.menu} {command.tip}")
        for level, text in enumerate(texts):
            if all(word in text.casefold() for word in words):
                return level, bool(command.why_unavailable()), not name.startswith(" ".join(words))
        return ()

    def _describe(self) -> None:
        command = self.command
        self.about.setText(
            as_sentence(command.why_unavailable() or command.tip) if command else "No command matches."
        )

    def _run(self) -> None:
        if self.command and not self.command.why_unavailable():
            self.accept()


def _words(text: str) -> list[str]:
    """Without punctuation, so that a hyphen finds a dash."""
    return re.findall(r"\w+", text.casefold())
