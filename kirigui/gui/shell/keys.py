"""Keys go where the user is looking: to the panel that has the focus, or else to the canvas."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QSpinBox, QWidget

from kirigui.gui.common.commands import Command, Commands
from kirigui.model.wording import as_sentence

HELD_BACK = "That key works on the canvas. Press Esc first, or click the canvas."
Key = QKeySequence.StandardKey
TEXT_KEYS = (Key.Copy, Key.Cut, Key.Paste, Key.SelectAll, Key.Delete)
ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class KeyRouter(QObject):
    """Before a key becomes a shortcut, Qt offers it to the focused widget. This answers in its place.

    In one of the `panels` no key edits the design. In a box for the sheet's size every key but those
    for editing a number does what it does on the canvas.
    """

    def __init__(
        self,
        window: QWidget,
        commands: Commands,
        panels: Sequence[QWidget],
        focus_canvas: Callable[[], None],
        say: Callable[[str], None],
    ) -> None:
        super().__init__(window)
        self._window = window
        self._commands = commands
        self._panels = panels
        self._focus_canvas = focus_canvas
        self._say = say
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow_focus)

    def is_in_panel(self, widget: QObject | None) -> bool:
        while widget and widget not in self._panels:
            widget = widget.parent()
        return widget is not None

    def _follow_focus(self, _left: QWidget | None, entered: QWidget | None) -> None:
        """A filter on the whole application would cost a call for every event."""
        if entered is None:
            return
        is_size_box = isinstance(entered, QSpinBox) and self._window.isAncestorOf(entered)
        if is_size_box or self.is_in_panel(entered):
            entered.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent):
            return False
        if self.is_in_panel(watched):
            return event.type() == QEvent.Type.ShortcutOverride and self._holds_back(event)
        return isinstance(watched, QSpinBox) and self._passes_on(watched, event)

    def _holds_back(self, event: QKeyEvent) -> bool:
        command = self._command_of(event)
        is_held = command is not None and (command.edits_design or _is_plain(event))
        if is_held:
            event.accept()
        return is_held

    def _passes_on(self, box: QSpinBox, event: QKeyEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride:
            is_passed = self._command_of(event) is not None and not _edits_a_number(event)
        else:
            is_passed = event.type() == QEvent.Type.KeyPress and event.key() in ENTER_KEYS
        if is_passed:
            if event.key() == Qt.Key.Key_Escape:
                box.setValue(box.value())  # drops what was typed
            box.interpretText()
            self._focus_canvas()
            event.setAccepted(event.type() == QEvent.Type.KeyPress)
        return is_passed

    def _command_of(self, event: QKeyEvent) -> Command | None:
        return self._commands.with_key(QKeySequence(event.keyCombination()))

    def explain(self, event: QKeyEvent) -> bool:
        """Says why a key that nothing took did not run its command, if it has one."""
        command = self._command_of(event)
        if command:
            self._say(as_sentence(command.why_unavailable() or HELD_BACK))
        return command is not None


def _is_plain(event: QKeyEvent) -> bool:
    """Such a key means something in a table or a field, as F2 and Ctrl+R do not."""
    is_function_key = Qt.Key.Key_F1 <= event.key() <= Qt.Key.Key_F35 or event.key() == Qt.Key.Key_Escape
    return not (is_function_key or event.modifiers() & Qt.KeyboardModifier.ControlModifier)


def _edits_a_number(event: QKeyEvent) -> bool:
    return Qt.Key.Key_0 <= event.key() <= Qt.Key.Key_9 or any(map(event.matches, TEXT_KEYS))
