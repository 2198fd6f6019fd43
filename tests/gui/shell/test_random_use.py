"""Random actions on the window, most of which do not wait for the last one to take effect."""

import numpy as np
import pytest
from PySide6.QtCore import QCoreApplication, QEvent, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialogButtonBox, QProgressDialog

from kirigui import analyze

# These need a file, end the test, or take seconds.
LEFT_OUT = (
    "Open",
    "Import",
    "Save",
    "Export",
    "Animated",
    "Numbered",
    "Matrix",
    "Mesh",
    "Outline from a picture",
    "Tiling",
    "CSV",
    "MATLAB",
    "All fig",
)
LEFT_OUT += ("Quit", "Reproduce", "Add runs", "Terms", "Shortcuts", "About", "Table", "Find")
RARE = ("Complete", "Minimal", "Examples", "System", "Light", "Dark", "Presentation", "Reset layout")
RARE += ("Study layout", "Hide the answer", "Complete to a DOF")
KEYS = [Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Space]


@pytest.mark.parametrize("action_count", [100, pytest.param(3000, marks=pytest.mark.slow)])
def test_random_use_breaks_nothing(app, action_count, caplog, request):
    rng = np.random.default_rng(7)
    window = app.window
    controls = window.sheet_controls
    names = [command.name for command in window.commands if not command.name.startswith(LEFT_OUT)]
    weights = np.array([0.1 if name in RARE else 1 for name in names])

    def pick(options):
        return options[rng.integers(len(options))]

    def answer():
        if (dialog := QApplication.activeModalWidget()) and not isinstance(dialog, QProgressDialog):
            buttons = dialog.findChild(QDialogButtonBox).buttons()
            pick([button for button in buttons if button.text() != "Save"]).click()

    def point():
        left, top, right, bottom = app.canvas.scene.bounds
        return rng.uniform((left, top), (right, bottom))

    def sweep():
        window.sweep_panel.sizes.setText(pick(["3", "4, 6", "9", "x"]))
        window.sweep_panel.runs.setValue(pick([1, 5, 400]))
        pick([*window.sweep_panel.methods.values(), *window.sweep_panel.rules.values()]).toggle()
        window.sweep_panel.run_button.click()

    def choose():
        bar = window.plots.filter_bar
        chooser = pick(
            [controls.shape, bar.method, bar.rule, bar.k, *(panel.chooser for panel in window.plots.panels)]
        )
        if chooser.isEnabled():
            chooser.setCurrentIndex(rng.integers(chooser.count()))

    def check():
        app.settle(but=[window.sweeps])
        assert app.document.current_analysis.summary() == analyze(app.design).summary()
        window.editor.cascade_player.finish()
        app.settle(but=[window.sweeps])
        hidden = "N ?" if app.design.definition.counts_cells else "DOF ?"
        expected = (
            hidden if window.editor.presenter.view_options.hides_answer else analyze(app.design).headline
        )
        assert window.readout.headline.text() == expected
        assert app.canvas.scene.geometry.matches(app.design)
        for command in window.commands:
            action = window.commands.action(command.id)
            assert action.isEnabled() == (command.why_unavailable() is None), command.id
            assert action.isChecked() == bool(command.is_checked and command.is_checked()), command.id

    kinds = {
        lambda: app.action(rng.choice(names, p=weights / weights.sum())).trigger(): 34,
        lambda: app.drag(*(point() for _ in range(rng.integers(1, 4))), settles=False): 30,
        lambda: app.mouse(QEvent.Type.MouseMove, point()): 8,
        lambda: QTest.keyClick(
            app.canvas, pick(KEYS), pick([Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier])
        ): 8,
        lambda: app.action(pick(["Undo", "Redo"])).trigger(): 6,
        lambda: pick([controls.rows, controls.cols]).setValue(rng.integers(1, 8)): 3,
        lambda: window.editor.opening.setValue(rng.integers(21)): 1,
        lambda: window.editor.opening_player.playback_bar.slider.setValue(rng.integers(50)): 2,
        choose: 3,
        sweep: 2,
        check: 3,
    }
    timer = QTimer(interval=1)
    timer.timeout.connect(answer)
    timer.start()
    request.addfinalizer(timer.stop)  # or after a failure it would answer the next tests' dialogs
    for kind in rng.choice(len(kinds), action_count, p=np.array(list(kinds.values())) / 100):
        list(kinds)[kind]()
        QCoreApplication.processEvents()
        assert not caplog.records, caplog.text
    window.sweeps.cancel()
    app.settle()
    check()
    assert not caplog.records, caplog.text
