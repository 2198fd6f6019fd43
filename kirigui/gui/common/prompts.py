"""Questions that need an answer before anything can go on."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QFormLayout, QMessageBox, QWidget

from kirigui.gui.common.preferences import recall, remember
from kirigui.gui.common.widgets import plain_label
from kirigui.model.errors import CancelledError


def _start(name: str = "") -> str:
    return str(Path(recall("folder", str(Path.cwd())), name))


def _chosen(name: str) -> Path:
    if not name:
        raise CancelledError
    remember("folder", str(Path(name).parent))
    return Path(name)


def files_to_open(parent: QWidget, title: str, filters: str) -> list[Path]:
    names = QFileDialog.getOpenFileNames(parent, title, _start(), f"{filters};;All files (*)")[0]
    return [_chosen(name) for name in names or [""]]


def folder(parent: QWidget, title: str) -> Path:
    return _chosen(QFileDialog.getExistingDirectory(parent, title, _start()))


def file_to_save(parent: QWidget, title: str, stem: str, kinds: Mapping[str, str]) -> Path:
    """`kinds` names each suffix. One that is typed wins over the one that is chosen."""
    filters = {f"{name} (*{suffix})": suffix for suffix, name in kinds.items()}
    safe_stem = "".join(letter if letter.isalnum() or letter in " -_" else "-" for letter in stem)[:80]
    suggestion = _start(safe_stem + next(iter(kinds)) * (len(kinds) == 1))
    name, chosen = QFileDialog.getSaveFileName(parent, title, suggestion, ";;".join(filters))
    path = _chosen(name)
    if path.suffix.lower() not in kinds:
        path = path.with_name(path.name + filters.get(chosen, next(iter(kinds))))
        if path.exists():  # the dialog asked about another name
            choose(parent, f"{path.name} exists already.", ["Replace"])
    return path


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
