"""Cut files, pictures, animations and data, from the design or the run on the canvas."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu

from kirigui.files.cutting.plan import uncuttable
from kirigui.files.designs import SUFFIX
from kirigui.files.tilings import CONSTRAINTS, NAMES, VERTICES, export_tiling
from kirigui.gui.common import prompts
from kirigui.gui.common.workers import Worker
from kirigui.gui.drawing import painted_formats as formats
from kirigui.gui.drawing.animations import Animation, cascade_animation, run_animation
from kirigui.gui.drawing.picture_files import write_frames, write_gif, write_picture
from kirigui.gui.editor.cut_dialog import CutDialog
from kirigui.gui.shell.workbench import Workbench
from kirigui.model.choices import Dialect, Method
from kirigui.model.design import check_is_linked
from kirigui.model.errors import InputError
from kirigui.model.progress import Report
from kirigui.model.wording import sentence


class ExportActions:
    def __init__(self, bench: Workbench, menu: QMenu) -> None:
        self._bench = bench
        self._window = bench.window
        self._cut_worker = Worker(bench.window)
        add = partial(bench.command, menu)
        add("Export &cut file…", "SVG, DXF or PDF for a cutter, or a test strip", self.cut_file, "Ctrl+E")
        add("Export &picture…", "The canvas as PNG, SVG or PDF", self.picture, "Ctrl+Shift+E")
        add = partial(bench.command, menu.addMenu("Export &other"))
        add("Animated GIF…", "The cascade, or the run that you are watching", self.gif)
        add("Numbered frames…", "The same as PNG files, for a video", self.frames)
        add(
            "Matrix or graph…", "The rigidity matrix or the tile graph, for analysis elsewhere", self.analysis
        )
        for dialect, name in NAMES.items():
            add(f"Tiling for {name}…", "vertices.txt and constraints.txt", partial(self.tiling, dialect))

    def _ask(self, title: str, kinds: dict[str, str]) -> Path:
        return prompts.file_to_save(
            self._window, title, self._bench.document.name.removesuffix(SUFFIX), kinds
        )

    def _write(self, path: Path, work: Callable[[Report], object], can_cancel: bool = False) -> None:
        self._bench.tasks.run("Exporting", work, can_cancel)
        self._bench.status.setText(f"Exported {path}")

    def cut_file(self) -> None:
        design = self._bench.document.design
        if reason := uncuttable(design):
            prompts.choose(self._window, sentence(reason), ["Export its picture"])
            self.picture()
            return
        dialog = CutDialog(self._window, design, self._cut_worker)
        prompts.run(dialog)
        plan = dialog.plan
        suffix = dialog.format.value
        path = self._ask("Export the cut file", {suffix: formats.CUTS[suffix].name})
        self._write(path, lambda _: formats.CUTS[suffix].write(plan, path))

    def picture(self) -> None:
        bench = self._bench
        shown = bench.player.pictures[: len(bench.player.replays)] or [bench.editor.canvas]
        scenes = [
            picture.scene.plus([*picture.highlights.get("why", ()), *picture.highlights.get("hint", ())], [])
            for picture in shown
            if picture.scene
        ]
        if not scenes:
            raise InputError("the canvas is not ready yet")
        path = self._ask("Export the picture", formats.names(formats.PICTURES))
        self._write(path, lambda _: write_picture(scenes, path))

    def _animation(self) -> Callable[[], Animation]:
        bench = self._bench
        if bench.is_watching:
            return partial(run_animation, bench.player.replays, bench.presenter.look)
        if bench.document.design.method is Method.CONNECTION:
            raise InputError(
                "links make no cascade to animate: change the mode, or use Sweep ▸ Watch runs first"
            )
        return partial(
            cascade_animation,
            bench.document.design,
            bench.presenter.look,
            bench.editor.cascade_player.cascade,
        )

    def gif(self) -> None:
        animation = self._animation()
        path = self._ask("Export the animation", {".gif": "GIF"})
        self._write(path, lambda report: write_gif(animation(), path, report), can_cancel=True)

    def frames(self) -> None:
        animation = self._animation()
        folder = prompts.folder(self._window, "A folder for the frames")
        if (folder / "frame-0000.png").exists():
            prompts.choose(self._window, "That folder holds frames already.", ["Replace"])
        self._write(folder, lambda report: write_frames(animation(), folder, report), can_cancel=True)

    def analysis(self) -> None:
        check_is_linked(design := self._bench.document.design)
        path = self._ask("Export for analysis", formats.names(formats.ANALYSIS))
        self._write(path, lambda _: formats.choose(formats.ANALYSIS, path).write(design, path))

    def tiling(self, dialect: Dialect) -> None:
        check_is_linked(design := self._bench.document.design)
        folder = prompts.folder(self._window, f"A folder for {VERTICES} and {CONSTRAINTS}")
        if (folder / VERTICES).exists() or (folder / CONSTRAINTS).exists():
            prompts.choose(self._window, "That folder holds a tiling already.", ["Replace"])
        self._write(folder, lambda _: export_tiling(design, folder, dialect))
