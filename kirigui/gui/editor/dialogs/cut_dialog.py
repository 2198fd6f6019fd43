"""Measurements for a cut file, with a preview."""

from dataclasses import asdict, replace
from functools import cache, partial
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QDoubleSpinBox, QWidget

from kirigui.files import formats
from kirigui.files.exporters.cutting.plan import CutPlan, plan_cuts, plan_test_strip, width_in_edges
from kirigui.gui.common.preferences import recall, remember
from kirigui.gui.common.widgets.controls import Chooser, check_box, described
from kirigui.gui.common.workers import Worker
from kirigui.gui.drawing.previews import cut_scenes
from kirigui.gui.drawing.scene import Scene
from kirigui.gui.editor.dialogs.preview_dialog import SceneDialog
from kirigui.mechanics.deployment.verdicts import cut_warning
from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.model.options.cut_options import LONGEST_TILE, MM_PER_INCH, PAGES, PRESETS, CutOptions

PRESET_NAMES = {"laser": "Laser cutter", "craft": "Craft cutter", "paper": "Paper, by hand", None: "Custom"}
PRESET_FORMATS = {"laser": ".svg", "craft": ".dxf", "paper": ".pdf"}
# Each length's name, its tip, and its step in millimetres.
FIELDS = {
    "tile": ("Tile size", "The length of a tile's edge; of the median edge, if they differ", 1),
    "width": ("Finished width", "Of the whole sheet; it sets the tile size", 10),
    "hinge": ("Hinge width", "The material left at a link, once the kerf is gone", 0.1),
    "kerf": ("Kerf", "The width that the cutter removes; turn off the cutter's own kerf correction", 0.05),
    "relief": (
        "Relief holes",
        "The diameter of round holes at the hinges, which keep slits from tearing",
        0.5,
    ),
}
LENGTHS = ("tile", "hinge", "kerf", "relief")
ROUND_INCH = 20  # mm, so that steps in inches are round numbers too


