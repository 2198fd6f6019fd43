"""The commands that export cut files, pictures, animations and data from the design or the watched run."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from kirigui.files import formats
from kirigui.files.exporters.tilings import CONSTRAINTS, VERTICES
from kirigui.files.formats import Format, Kind
from kirigui.gui.common.commands import Command, Entry, Place, Submenu
from kirigui.gui.common.saving import FileWriter
from kirigui.gui.common.tasks import TaskRunner
from kirigui.gui.common.widgets import prompts
from kirigui.gui.common.widgets.controls import ValueComboBox, number_field
from kirigui.gui.common.workers import Worker
from kirigui.gui.drawing.animations import (
    Animation,
    bending_animation,
    cascade_animation,
    opening_animation,
    run_animation,
)
from kirigui.gui.studies.canvas_area import CanvasArea
from kirigui.mechanics.bodies.poses import PosedDesign
from kirigui.model.designs.exports import Folded, why_no_creases, why_no_links
from kirigui.model.errors import InputError
from kirigui.model.methods.miura import Fold
from kirigui.model.options.choices import FRAME_WIDTH, GIF_WIDTH
from kirigui.model.options.cut_options import CutOptions
from kirigui.model.wording import as_sentence, parse_number

EXPORTED_HIGHLIGHTS = ("why", "hint")  # pictures leave out the other highlights, which are editing aids
WIDTH_CHOICES = {
    width: f"{width} pixels wide, {use}"
    for width, use in (
        (GIF_WIDTH, "for a message"),
        (720, "for a page"),
        (FRAME_WIDTH, "for a slide"),
        (1600, "for a large screen"),
    )
}


class ExportCommands:
    """`ExportCommands` provides the commands that export cut files, pictures, animations and data.

    They export what `area` shows: the design or, for pictures and animations, the replay of a run.
    """

    def __init__(self, area: CanvasArea, tasks: TaskRunner, writer: FileWriter) -> None:
        self._area = area
        self._document = area.editor.document
        self._tasks = tasks
        self._writer = writer
        self._cut_worker = Worker(area)

    def entries(self) -> list[Entry]:
        """Return the File menu's export entries."""
        animated = partial(Command, needs=[self._area.why_nothing_plays])
        linked = partial(Command, needs=[self._document.condition(why_no_links)])
        others = [
            animated(
                "export.gif",
                "Animated GIF…",
                "The cascade, the opening or bending, or the watched run",
                self._export_gif,
            ),
            animated(
                "export.frames", "Numbered frames…", "The same as PNG files, for a video", self._export_frames
            ),
            linked(
                "export.pose",
                "Mesh as OBJ…",
                "The sheet as it lies on the canvas, closed or open",
                self._export_mesh,
            ),
            linked(
                "export.analysis",
                "Matrix or graph…",
                "The rigidity matrix or the tile graph, for analysis elsewhere",
                self._export_matrix_or_graph,
            ),
        ]
        for tiling in formats.of_kind(Kind.TILING):
            others.append(
                linked(
                    f"export.{tiling.id}", f"{tiling.name}…", tiling.tip, partial(self._export_tiling, tiling)
                )
            )
        return [
            Command(
                "export.cut",
                "Export &cut file…",
                "SVG, DXF or PDF for a cutter, or a test strip",
                self._export_cut_file,
                keys="Ctrl+E",
                icon="cut-file",
                place=Place.FILES,
            ),
            Command(
                "export.origami",
                "Export ori&gami…",
                "The crease pattern as SVG, or the folded sheet as FOLD or OBJ",
                self._export_origami,
                needs=[self._document.condition(why_no_creases)],
            ),
            Command(
                "export.picture",
                "Export &picture…",
                "The canvas as PNG, SVG or PDF",
                self._export_picture,
                keys="Ctrl+Shift+E",
            ),
            Submenu("Export &other", others),
        ]

    def _ask_for_file(self, title: str, offered: list[Format]) -> tuple[Path, Format]:
        """Ask the user where to save, and return the path and the format chosen from `offered`."""
        return prompts.file_to_save(self._area.window(), title, self._document.stem, offered)

    def _ask_for_folder(self, title: str, content: str, first_files: list[str]) -> Path:
        """Ask the user for a folder, and have them confirm if it already holds any of `first_files`.

        `content` names those files in the question.
        """
        folder = prompts.ask_for_folder(self._area.window(), title)
        if any((folder / name).exists() for name in first_files):
            prompts.ask_question(self._area.window(), f"That folder holds {content} already.", ["Replace"])
        return folder

    def _export_cut_file(self) -> None:
        """Ask for the measurements of a cut file and for its path, and write it.

        The measurements are stored in the design, unless they are for a test strip. If the design cannot be
        cut, offer to export it as origami or as a picture instead.
        """
        # These are imported late, so that the window starts without the geometry libraries.
        from kirigui.files.exporters.cutting.plan import check_cuttable
        from kirigui.gui.editor.dialogs.cut_dialog import CutDialog

        design = self._document.design
        try:
            self._tasks.run("Checking the sheet", lambda _: check_cuttable(design))
        except InputError as error:
            offer, export = (
                ("Export its picture", self._export_picture)
                if why_no_creases(design)
                else ("Export origami", self._export_origami)
            )
            prompts.ask_question(self._area.window(), as_sentence(str(error)), [offer])
            export()
            return
        dialog = CutDialog(self._area.window(), design, self._cut_worker)
        prompts.run_dialog(dialog)
        plan = dialog.plan
        assert plan
        if not dialog.is_test_strip:
            self._document.edit("change of cut settings", replace(design, cut=plan.options))
        chosen_first = sorted(formats.of_kind(Kind.CUT), key=lambda each: each is not dialog.file_format)
        path, file_format = self._ask_for_file("Export the cut file", chosen_first)
        self._writer.export(file_format, plan, path)

    def _export_origami(self) -> None:
        """Ask for an edge length and a file, and export the crease pattern or the sheet as it is folded."""
        design = self._document.design
        edge = number_field("Edge, in mm", "Of each quad", f"{(design.cut or CutOptions()).tile:g}")
        intro = (
            "The crease pattern as SVG, or the sheet as it is folded on the canvas, as FOLD or OBJ. "
            "Quads that are not fixed get their diagonals."
        )
        prompts.run_form(self._area.window(), "Export origami", "Export…", [edge], intro)
        size = CutOptions(tile=parse_number("the edge", edge.text()))
        fold = Fold.opened(self._area.editor.presenter.view_options.opening)
        path, file_format = self._ask_for_file("Export origami", formats.of_kind(Kind.ORIGAMI))
        self._writer.export(file_format, Folded(design, fold, size.tile), path)

    def _export_picture(self) -> None:
        """Ask for a file, and export a picture of the canvas, with any marks of the Why? tool and of Hint."""
        scenes = []
        for view in self._area.views:
            if view.scene:
                marks = [layer for name in EXPORTED_HIGHLIGHTS for layer in view.highlights.get(name, ())]
                scenes.append(view.scene.with_layers(marks))
        if not scenes:
            raise InputError("the canvas is not ready yet")
        path, file_format = self._ask_for_file("Export the picture", formats.of_kind(Kind.PICTURE))
        self._writer.export(file_format, scenes, path)

    def _current_animation(self) -> tuple[str, Callable[[], Animation]]:
        """Return a phrase that names what the canvas can play, and a function that builds its animation.

        It is the replay of a run, the sheet's opening, an origami's bending, or else the spread of rigidity.
        The function can be called on a background thread.
        """
        editor = self._area.editor
        view_options = replace(editor.presenter.view_options, hides_answer=False)
        if self._area.is_watching:
            return "The watched run.", partial(run_animation, self._area.player.replays, view_options)
        design = self._document.design
        if self._area.plays_opening:
            return "The opening.", partial(
                opening_animation, design, editor.opening_player.opening, view_options
            )
        if bending := editor.bend_player.bending:
            return "The bending motion that is playing.", partial(
                bending_animation, design, bending, view_options
            )
        return "The cascade.", partial(cascade_animation, design, view_options, editor.cascade_player.cascade)

    def _ask_for_animation(self, title: str, default_width: int) -> Callable[[], Animation]:
        """Ask for a width in pixels, and return a function that builds what the canvas plays at that width.

        `title` is the dialog's title.
        """
        subject, make = self._current_animation()
        width = ValueComboBox("Size", "Of one sheet; two runs take twice the width", WIDTH_CHOICES)
        width.select_value(default_width)
        prompts.run_form(self._area.window(), title, "Export…", [width], subject)
        width_pixels = width.value
        return lambda: replace(make(), width=width_pixels)

    def _export_gif(self) -> None:
        """Ask for a width and a file, and export the current animation as a GIF."""
        animation = self._ask_for_animation("Animated GIF", GIF_WIDTH)
        path, file_format = self._ask_for_file("Export the animation", formats.of_kind(Kind.ANIMATION))
        self._writer.export_with_progress(file_format, animation, path)

    def _export_frames(self) -> None:
        """Ask for a width and a folder, and export the current animation as numbered PNG files."""
        animation = self._ask_for_animation("Numbered frames", FRAME_WIDTH)
        folder = self._ask_for_folder("A folder for the frames", "frames", ["frame-0000.png"])
        self._writer.export_with_progress(formats.by_id(Kind.FRAMES, "png"), animation, folder)

    def _export_mesh(self) -> None:
        """Ask for a file, and export the sheet as a mesh, in the pose that the canvas shows."""
        design = self._document.design
        pose = self._area.editor.presenter.transient.pose
        path, file_format = self._ask_for_file("Export the mesh", formats.of_kind(Kind.POSE))
        self._writer.export(
            file_format, PosedDesign(design, design.sheet.closed_pose if pose is None else pose), path
        )

    def _export_matrix_or_graph(self) -> None:
        """Ask for a file, and export the design's rigidity matrix or tile graph."""
        path, file_format = self._ask_for_file("Export for analysis", formats.of_kind(Kind.ANALYSIS))
        self._writer.export(file_format, self._document.design, path)

    def _export_tiling(self, file_format: Format) -> None:
        """Ask for a folder, and write the design there in `file_format`, as two files.

        One lists the tiles' vertices, and the other the constraints between them.
        """
        title = f"A folder for {VERTICES} and {CONSTRAINTS}"
        folder = self._ask_for_folder(title, "a tiling", [VERTICES, CONSTRAINTS])
        self._writer.export(file_format, self._document.design, folder)
