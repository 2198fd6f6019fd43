"""This module provides the dialog in which the user sizes a figure for print, beside a preview of it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeAlias

from PySide6.QtCore import Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QDoubleSpinBox, QLabel, QSizePolicy, QWidget

from kirigui.figures.charts.chart_data import Axis, Chart
from kirigui.gui.common.preferences import load_preference, save_preference
from kirigui.gui.common.widgets.controls import ValueComboBox, check_box, with_description
from kirigui.gui.common.workers import Worker
from kirigui.gui.editor.dialogs.preview_dialog import PreviewDialog
from kirigui.gui.studies.filter_bar import colour_chooser
from kirigui.model.options.choices import ColourBy
from kirigui.model.options.cut_options import MM_PER_INCH
from kirigui.model.options.print_options import (
    COLUMN_WIDTHS,
    DEFAULT_FONT_PT,
    FONT_RANGE,
    LENGTH_RANGE,
    PrintOptions,
)
from kirigui.model.progress import ProgressCallback

# A chart factory takes what the colours stand for, and returns a job that builds the chart.
ChartFactory: TypeAlias = Callable[[ColourBy], Callable[[ProgressCallback], Chart]]

MAX_PREVIEW_SCALE = 1.5  # times the printed size
PREFERENCE_KEY = "figure"


def _decimal_spin_box(
    name: str, tip: str, bounds: tuple[int, int], unit: str, value: float
) -> QDoubleSpinBox:
    """Return a spin box for a quantity in `unit`, with one decimal place, within (low, high) `bounds`.

    `name` is its accessible name, and `tip` its tooltip.
    """
    lowest, highest = bounds
    box = QDoubleSpinBox(minimum=lowest, maximum=highest, decimals=1, suffix=f" {unit}", value=value)
    box.setKeyboardTracking(False)
    return with_description(box, name, tip)


class FigureDialog(PreviewDialog[QLabel]):
    """A `FigureDialog` asks for a printed figure's size, font and colours, and previews the figure.

    Once the dialog is accepted, `options` and `chart` are those of the preview.
    """

    def __init__(
        self,
        parent: QWidget,
        title: str,
        worker: Worker,
        chart_factory: ChartFactory,
        colour_by: ColourBy | None,
        zoom: tuple[Axis, Axis] | None = None,
    ) -> None:
        """Create the dialog, with the sizes that were last used.

        `colour_by` is None for a plot that has no choice of colours. `zoom` holds the x and y axes as they
        are on screen, if the user has zoomed.
        """
        preview = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        preview.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        super().__init__(
            parent, title, "Save…", worker, with_description(preview, "Preview", ""), preview.clear
        )
        self._chart_factory = chart_factory
        self._zoom = zoom
        self.chart: Chart | None = None
        presets = {width: f"{name.replace('-', ' ')}, {width:g} mm" for name, width in COLUMN_WIDTHS.items()}
        self._preset = ValueComboBox(
            "Size", "The usual widths of a journal’s columns", {**presets, None: "other"}
        )
        self._width = _decimal_spin_box("Width", "As printed", LENGTH_RANGE, "mm", min(presets))
        lowest, highest = LENGTH_RANGE
        self._height = _decimal_spin_box("Height", "With the legend", (lowest - 1, highest), "mm", lowest - 1)
        self._height.setSpecialValueText("to fit")
        self._font_size = _decimal_spin_box(
            "Text", "Lines and symbols grow with it", FONT_RANGE, "pt", DEFAULT_FONT_PT
        )
        self._boxes = {"width": self._width, "height": self._height, "font": self._font_size}
        for name, value in load_preference(PREFERENCE_KEY, dict[str, Any]()).items():
            if name in self._boxes and isinstance(value, float):
                self._boxes[name].setValue(value)
        self.colours = colour_chooser()
        self.colours.select_value(colour_by)
        self._is_zoomed = check_box("Zoom", "Or else the whole plot", checked=zoom is not None)
        self._is_zoomed.setText("as on screen")
        controls: list[QWidget] = [self._preset, *self._boxes.values()]
        controls += [self.colours] if colour_by else []
        controls += [self._is_zoomed] if zoom else []
        self.lay_out(controls)
        self._preset.currentIndexChanged.connect(self._on_preset_changed)
        for box in self._boxes.values():
            box.valueChanged.connect(self._update_figure)
        self.colours.currentIndexChanged.connect(self._update_figure)
        self._is_zoomed.toggled.connect(self._update_figure)
        self.accepted.connect(self._save_sizes)
        self._update_figure()

    @property
    def options(self) -> PrintOptions:
        """Return the fields' width and height in millimetres (None to fit), and font size in points."""
        is_fitted = self._height.value() < LENGTH_RANGE[0]
        return PrintOptions(
            self._width.value(), None if is_fitted else self._height.value(), self._font_size.value()
        )

    def _on_preset_changed(self) -> None:
        """Set the width to that of the selected journal column."""
        if self._preset.value:
            self._width.setValue(self._preset.value)

    def _save_sizes(self) -> None:
        """Store the width, height and font size as the defaults for the next figure."""
        save_preference(PREFERENCE_KEY, {name: box.value() for name, box in self._boxes.items()})

    def _update_figure(self) -> None:
        """Start rendering the figure's preview on a background thread, from the dialog's current fields."""
        options = self.options
        self._preset.select_value(options.width if options.width in COLUMN_WIDTHS.values() else None)
        draw = self._chart_factory(self.colours.value)
        zoom = self._zoom if self._is_zoomed.isChecked() else None
        available = self.preview.size() if self.isVisible() else self.preview.minimumSize()
        largest_dpi = MAX_PREVIEW_SCALE * self.logicalDpiX()
        ratio = self.devicePixelRatio()

        def work(report: ProgressCallback) -> tuple[Chart, float, bytes]:
            """Return the chart, its printed height in millimetres, and its preview as PNG data."""
            from kirigui.figures.printing.rendering import render_chart

            chart = draw(report)
            if zoom:
                chart = replace(chart, x=zoom[0], y=zoom[1])
            page = render_chart(chart, options)
            fitting_dpi = min(
                available.width() / page.get_figwidth(), available.height() / page.get_figheight()
            )
            dpi = min(fitting_dpi, largest_dpi)
            return chart, page.get_figheight() * MM_PER_INCH, page.as_bytes("png", dpi * ratio)

        self.compute_preview(work, self._on_figure_rendered)

    def _on_figure_rendered(self, rendered: tuple[Chart, float, bytes]) -> None:
        """Show a rendered preview with its size and a suggested caption, and enable the Save button.

        `rendered` is (chart, printed height in millimetres, PNG data).
        """
        self.chart, height, image = rendered
        pixmap = QPixmap()
        pixmap.loadFromData(image)
        pixmap.setDevicePixelRatio(self.devicePixelRatio())
        self.preview.setPixmap(pixmap)
        size = (
            f"{self.options.width:g} × {height:.0f} mm, with no title. The data are saved beside it, as CSV."
        )
        self.summary.setText(f"{size}\n\nFor the caption: {self.chart.title}. {self.chart.note}")
        self.summary.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.warning.clear()
        self.set_accept_enabled(True)
