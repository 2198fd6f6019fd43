"""A `Driver` uses the real window as a person would, through clicks, keys, menu entries and dialogs."""

import time

import numpy as np
from PySide6.QtCore import QCoreApplication, QEvent, QEventLoop, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QKeySequence, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QAbstractSpinBox, QApplication, QProgressDialog, QWidget

from kirigui.gui.common.workers import Worker

LEFT, NONE = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton
TIMEOUT_SECONDS = 180  # this catches a hang, and is long because a kernel may have to compile


class Driver:
    """Acts on a `MainWindow`. Most methods then wait for its workers; points are in the sheet's units."""

    def __init__(self, window):
        self.window = window
        self.document = window.document
        self.canvas = window.editor.canvas

    @property
    def design(self):
        return self.document.design

    @property
    def error(self):
        return self.window.notices.texts.get("error")

    def wait_until(self, condition):
        deadline = time.monotonic() + TIMEOUT_SECONDS
        while not condition():
            assert time.monotonic() < deadline, "the window never got there"
            QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.AllEvents)
            time.sleep(0.0005)

    def settle(self, but=()):
        """Wait until every worker is idle, except those whose parents are in `but`."""
        workers = [worker for worker in self.window.findChildren(Worker) if worker.parent() not in but]
        deployer = self.window.editor.presenter.deployment_checker
        self.wait_until(lambda: self.window.editor.presenter.has_started)
        self.wait_until(lambda: not (deployer.is_busy or any(worker.is_busy for worker in workers)))
        QCoreApplication.processEvents()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def open(self, design):
        self.document.open(design)
        self.settle()

    def action(self, name):
        """Return the action whose menu entry has this name."""
        (id,) = (command.id for command in self.window.commands if command.name == name)
        return self.window.commands.action(id)

    def why_unavailable(self, name):
        """Return the reason in the tooltip of a menu entry, which must be disabled."""
        action = self.action(name)
        assert not action.isEnabled(), f"{name} is enabled"
        _, reason = action.toolTip().split("\n")
        return reason

    def do(self, name, *answers):
        """Trigger a menu entry, and hand each dialog that it opens to the next answer."""
        action = self.action(name)
        assert action.isEnabled(), f"{name} is disabled"
        self.answering(action.trigger, *answers)

    def answering(self, act, *answers):
        """Call `act`, and hand each dialog that it opens to the next answer, a function of the dialog."""
        waiting, timer, seen = list(answers), QTimer(interval=2), []

        def answer_new_dialog():
            dialog = QApplication.activeModalWidget()
            if dialog and not isinstance(dialog, QProgressDialog) and dialog not in seen:
                seen.append(dialog)
                try:
                    (waiting.pop(0) if waiting else lambda _: None)(dialog)
                finally:
                    if dialog.isVisible():
                        dialog.reject()

        timer.timeout.connect(answer_new_dialog)
        timer.start()
        try:
            act()
        finally:
            timer.stop()
        assert len(seen) == len(answers), f"{len(seen)} dialogs came up"
        self.settle(but=[self.window.sweeps])

    def press(self, text, within=None):
        (button,) = (
            b
            for b in (within or self.window).findChildren(QAbstractButton)
            if b.text().replace("&", "") == text and b.isVisible()
        )
        assert button.isEnabled(), f"{text} is disabled"
        QTest.mouseClick(button, LEFT, pos=QPoint(8, button.height() // 2))

    def reply(self, text, **fields):
        """Return an answer that fills in fields by their accessible names, and presses a button."""

        def answer(dialog):
            self.fill_in(dialog, **fields)
            self.press(text, dialog)

        return answer

    def fill_in(self, dialog, **fields):
        for name, value in fields.items():
            (field,) = (
                w
                for w in dialog.findChildren(QWidget)
                if w.accessibleName().replace(" ", "_").replace(",", "") == name
            )
            if isinstance(field, QAbstractSpinBox):
                field.setValue(value)
            else:
                (getattr(field, "setCurrentText", None) or field.setText)(value)

    def mouse(self, kind, point, buttons=NONE):
        at = QPointF(*self.canvas.camera.to_pixels(np.asarray(point, float)))
        button = NONE if kind == QEvent.Type.MouseMove else LEFT
        QApplication.sendEvent(
            self.canvas,
            QMouseEvent(
                kind, at, self.canvas.mapToGlobal(at), button, buttons, Qt.KeyboardModifier.NoModifier
            ),
        )

    def hover(self, point):
        self.mouse(QEvent.Type.MouseMove, point)
        self.settle()

    def drag(self, *points, settles=True):
        self.mouse(QEvent.Type.MouseButtonPress, points[0], LEFT)
        for point in points[1:]:
            self.mouse(QEvent.Type.MouseMove, point, LEFT)
            if settles:
                self.settle(but=[self.window.sweeps])
        self.mouse(QEvent.Type.MouseButtonRelease, points[-1])
        if settles:
            self.settle(but=[self.window.sweeps])

    def target(self, move):
        """Return the point at which a click makes or removes the move."""
        return self.canvas.scene.geometry.targets[move]

    def centre(self, cell):
        return self.canvas.scene.geometry.centres[cell]

    def click(self, move):
        self.drag(self.target(move))

    def key(self, key, modifiers=Qt.KeyboardModifier.NoModifier):
        self.window.activateWindow()  # with no window manager, nothing does this after a dialog
        self.wait_until(self.window.isActiveWindow)
        QTest.keyClick(QApplication.focusWidget() or self.canvas, key, modifiers)
        self.settle(but=[self.window.sweeps])

    def keys(self, text, to=None):
        """Press a key combination, written as in the menus. `to` is for a widget in a floating panel."""
        combination = QKeySequence(text)[0]
        if to:
            QTest.keyClick(to, combination.key(), combination.keyboardModifiers())
        else:
            self.key(combination.key(), combination.keyboardModifiers())

    def click_on(self, widget):
        """Click a widget through its window, since only that moves the focus."""
        QTest.mouseClick(
            self.window.windowHandle(), LEFT, pos=widget.mapTo(self.window, widget.rect().center())
        )
        self.settle()

    def colour_at(self, point):
        x, y = self.canvas.camera.to_pixels(np.asarray(point, float)).round().astype(int).tolist()
        return self.canvas.grab().toImage().pixel(x, y) & 0xFFFFFF

    def sweep(self, runs=20, sizes="5", ks="1, 5", methods=("connection",)):
        panel = self.window.sweep_panel
        for name, box in panel.methods.items():
            box.setChecked(name in methods)
        panel.sizes.setText(sizes)
        panel.ks.setText(ks)
        panel.runs.setValue(runs)
        self.press("Run")


def colours_in(widget):
    """Return the set of colours that the widget paints, as 0xRRGGBB."""
    image = widget.grab().toImage()
    return set(np.unique(np.frombuffer(image.constBits(), np.uint32) & 0xFFFFFF).tolist())
