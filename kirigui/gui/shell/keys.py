"""Routing of key presses: to the panel that has the focus, or else to the canvas."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QSpinBox, QWidget

from kirigui.gui.common.commands import Command, CommandRegistry
from kirigui.model.wording import as_sentence

BLOCKED_KEY_MESSAGE = "That key works on the canvas. Press Esc first, or click the canvas."
Key = QKeySequence.StandardKey
TEXT_KEYS = (Key.Copy, Key.Cut, Key.Paste, Key.SelectAll, Key.Delete)
ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class KeyRouter(QObject):
    """A `KeyRouter` is an event filter that sends each key to a shortcut or to the focused widget.

    Before a key becomes a shortcut, Qt offers it to the focused widget as a `ShortcutOverride` event, which
    this filter answers. In any of the `panels`, no key edits the design. In a spin box for the sheet's size,
    a shortcut calls `focus_canvas` and then works as usual, except for the keys that edit a number.
    """

    def __init__(
        self,
        window: QWidget,
        commands: CommandRegistry,
        panels: Sequence[QWidget],
        focus_canvas: Callable[[], None],
        show_status: Callable[[str], None],
    ) -> None:
        super().__init__(window)
        self._window = window
        self._commands = commands
        self._panels = panels
        self._focus_canvas = focus_canvas
        self._show_status = show_status
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._on_focus_changed)

    def is_in_panel(self, widget: QObject | None) -> bool:
        """Return whether `widget` is, or is inside, a panel in which keys must not edit the design."""
        while widget and widget not in self._panels:
            widget = widget.parent()
        return widget is not None

    def _on_focus_changed(self, _left: QWidget | None, entered: QWidget | None) -> None:
        """Install this event filter on `entered`, the newly focused widget, if its keys need routing.

        They do in a spin box and in a side panel. A filter on the whole application would cost a Python call
        for every event.
        """
        if entered is None:
            return
        is_size_box = isinstance(entered, QSpinBox) and self._window.isAncestorOf(entered)
        if is_size_box or self.is_in_panel(entered):
            entered.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Route a key event bound for a side panel or a spin box, and return whether it was handled.

        A panel keeps the keys that would edit the design, and a spin box passes shortcuts on to the canvas.
        """
        if not isinstance(event, QKeyEvent):
            return False
        if self.is_in_panel(watched):
            return event.type() == QEvent.Type.ShortcutOverride and self._block_shortcut(event)
        return isinstance(watched, QSpinBox) and self._leave_box_on_key(watched, event)

    def _block_shortcut(self, event: QKeyEvent) -> bool:
        """Keep a shortcut's key for the focused panel if need be, and return whether it was kept.

        It is kept if its command edits the design, or if it is none of Esc, a function key and a Ctrl
        combination.
        """
        command = self._command_of(event)
        is_blocked = command is not None and (command.edits_design or _is_plain_key(event))
        if is_blocked:
            event.accept()
        return is_blocked

    def _leave_box_on_key(self, box: QSpinBox, event: QKeyEvent) -> bool:
        """Commit the text of `box` and focus the canvas, if the key is Enter or a shortcut.

        Esc moves the focus too, but discards what was typed. Digits and text-editing shortcuts stay with the
        box. Return whether the focus was moved.
        """
        if event.type() == QEvent.Type.ShortcutOverride:
            is_forwarded = self._command_of(event) is not None and not _edits_a_number(event)
        else:
            is_forwarded = event.type() == QEvent.Type.KeyPress and event.key() in ENTER_KEYS
        if is_forwarded:
            if event.key() == Qt.Key.Key_Escape:
                box.setValue(box.value())  # drops what was typed
            box.interpretText()
            self._focus_canvas()
            event.setAccepted(event.type() == QEvent.Type.KeyPress)
        return is_forwarded

    def _command_of(self, event: QKeyEvent) -> Command | None:
        """Return the command whose shortcut is the key in `event`, or None."""
        return self._commands.command_for_shortcut(QKeySequence(event.keyCombination()))

    def explain_ignored_key(self, event: QKeyEvent) -> bool:
        """Say in the status bar why an unhandled key did not run its command.

        Return whether the key is the shortcut of any command.
        """
        command = self._command_of(event)
        if command:
            self._show_status(as_sentence(command.why_unavailable() or BLOCKED_KEY_MESSAGE))
        return command is not None


def _is_plain_key(event: QKeyEvent) -> bool:
    """Return whether the key is one that a table or a text field may want for itself.

    That is every key but Esc, the function keys and combinations with Ctrl.
    """
    is_function_key = Qt.Key.Key_F1 <= event.key() <= Qt.Key.Key_F35 or event.key() == Qt.Key.Key_Escape
    return not (is_function_key or event.modifiers() & Qt.KeyboardModifier.ControlModifier)


def _edits_a_number(event: QKeyEvent) -> bool:
    """Return whether the key is a digit, or the shortcut for Copy, Cut, Paste, Select all or Delete."""
    return Qt.Key.Key_0 <= event.key() <= Qt.Key.Key_9 or any(map(event.matches, TEXT_KEYS))
