"""Regenerate the manual's pictures in docs/images. Run it as `python -m tests.pictures`."""

import os
import tempfile
from pathlib import Path

IMAGES = Path(__file__).parents[1] / "docs" / "images"


def main():
    from PySide6.QtWidgets import QApplication

    from kirigui import cli, new_design
    from kirigui.files.native.lessons import EXAMPLES, example_design
    from kirigui.gui.shell.app import open_window
    from tests.gui.driver import Driver

    application = QApplication(["kirigui"])
    window = open_window()
    window.resize(1366, 736)
    app = Driver(window)

    def save_screenshot(name):
        app.settle()
        window.plots.rebuild()  # with the design's mark, which otherwise comes a moment later
        app.settle()
        for _ in range(2):  # an axis learns its width by being painted
            window.grab().save(str(IMAGES / name))
            application.processEvents()

    app.settle()
    slider = window.editor.opening_player.playback_bar.slider
    slider.setValue(slider.maximum() // 4)
    save_screenshot("window.png")

    app.do("Spare links")
    app.do("Spare moves")
    app.do("Next lesson step")
    for site in (0, 6, 13):
        app.click(site)
    app.hover((-9, -9))
    save_screenshot("lesson.png")

    app.open(new_design(8))
    app.do("Study layout")
    app.sweep(runs=200, sizes="20", ks="1, 2, 5, 10, 25")
    app.settle()
    window.plots.panels[0].chooser.setCurrentText("r_c − r_min against k")
    save_screenshot("study.png")

    for command in ("Design layout", "Dark", "Spare moves", "Left–right mirror", "Complete"):
        app.do(command)
    app.hover(app.target(app.design.moves[8]))
    save_screenshot("design.png")

    app.open(example_design("miura-rim"))
    for command in ("Light", "Spare moves", "Bend"):
        app.do(command)
    app.hover((-9, -9))
    app.wait_until(lambda: app.canvas.scene.caption)
    window.grab().save(str(IMAGES / "origami.png"))
    window.shut_down()

    cli.main(["deploy", str(EXAMPLES / "rotating-blocks.kiri"), "--out", str(IMAGES / "opening.gif")])
    cli.main(["export", str(EXAMPLES / "eight-tiles.kiri"), "--out", str(IMAGES / "cascade.gif")])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as state:
        os.environ |= {"KIRIGUI_STATE": state, "QT_QPA_PLATFORM": "offscreen"}
        main()
