"""Open the window of an installed kirigui, and check that it finds its icon, examples, lessons and help."""

from PySide6.QtWidgets import QApplication

import kirigui
from kirigui.files.native.lessons import TOUR, built_in_lessons, load_examples, load_lesson
from kirigui.gui.shell.main_window import MainWindow

assert "site-packages" in kirigui.__file__
application = QApplication([])
window = MainWindow()
window.show()
while not (window.document.current_analysis and window.editor.canvas.scene):
    application.processEvents()
assert not window.windowIcon().pixmap(32).isNull()
assert len(load_examples()) >= 12
assert len([load_lesson(path) for path in (TOUR, *built_in_lessons().values())]) == 8
window.commands.action("help.terms").trigger()
assert not window.notices.texts
assert window.close()