class CutDialog(SceneDialog):
    """Plans the cuts afresh at each change. Once accepted, `plan` and `file_format` are what to write."""

    def __init__(self, parent: QWidget, design: Design, worker: Worker) -> None:
        super().__init__(parent, "Export cut file", "Export…", worker)
        self._design = design
        self._edges_across = width_in_edges(design)
        self._jam_warning = cache(partial(cut_warning, design))  # first asked for in the worker
        self._lengths: dict[str, Any] = {}  # in millimetres, with more digits than the fields show
        self._scenes: tuple[Scene, Scene | None] | None = None
        self.plan: CutPlan | None = None
        self.subject = Chooser(
            "Cut",
            "A test strip has several hinge widths, for a new material",
            {False: "This design", True: "A test strip"},
        )
        self.preset = Chooser("Preset", "Starting values for a kind of cutter", PRESET_NAMES)
        self.units = Chooser(
            "Units",
            "For this dialog; the files are in millimetres",
            {1.0: "millimetres", MM_PER_INCH: "inches"},
        )
        self.fields = {key: described(QDoubleSpinBox(), name, tip) for key, (name, tip, _) in FIELDS.items()}
        self.fields["relief"].setSpecialValueText("none")
        format_names = {each.suffix: each.name for each in formats.of_kind(formats.Kind.CUT)}
        self.format = Chooser("Format", "Silhouette Studio Basic opens DXF only", format_names)
        page_names = {page: page.title() for page in PAGES} | {"fit": "as large as needed"}
        self.page = Chooser("Page", "The PDF's paper", page_names)
        self.close_up = check_box("Zoom in to a hinge", "With each cut as wide as the kerf")
        controls = [self.subject, self.preset, self.units, *self.fields.values(), self.format, self.page]
        self.lay_out(controls, self.close_up)
        self._restore(recall("cut", dict[str, Any]()))
        self.preset.currentIndexChanged.connect(self._use_preset)
        self.units.currentIndexChanged.connect(lambda: self._show_lengths())
        for chooser in (self.subject, self.units, self.format, self.page):
            chooser.currentIndexChanged.connect(self._replan)
        for key, field in self.fields.items():
            field.valueChanged.connect(partial(self._edit, key))
        self.close_up.toggled.connect(self._show_preview)
        self.accepted.connect(self._remember)
        self._replan()

    @property
    def file_format(self) -> formats.Format:
        return formats.by_suffix(formats.Kind.CUT)[self.format.value]

    @property
    def is_test_strip(self) -> bool:
        return bool(self.subject.value)

    @property
    def _is_in_inches(self) -> bool:
        return bool(self.units.value == MM_PER_INCH)

    def _restore(self, last_used: dict[str, Any]) -> None:
        """The design's own measurements come before those that were last used."""
        try:
            options = CutOptions(**last_used["options"])
            for chooser, key in ((self.preset, "preset"), (self.units, "units"), (self.format, "format")):
                chooser.choose(last_used[key])
        except (KeyError, TypeError, InputError):
            options = PRESETS[self.preset.value or "laser"]
        if own := self._design.cut:
            if own.preset and own.preset != self.preset.value:
                self.format.choose(PRESET_FORMATS[own.preset])
            self.preset.choose(own.preset)
        self._set_options(own or options)

    def _remember(self) -> None:
        assert self.plan
        choices = {"preset": self.preset.value, "units": self.units.value, "format": self.format.value}
        remember("cut", choices | {"options": asdict(self.plan.options)})

    def _set_options(self, options: CutOptions) -> None:
        self._lengths = {key: getattr(options, key) for key in LENGTHS}
        self._show_lengths()
        self.page.choose(options.page)

    def _show_lengths(self, but: str = "") -> None:
        unit = self.units.value
        lengths = self._lengths | {"width": self._lengths["tile"] * self._edges_across}
        for key, field in self.fields.items():
            *_, step = FIELDS[key]
            longest = LONGEST_TILE * (self._edges_across if key == "width" else 1)
            if key != but:
                with QSignalBlocker(field):
                    field.setDecimals(4 if self._is_in_inches else 2)
                    field.setRange(0, longest / unit)
                    field.setSuffix(" in" if self._is_in_inches else " mm")
                    field.setSingleStep(step / ROUND_INCH if self._is_in_inches else step)
                    field.setValue(lengths[key] / unit)

    def _use_preset(self) -> None:
        if preset := PRESETS.get(self.preset.value):
            self._set_options(replace(preset, tile=self._design.cut.tile) if self._design.cut else preset)
            self.format.choose(PRESET_FORMATS[self.preset.value])
            self._replan()

    def _edit(self, key: str, value: float) -> None:
        length = round(value * self.units.value, 2)
        if key == "width":
            self._lengths["tile"] = length / self._edges_across
        else:
            self._lengths[key] = length
        if key in ("hinge", "kerf"):
            self.preset.choose(None)
        self._show_lengths(but=key)
        self._replan()

    def _replan(self) -> None:
        design = self._design
        jam_warning = self._jam_warning
        chosen = self._lengths | {"page": self.page.value, "preset": self.preset.value}
        is_strip = self.is_test_strip
        is_pdf = self.format.value == ".pdf"
        self.page.setEnabled(is_pdf)
        self.fields["width"].setEnabled(not is_strip)
        self.plan = None
        self._scenes = None

        def work(_: object) -> tuple[CutPlan, list[str], tuple[Scene, Scene | None]]:
            options = CutOptions(**chosen)
            plan = plan_test_strip(options) if is_strip else plan_cuts(design, options)
            jam = None if is_strip else jam_warning()
            warnings = plan.warnings(is_pdf)
            return plan, [jam, *warnings] if jam else warnings, cut_scenes(plan)

        self.work_out(work, self._show)

    def _show(self, found: tuple[CutPlan, list[str], tuple[Scene, Scene | None]]) -> None:
        plan, warnings, self._scenes = found
        self.plan = plan
        summary = plan.summary(inches=self._is_in_inches)
        self.summary.setText(f"{summary} {plan.title}." if self.is_test_strip else summary)
        self.warning.setText("\n".join(warnings))
        self._show_preview()
        self.allow(True)

    def _show_preview(self) -> None:
        if self._scenes:
            whole, close_up = self._scenes
            self.close_up.setEnabled(close_up is not None)
            self.preview.show_scene(close_up if close_up and self.close_up.isChecked() else whole)
