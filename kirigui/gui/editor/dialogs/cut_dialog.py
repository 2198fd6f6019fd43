"""The dialog that takes the measurements for a cut file, and previews the cuts."""

from dataclasses import asdict, replace
from functools import cache, partial
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QDoubleSpinBox, QWidget

from kirigui.files import formats
from kirigui.files.exporters.cutting.plan import CutPlan, plan_cuts, plan_test_strip, width_in_edges
from kirigui.gui.common.preferences import load_preference, save_preference
from kirigui.gui.common.widgets.controls import ValueComboBox, check_box, with_description
from kirigui.gui.common.workers import Worker
from kirigui.gui.drawing.previews import cut_scenes
from kirigui.gui.drawing.scene import Scene
from kirigui.gui.editor.dialogs.preview_dialog import SceneDialog
from kirigui.mechanics.deployment.verdicts import jamming_warning
from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.model.options.cut_options import LONGEST_TILE, MM_PER_INCH, PAGES, PRESETS, CutOptions

PRESET_NAMES = {"laser": "Laser cutter", "craft": "Craft cutter", "paper": "Paper, by hand", None: "Custom"}
PRESET_FORMATS = {"laser": ".svg", "craft": ".dxf", "paper": ".pdf"}
# Each length's label, its tooltip, and its step in millimetres.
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
LENGTHS = ("tile", "hinge", "kerf", "relief")  # the fields that `CutOptions` stores
ROUNDED_MM_PER_INCH = 20  # an inch, rounded so that the steps in inches are round numbers too


