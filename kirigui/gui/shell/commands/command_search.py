"""The command palette, which finds a command by a few words of its name, its menu or its tooltip."""

import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QLineEdit, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from kirigui.gui.common.commands import Command, CommandRegistry, Place
from kirigui.gui.common.widgets import prompts
from kirigui.gui.common.widgets.controls import plain_label, with_description
from kirigui.model.wording import as_sentence

SEARCH_COMMAND_ID = "help.search"
LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)
COLUMN_WIDTHS = (240, 210)


def make_search_command(window: QWidget, commands: CommandRegistry) -> Command:
    """Return the "Find a command" command, which opens the search dialog and runs what the user picks."""

    def run() -> None:
        search = CommandSearch(window, commands)
        prompts.run_dialog(search)
        assert search.command
        commands.action(search.command.id).trigger()

    tip = "Find any command by a few words"
    return Command(
        SEARCH_COMMAND_ID, "&Find a command…", tip, run, keys="Ctrl+K", icon="search", place=Place.WINDOW
    )


class CommandSearch(QDialog):
    """A `CommandSearch` is a dialog that lists the commands that match the typed words.

    Once it is accepted, `command` is the one to run. A command that cannot run is greyed, and gives its
    reason.
    """

    def __init__(self, window: QWidget, commands: CommandRegistry) -> None:
        super().__init__(window)
        self.setWindowTitle("Find a command")
        self._commands = commands
        self._matches: list[Command] = []
        self.search_field = with_description(
            QLineEdit(placeholderText="mirror, cut file, dark…"), "Words", ""
        )
        self.list = with_description(QTreeWidget(columnCount=3), "Commands", "")
        self.list.setHeaderHidden(True)
        self.list.setRootIsDecorated(False)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for column, width in enumerate(COLUMN_WIDTHS):
            self.list.setColumnWidth(column, width)
        self.description_label = plain_label(wrap=True)
        self.description_label.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        layout = QVBoxLayout(self)
        for widget in (self.search_field, self.list, self.description_label):
            layout.addWidget(widget)
        self.resize(620, 380)
        self.search_field.textChanged.connect(self._update_matches)
        self.search_field.returnPressed.connect(self._accept_if_available)
        self.list.itemClicked.connect(self._accept_if_available)
        self.list.currentItemChanged.connect(self._update_description)
        self._update_matches()

    @property
    def command(self) -> Command | None:
        """The command that is highlighted in the list, or None if the list is empty."""
        row = self.list.currentIndex().row()
        return self._matches[row] if 0 <= row < len(self._matches) else None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Pass the up, down and page keys to the list, while the text field keeps the focus."""
        if event.key() in LIST_KEYS:
            # The handler is called directly, since a sent event that the list ignores would come back here.
            self.list.keyPressEvent(event)
        else:
            super().keyPressEvent(event)

    def _update_matches(self) -> None:
        """List the commands that match the typed words, best first, and highlight the first."""
        words = _split_words(self.search_field.text())
        self.list.clear()
        ranks = {
            command.id: self._rank(command, words)
            for command in self._commands
            if command.id != SEARCH_COMMAND_ID
        }
        self._matches = sorted(
            (each for each in self._commands if ranks.get(each.id)), key=lambda c: ranks[c.id]
        )
        for command in self._matches:
            item = QTreeWidgetItem(self.list, [self._display_name(command), command.menu, command.key_text])
            for column in range(0 if command.why_unavailable() else 1, 3):
                item.setForeground(column, self.palette().placeholderText())
        self.list.setCurrentIndex(self.list.model().index(0, 0))
        self._update_description()

    def _display_name(self, command: Command) -> str:
        """Return the current text of a command's action, without its mnemonic marker."""
        return self._commands.action(command.id).text().replace("&", "")

    def _rank(self, command: Command, words: list[str]) -> tuple[int, ...]:
        """Return a sort key for how well `command` matches `words`, or () unless it has them all.

        The words are in lower case. A match in the name sorts before one that needs the menu or the tooltip.
        Ties go to commands that can run, and then to names that start with the words.
        """
        name = " ".join(_split_words(self._display_name(command)))
        texts = (name, f"{name} {command.menu}", f"{name} {command.menu} {command.tip}")
        for level, text in enumerate(texts):
            if all(word in text.casefold() for word in words):
                return level, bool(command.why_unavailable()), not name.startswith(" ".join(words))
        return ()

    def _update_description(self) -> None:
        """Show the highlighted command's tooltip below the list, or the reason why it cannot run."""
        command = self.command
        self.description_label.setText(
            as_sentence(command.why_unavailable() or command.tip) if command else "No command matches."
        )

    def _accept_if_available(self) -> None:
        """Accept the dialog if the highlighted command can run."""
        if self.command and not self.command.why_unavailable():
            self.accept()


def _split_words(text: str) -> list[str]:
    """Return the words of `text` in lower case and without punctuation, so that a hyphen matches a dash."""
    return re.findall(r"\w+", text.casefold())
