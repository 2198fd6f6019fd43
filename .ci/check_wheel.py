"""Builds the wheel, installs it with its declared dependencies alone, and uses it far from the checkout."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OPEN_THE_WINDOW = """
from PySide6.QtWidgets import QApplication
import kirigui
from kirigui.files.native.lessons import TOUR, built_in_lessons, load_examples, load_lesson
from kirigui.gui.shell.main_window import MainWindow

assert "site-packages" in kirigui.__file__
application = QApplication([])
window = MainWindow()
window.show()
while not (window.document.current and window.editor.canvas.scene):
    application.processEvents()
assert not window.windowIcon().pixmap(32).isNull()
assert len(load_examples()) >= 12
assert len([load_lesson(path) for path in (TOUR, *built_in_lessons().values())]) == 8
window.commands.action("help.terms").trigger()
assert not window.notices.texts
assert window.close()
"""

with tempfile.TemporaryDirectory() as folder:
    programs = Path(folder, "venv", "Scripts" if os.name == "nt" else "bin")
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen", "KIRIGUI_STATE": folder}

    def run(*command):
        return subprocess.run(
            command, cwd=folder, env=environment, check=True, stdout=subprocess.PIPE, timeout=900
        ).stdout

    run(sys.executable, "-m", "venv", "venv")
    pip = [programs / "python", "-m", "pip", "--quiet", "--disable-pip-version-check"]
    run(*pip, "wheel", "--no-deps", ROOT)
    run(*pip, "install", "--no-compile", *Path(folder).glob("kirigui-*.whl"))
    run(programs / "python", "-c", OPEN_THE_WINDOW)
    assert json.loads(run(programs / "kirigui", "sweep", "--size", "4", "--json"))["complete"]
    print("The wheel works.")