class CutDialog(SceneDialog):
    """A `CutDialog` takes the measurements for a cut file, and plans the cuts again after each change.

    Once the dialog is accepted, `plan` and `file_format` say what to write.
    """

    def __init__(self, parent: QWidget, design: Design, worker: Worker) -> None:
        super().__init__(parent, "Export cut file", "Export…", worker)
        self._design = design
        self._width_in_edges = width_in_edges(design)
        self._jam_warning = cache(partial(jamming_warning, design))  # first called in the worker
        self._lengths: dict[str, Any] = {}  # in millimetres, with more digits than the fields show
        self._scenes: tuple[Scene, Scene | None] | None = None
        self.plan: CutPlan | None = None
        self.subject = ValueComboBox(
            "Cut",
            "A test strip has several hinge widths, for a new material",
            {False: "This design", True: "A test strip"},
        )
        self.preset = ValueComboBox("Preset", "Starting values for a kind of cutter", PRESET_NAMES)
        self.units = ValueComboBox(
            "Units",
            "For this dialog; the files are in millimetres",
            {1.0: "millimetres", MM_PER_INCH: "inches"},
        )
        self.fields = {
            key: with_description(QDoubleSpinBox(), name, tip) for key, (name, tip, _) in FIELDS.items()
        }
        self.fields["relief"].setSpecialValueText("none")
        format_names = {each.suffix: each.name for each in formats.of_kind(formats.Kind.CUT)}
        self.format = ValueComboBox("Format", "Silhouette Studio Basic opens DXF only", format_names)
        page_names = {page: page.title() for page in PAGES} | {"fit": "as large as needed"}
        self.page = ValueComboBox("Page", "The PDF's paper", page_names)
        self.close_up = check_box("Zoom in to a hinge", "With each cut as wide as the kerf")
        controls = [self.subject, self.preset, self.units, *self.fields.values(), self.format, self.page]
        self.lay_out(controls, self.close_up)
        self._restore_settings(load_preference("cut", dict[str, Any]()))
        self.preset.currentIndexChanged.connect(self._on_preset_chosen)
        self.units.currentIndexChanged.connect(lambda: self._update_length_fields())
        for chooser in (self.subject, self.units, self.format, self.page):
            chooser.currentIndexChanged.connect(self._replan)
        for key, field in self.fields.items():
            field.valueChanged.connect(partial(self._on_length_edited, key))
        self.close_up.toggled.connect(self._update_preview)
        self.accepted.connect(self._save_settings)
        self._replan()

    @property
    def file_format(self) -> formats.Format:
        """The file format that the user has chosen for the cut file."""
        return formats.by_suffix(formats.Kind.CUT)[self.format.value]

    @property
    def is_test_strip(self) -> bool:
        """Whether the user has chosen to cut a test strip of hinges rather than the design."""
        return bool(self.subject.value)

    @property
    def _is_in_inches(self) -> bool:
        """Whether the dialog shows lengths in inches rather than millimetres."""
        return bool(self.units.value == MM_PER_INCH)

    def _restore_settings(self, last_used: dict[str, Any]) -> None:
        """Fill the form from `last_used`: the saved "preset", "units", "format" and cut "options".

        Missing or invalid values give a preset's lengths. The design's own cut options take precedence.
        """
        try:
            options = CutOptions(**last_used["options"])
            for chooser, key in ((self.preset, "preset"), (self.units, "units"), (self.format, "format")):
                chooser.select_value(last_used[key])
        except (KeyError, TypeError, InputError):
            options = PRESETS[self.preset.value or "laser"]
        if design_options := self._design.cut:
            if design_options.preset and design_options.preset != self.preset.value:
                self.format.select_value(PRESET_FORMATS[design_options.preset])
            self.preset.select_value(design_options.preset)
        self._set_options(design_options or options)

    def _save_settings(self) -> None:
        """Store the accepted choices in the preferences, for the next time that the dialog opens."""
        assert self.plan
        choices = {"preset": self.preset.value, "units": self.units.value, "format": self.format.value}
        save_preference("cut", choices | {"options": asdict(self.plan.options)})

    def _set_options(self, options: CutOptions) -> None:
        """Put the lengths and the page size of `options` into the form."""
        self._lengths = {key: getattr(options, key) for key in LENGTHS}
        self._update_length_fields()
        self.page.select_value(options.page)

    def _update_length_fields(self, skip: str = "") -> None:
        """Show the stored lengths in the chosen units, in every field but the one named `skip`."""
        unit = self.units.value
        lengths = self._lengths | {"width": self._lengths["tile"] * self._width_in_edges}
        for key, field in self.fields.items():
            *_, step = FIELDS[key]
            longest = LONGEST_TILE * (self._width_in_edges if key == "width" else 1)
            if key != skip:
                with QSignalBlocker(field):
                    field.setDecimals(4 if self._is_in_inches else 2)
                    field.setRange(0, longest / unit)
                    field.setSuffix(" in" if self._is_in_inches else " mm")
                    field.setSingleStep(step / ROUNDED_MM_PER_INCH if self._is_in_inches else step)
                    field.setValue(lengths[key] / unit)

    def _on_preset_chosen(self) -> None:
        """Load the chosen preset's lengths and format, but keep the design's own tile size if it has one."""
        if preset := PRESETS.get(self.preset.value):
            self._set_options(replace(preset, tile=self._design.cut.tile) if self._design.cut else preset)
            self.format.select_value(PRESET_FORMATS[self.preset.value])
            self._replan()

    def _on_length_edited(self, key: str, value: float) -> None:
        """Store the length typed into the field named `key`, update the others, and plan the cuts again.

        `value` is in the dialog's units, which are millimetres or inches.
        """
        length = round(value * self.units.value, 2)
        if key == "width":
            self._lengths["tile"] = length / self._width_in_edges
        else:
            self._lengths[key] = length
        if key in ("hinge", "kerf"):
            self.preset.select_value(None)
        self._update_length_fields(skip=key)
        self._replan()

    def _replan(self) -> None:
        """Start planning the cuts from the form's values in the background, with their previews."""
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

        self.compute_preview(work, self._on_plan_ready)

    def _on_plan_ready(self, result: tuple[CutPlan, list[str], tuple[Scene, Scene | None]]) -> None:
        """Show a finished cutting plan, and let the user accept it.

        `result` holds the plan, its warnings, and the previews of the whole sheet and of one hinge (or None).
        """
        plan, warnings, self._scenes = result
        self.plan = plan
        summary = plan.summary(inches=self._is_in_inches)
        self.summary.setText(f"{summary} {plan.title}." if self.is_test_strip else summary)
        self.warning.setText("\n".join(warnings))
        self._update_preview()
        self.set_accept_enabled(True)

    def _update_preview(self) -> None:
        """Show the whole sheet in the preview, or the close-up of a hinge if that is ticked."""
        if self._scenes:
            whole, close_up = self._scenes
            self.close_up.setEnabled(close_up is not None)
            self.preview.show_scene(close_up if close_up and self.close_up.isChecked() else whole)
