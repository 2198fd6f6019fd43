"""This module shows modal dialogs. Each raises `CancelledError` if the user cancels it."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QFormLayout, QMessageBox, QWidget

from kirigui.files.formats import Format
from kirigui.gui.common.preferences import load_preference, save_preference
from kirigui.gui.common.widgets.controls import plain_label
from kirigui.model.errors import CancelledError


def _initial_path(name: str = "") -> str:
    """Return where a file dialog starts: the last folder used, with the suggested file `name` in it."""
    return str(Path(load_preference("folder", str(Path.cwd())), name))


def _accept_path(name: str) -> Path:
    """Return the path that a file dialog gave, and remember its folder.

    An empty name, which means Cancel, raises `CancelledError`.
    """
    if not name:
        raise CancelledError
    save_preference("folder", str(Path(name).parent))
    return Path(name)


def files_to_open(parent: QWidget, title: str, name: str, formats: Sequence[Format]) -> list[Path]:
    """Ask the user for files to open, and return their paths, or raise `CancelledError`.

    One filter, which is labelled `name`, matches all the `formats`.
    """
    patterns = " ".join(f"*{suffix}" for each in formats for suffix in each.suffixes)
    names, _ = QFileDialog.getOpenFileNames(
        parent, title, _initial_path(), f"{name} ({patterns});;All files (*)"
    )
    if not names:
        raise CancelledError
    return [_accept_path(name) for name in names]


def ask_for_folder(parent: QWidget, title: str) -> Path:
    """Ask the user for an existing folder, and return its path, or raise `CancelledError`."""
    return _accept_path(QFileDialog.getExistingDirectory(parent, title, _initial_path()))


def file_to_save(parent: QWidget, title: str, stem: str, formats: Sequence[Format]) -> tuple[Path, Format]:
    """Ask the user where to save a file, and return the path and the format, or raise `CancelledError`.

    `stem` is the suggested name. A suffix that the user types wins over the format that is selected.
    """
    by_filter = {f"{each.name} (*{each.suffix})": each for each in formats}
    suggestion = "".join(letter if letter.isalnum() or letter in " -_" else "-" for letter in stem)[:80]
    if len(formats) == 1:
        suggestion += formats[0].suffix
    name, chosen_filter = QFileDialog.getSaveFileName(
        parent, title, _initial_path(suggestion), ";;".join(by_filter)
    )
    path = _accept_path(name)
    for typed in formats:
        if path.suffix.lower() in typed.suffixes:
            return path, typed
    chosen = by_filter.get(chosen_filter, formats[0])
    path = path.with_name(path.name + chosen.suffix)
    if path.exists():  # The dialog checked only the name without the suffix.
        ask_question(parent, f"{path.name} exists already.", ["Replace"])
    return path, chosen


def ask_question(parent: QWidget, question: str, answers: Sequence[str]) -> str:
    """Show a message box with a button for each answer, and return the one that is clicked.

    A further Cancel button raises `CancelledError`.
    """
    box = QMessageBox(
        QMessageBox.Icon.Question, "kirigui", question, QMessageBox.StandardButton.Cancel, parent
    )
    box.setTextFormat(Qt.TextFormat.PlainText)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.exec()
    box.deleteLater()
    for answer, control in zip(answers, buttons, strict=True):
        if box.clickedButton() is control:
            return answer
    raise CancelledError


def run_dialog(dialog: QDialog) -> None:
    """Show a modal dialog, and raise `CancelledError` unless the user accepts it.

    The dialog is then deleted, but its widgets can be read until control returns to the event loop.
    """
    is_accepted = dialog.exec()
    dialog.deleteLater()
    if not is_accepted:
        raise CancelledError


def ok_and_cancel(dialog: QDialog, verb: str) -> QDialogButtonBox:
    """Return a dialog's button box, with Cancel and a default accept button whose text is `verb`."""
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, dialog)
    buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


def run_form(parent: QWidget, title: str, verb: str, fields: Sequence[QWidget], intro: str = "") -> None:
    """Show a modal form of `fields` below the text `intro`, with Cancel and an accept button named `verb`.

    Cancel raises `CancelledError`. Each field is labelled with its accessible name, and the caller reads the
    values from the fields afterwards.
    """
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setMinimumWidth(380 if intro else 280)
    layout = QFormLayout(dialog)
    if intro:
        layout.addRow(plain_label(intro, wrap=True))
    for field in fields:
        layout.addRow(field.accessibleName(), field)
    layout.addRow(ok_and_cancel(dialog, verb))
    run_dialog(dialog)
