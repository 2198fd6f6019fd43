"""Measurements for a cut file, with a preview."""

from dataclasses import asdict
from functools import cache, partial
from typing import Any

from PySide6.QtCore import QMarginsF, QRectF, QSignalBlocker, QSize
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPaintEvent, QPen
from PySide6.QtWidgets import QDialog, QDoubleSpinBox, QFormLayout, QGridLayout, QPushButton, QWidget

from kirigui.files import formats
from kirigui.files.cutting.options import LONGEST_TILE, MM_PER_INCH, PAGES, PRESETS, CutOptions
from kirigui.files.cutting.plan import CutPlan, plan_cuts, plan_test_strip
from kirigui.gui.common.preferences import recall, remember
from kirigui.gui.common.prompts import ok_and_cancel
from kirigui.gui.common.widgets import Chooser, described, plain_label, scale_font
from kirigui.gui.common.workers import BRIEF, Worker
from kirigui.gui.drawing.cut_pdf import cut_paths
from kirigui.gui.drawing.painters import Camera
from kirigui.gui.drawing.polylines import polylines
from kirigui.mechanics.verdicts import cut_warning
from kirigui.model.design import Design
from kirigui.model.errors import InputError
from kirigui.model.wording import sentence

PRESET_NAMES = {"laser": "Laser cutter", "craft": "Craft cutter", "paper": "Paper, by hand", None: "Custom"}
PRESET_FORMATS = {"laser": ".svg", "craft": ".dxf", "paper": ".pdf"}
FIELDS = {
    "tile": ("Tile size", "The length of a tile's edge"),
    "hinge": ("Hinge width", "The material left at a link, once the kerf is gone"),
    "kerf": ("Kerf", "The width that the cutter removes; turn off the cutter's own kerf correction"),
}
STEPS_MM = {"tile": 1, "hinge": 0.1, "kerf": 0.05}
ROUND_INCH = 20  # mm, so that steps in inches are round numbers too
PREVIEW = QSize(460, 400)
MATERIAL_COLOUR = 0xEDEFF2
LOOSE_COLOUR = 0xFFD9A0


def _draw(plan: CutPlan, ratio: float) -> QImage:
    image = QImage(PREVIEW * ratio, QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    room = QRectF(image.rect()).marginsRemoved(QMarginsF() + 12 * ratio)
    camera = Camera.fitting((0, 0, *plan.extent), room)
    with QPainter(image) as painter:
        painter.translate(camera.x, camera.y)
        painter.scale(camera.scale, camera.scale)
        material = QPainterPath()
        for cut in plan.inner + plan.outline:
            if (cut[0] == cut[-1]).all():
                material.addPath(polylines(cut[None]))
        painter.fillPath(material, QColor(MATERIAL_COLOUR))
        painter.fillPath(polylines(plan.loose_tiles), QColor(LOOSE_COLOUR))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for cuts, colour in cut_paths(plan):
            painter.strokePath(cuts, QPen(colour, 0))
    return image


class _Preview(QWidget):
    image: QImage | None = None

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor("white"))
            if self.image:
                painter.drawImage(self.rect(), self.image)


