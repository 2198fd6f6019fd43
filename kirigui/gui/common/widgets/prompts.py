"""Questions that need an answer before anything can go on."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QFormLayout, QMessageBox, QWidget

from kirigui.files.formats import Format
from kirigui.gui.common.preferences import recall, remember
from kirigui.gui.common.widgets.controls import plain_label
from kirigui.model.errors import CancelledError


def _start(name: str = "") -> str:
    return str(Path(recall("folder", str(Path.cwd())), name))


def _chosen(name: str) -> Path:
    if not name:
        raise CancelledError
    remember("folder", str(Path(name).parent))
    return Path(name)


def files_to_open(parent: QWidget, title: str, name: str, formats: Sequence[Format]) -> list[Path]:
    """`name` is for the formats together."""
    patterns = " ".join(f"*{suffix}" for each in formats for suffix in each.suffixes)
    names, _ = QFileDialog.getOpenFileNames(parent, title, _start(), f"{name} ({patterns});;All files (*)")
    if not names:
        raise CancelledError
    return [_chosen(name) for name in names]


def folder(parent: QWidget, title: str) -> Path:
    return _chosen(QFileDialog.getExistingDirectory(parent, title, _start()))


def file_to_save(parent: QWidget, title: str, stem: str, formats: Sequence[Format]) -> tuple[Path, Format]:
    """A suffix that is typed wins over the format that is chosen."""
    by_filter = {f"{each.name} (*{each.suffix})": each for each in formats}
    suggestion = "".join(letter if letter.isalnum() or letter in " -_" else "-" for letter in stem)[:80]
    if len(formats) == 1:
        suggestion += formats[0].suffix
    name, chosen_filter = QFileDialog.getSaveFileName(parent, title, _start(suggestion), ";;".join(by_filter))
    path = _chosen(name)
    for typed in formats:
        if path.suffix.lower() in typed.suffixes:
            return path, typed
    chosen = by_filter.get(chosen_filter, formats[0])
    path = path.with_name(path.name + chosen.suffix)
    if path.exists():  # the dialog asked about another name
        choose(parent, f"{path.name} exists already.", ["Replace"])
    return path, chosen


def choose(parent: QWidget, question: str, answers: Sequence[str]) -> str:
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


def run(dialog: QDialog) -> None:
    """Its widgets can still be read afterwards, until control returns to the event loop."""
    is_accepted = dialog.exec()
    dialog.deleteLater()
    if not is_accepted:
        raise CancelledError


def ok_and_cancel(dialog: QDialog, verb: str) -> QDialogButtonBox:
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, dialog)
    buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


def form(parent: QWidget, title: str, verb: str, fields: Sequence[QWidget], intro: str = "") -> None:
    """Each field is labelled with its accessible name."""
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setMinimumWidth(380 if intro else 280)
    layout = QFormLayout(dialog)
    if intro:
        layout.addRow(plain_label(intro, wrap=True))
    for field in fields:
        layout.addRow(field.accessibleName(), field)
    layout.addRow(ok_and_cancel(dialog, verb))
    run(dialog)