class CutDialog(QDialog):
    """Plans the cuts afresh at each change. Once accepted, `plan` and `file_format` are what to write."""

    def __init__(self, parent: QWidget, design: Design, worker: Worker) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export cut file")
        self._design = design
        self._worker = worker
        self._jam_warning = cache(partial(cut_warning, design))  # first asked for in the worker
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
        self.fields = {key: described(QDoubleSpinBox(decimals=4), *texts) for key, texts in FIELDS.items()}
        format_names = {each.suffix: each.name for each in formats.of_kind(formats.Kind.CUT)}
        self.format = Chooser("Format", "Silhouette Studio Basic opens DXF only", format_names)
        page_names = {page: page.title() for page in PAGES} | {"fit": "as large as needed"}
        self.page = Chooser("Page", "The PDF's paper", page_names)
        self.summary = plain_label(wrap=True)
        self.warning = plain_label(wrap=True)
        scale_font(self.warning, 1, bold=True)
        self.preview = described(
            _Preview(), "Preview", "Red is cut first, and blue last. Orange tiles fall out"
        )
        self.preview.setFixedSize(PREVIEW)
        self.buttons = ok_and_cancel(self, "Export…")
        self._export = next(each for each in self.buttons.findChildren(QPushButton) if each.isDefault())
        self._lay_out()
        self._unit = 1.0
        self._restore(recall("cut", dict[str, Any]()))
        self.preset.currentIndexChanged.connect(self._use_preset)
        self.units.currentIndexChanged.connect(lambda: self._set_lengths(self._lengths()))
        for chooser in (self.subject, self.units, self.format, self.page):
            chooser.currentIndexChanged.connect(self._replan)
        for field in self.fields.values():
            field.valueChanged.connect(self._edit)
        self.finished.connect(worker.cancel)
        self.accepted.connect(self._remember)
        self._replan()

    @property
    def file_format(self) -> formats.Format:
        return formats.by_suffix(formats.Kind.CUT)[self.format.value]

    @property
    def _is_in_inches(self) -> bool:
        return self._unit == MM_PER_INCH

    def _lay_out(self) -> None:
        form = QFormLayout()
        for control in (self.subject, self.preset, self.units, *self.fields.values(), self.format, self.page):
            form.addRow(control.accessibleName(), control)
        form.addRow(self.summary)
        form.addRow(self.warning)
        layout = QGridLayout(self)
        layout.addLayout(form, 0, 0)
        layout.addWidget(self.preview, 0, 1)
        layout.addWidget(self.buttons, 1, 0, 1, 2)
        layout.setColumnMinimumWidth(0, 290)

    def _restore(self, saved: dict[str, Any]) -> None:
        try:
            options = CutOptions(**saved["options"])
            for chooser, key in ((self.preset, "preset"), (self.units, "units"), (self.format, "format")):
                chooser.choose(saved[key])
        except (KeyError, TypeError, InputError):
            options = PRESETS[self.preset.value or "laser"]
        self._set_options(options)

    def _remember(self) -> None:
        choices = {"preset": self.preset.value, "units": self.units.value, "format": self.format.value}
        options = CutOptions(page=self.page.value, **self._lengths())
        remember("cut", choices | {"options": asdict(options)})

    def _lengths(self) -> dict[str, float]:
        """In millimetres."""
        digits = 2 if self._is_in_inches else 3
        return {key: round(field.value() * self._unit, digits) for key, field in self.fields.items()}

    def _set_lengths(self, lengths: dict[str, float]) -> None:
        self._unit = self.units.value
        for key, field in self.fields.items():
            with QSignalBlocker(field):
                field.setDecimals(4 if self._is_in_inches else 2)
                field.setRange(0, LONGEST_TILE / self._unit)
                field.setSuffix(" in" if self._is_in_inches else " mm")
                field.setSingleStep(STEPS_MM[key] / ROUND_INCH if self._is_in_inches else STEPS_MM[key])
                field.setValue(lengths[key] / self._unit)

    def _set_options(self, options: CutOptions) -> None:
        self._set_lengths(asdict(options))
        self.page.choose(options.page)

    def _use_preset(self) -> None:
        if self.preset.value:
            self._set_options(PRESETS[self.preset.value])
            self.format.choose(PRESET_FORMATS[self.preset.value])
            self._replan()

    def _edit(self) -> None:
        self.preset.choose(None)
        self._replan()

    def _replan(self) -> None:
        design = self._design
        jam_warning = self._jam_warning
        lengths = self._lengths()
        page = self.page.value
        ratio = self.devicePixelRatioF()
        is_strip = self.subject.value
        is_pdf = self.format.value == ".pdf"
        self.page.setEnabled(is_pdf)
        self._offer(None)

        def work(_: object) -> tuple[CutPlan, list[str], QImage]:
            options = CutOptions(page=page, **lengths)
            plan = plan_test_strip(options) if is_strip else plan_cuts(design, options)
            jam = None if is_strip else jam_warning()
            warnings = plan.warnings(is_pdf)
            return plan, [jam, *warnings] if jam else warnings, _draw(plan, ratio)

        self._worker.submit(work, self._show, BRIEF, self._refuse)

    def _offer(self, plan: CutPlan | None) -> None:
        self.plan = plan
        self._export.setEnabled(plan is not None)
        self._export.setDefault(True)

    def _show(self, found: tuple[CutPlan, list[str], QImage]) -> None:
        plan, warnings, self.preview.image = found
        summary = plan.summary(inches=self._is_in_inches)
        is_strip = self.subject.value
        self.summary.setText(f"{summary} {plan.title}." if is_strip else summary)
        self.warning.setText("\n".join(warnings))
        self.preview.update()
        self._offer(plan)

    def _refuse(self, error: BaseException) -> None:
        self.preview.image = None
        self.preview.update()
        self.summary.clear()
        self.warning.setText(sentence(str(error)))
        if not isinstance(error, InputError):
            self._worker.failed.emit(error)
