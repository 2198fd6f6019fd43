"""This module provides the toolbar that chooses which series the plots show."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLabel, QMenu, QToolBar

from kirigui.figures.charts.chart_data import SeriesFilter
from kirigui.figures.charts.series_styles import size_label
from kirigui.gui.common.widgets.controls import ValueComboBox, check_box, menu_button, spin_box
from kirigui.gui.studies.open_sweeps import OpenSweep, OpenSweeps
from kirigui.model.methods.registry import DEFINITIONS
from kirigui.model.options.choices import DEFAULT_METHOD, ColourBy, Method, Rule
from kirigui.percolation.results import MAX_IGNORED_CELLS
from kirigui.percolation.statistics.thresholds import IGNORED_CELLS


def colour_chooser() -> ValueComboBox:
    """Return a combo box for what a plot's colours stand for: k (candidates per move) or sheet size."""
    names = {ColourBy.K: "colour by k", ColourBy.SIZE: "colour by L"}
    return ValueComboBox("Colours", "What colour and symbol tell; the dash tells the rest", names)


class FilterBar(QToolBar):
    """The `FilterBar` is the toolbar that chooses which results of the shown sweeps are plotted.

    It filters by method (links, angles, ...), sheet size, the number k of candidates for each move, and the
    rule that picks among them.
    """

    changed = Signal()

    def __init__(self, sweeps: OpenSweeps) -> None:
        super().__init__("Plot filter", movable=False)
        self.setObjectName("filter")
        self._sweeps = sweeps
        self._suggested = DEFAULT_METHOD
        self._last_contents: tuple[list[tuple[int, int]], list[OpenSweep]] = ([], [])
        self.method = ValueComboBox("Method shown", "The method to plot")
        self.rule = ValueComboBox("Rule shown", "The rule to plot")
        self.sheet_size = ValueComboBox("Size shown", "The size to plot")
        self.k = ValueComboBox("k shown", "The k to plot")
        self.colours = colour_chooser()
        self.ignored = spin_box(
            "Ignored cells",
            "P′ counts a run as rigid with this many cells left",
            0,
            MAX_IGNORED_CELLS,
            IGNORED_CELLS,
        )
        self.ignored.setPrefix("P′ ignores ")
        self.bands = check_box("95% bands", "Show confidence bands on P and P′", checked=True)
        self.menu = QMenu(self)
        self.menu.aboutToShow.connect(self._fill_compare_menu)
        self.compare_button = menu_button("Compare sweeps", "Choose the sweeps to overlay", self.menu)
        if layout := self.layout():
            layout.setSpacing(6)
        for widget in (
            QLabel(" Plot"),
            self.method,
            self.rule,
            self.sheet_size,
            self.k,
            self.colours,
            self.ignored,
            self.bands,
            self.compare_button,
        ):
            self.addWidget(widget)
        for chooser in (self.method, self.rule, self.sheet_size, self.k, self.colours):
            chooser.currentIndexChanged.connect(self._update_choices)
        self.ignored.valueChanged.connect(self._update_choices)
        self.bands.toggled.connect(self._update_choices)
        self.toggleViewAction().setVisible(False)
        sweeps.changed.connect(self._update_choices)
        sweeps.added.connect(self._on_sweep_added)
        self._update_choices()

    @property
    def filter(self) -> SeriesFilter:
        """Return which results to plot, and with which colours and bands, as the bar's controls say."""
        return SeriesFilter(
            self.method.value,
            self.rule.value,
            self.sheet_size.value,
            self.k.value,
            self.ignored.value(),
            self.bands.isChecked(),
            colour_by=self.colours.value,
        )

    @property
    def has_choice(self) -> bool:
        """Return whether the open sweeps offer enough to choose among that the bar should be shown.

        It is False for the built-in sample sweep alone, whose plots follow the method of the edited design.
        """
        sweeps = self._sweeps
        has_several = self.method.count() > 1 or self.rule.count() > 1 or self.sheet_size.count() > 2
        return not sweeps.has_only_sample and (has_several or len(sweeps.all) > 1 or self.k.value is not None)

    def suggest(self, method: Method) -> None:
        """Switch the plots to `method` (links, angles, ...), that of the edited design, if it has results.

        A repeat of the last suggestion does nothing, so the user's own choice stays.
        """
        if method is not self._suggested:
            self._suggested = method
            self.method.select_value(method)
            self._update_choices()

    def _on_sweep_added(self, sweep: OpenSweep) -> None:
        """Adjust the filter so that a new sweep is not filtered out."""
        settings = [series.setting for series in sweep.results.series]
        self.k.select_value(None)
        self._select_one_of(self.method, [setting.method for setting in settings])
        self._select_one_of(self.rule, [setting.rule for setting in settings])

    def _select_one_of(self, chooser: ValueComboBox, values: Sequence[object]) -> None:
        """Select the first of `values` in a combo box, unless one of them is selected already."""
        if values and chooser.value not in values:
            chooser.select_value(values[0])
        self._update_choices()

    def _update_choices(self) -> None:
        """Refill the combo boxes from the shown sweeps, and emit `changed`."""
        settings = [plotted.series.setting for plotted in self._sweeps.plotted]
        methods = {setting.method for setting in settings} or {self._suggested}
        self.method.set_options({method: DEFINITIONS[method].mode for method in Method if method in methods})
        settings = [setting for setting in settings if setting.method is self.method.value]
        rules = [setting.rule for setting in settings] or [Rule.MOST]
        self.rule.set_options({rule: rule.in_words for rule in rules})
        sizes = sorted({setting.sheet.size for setting in settings})
        self.sheet_size.set_options({None: "all sizes"} | {size: size_label(size) for size in sizes})
        contents = (sizes, self._sweeps.shown)
        if contents != self._last_contents:
            # Many sizes would crowd the first view, but one size could hide a sweep that is being compared.
            sizes_before, shown_before = self._last_contents
            has_only_grown = shown_before == self._sweeps.shown and set(sizes_before) < set(sizes)
            self._last_contents = contents
            is_crowded = len(sizes) > 2 and len(self._sweeps.shown) == 1
            if not has_only_grown:
                self.sheet_size.select_value(sizes[-1] if is_crowded else None)
        ks = sorted({setting.k for setting in settings})
        self.k.set_options({None: "all k"} | {k: f"k = {k}" for k in ks})
        self.ignored.setEnabled(DEFINITIONS[self.method.value].has_p_prime)
        self.compare_button.setEnabled(bool(self._sweeps.all))
        self.changed.emit()

    def _fill_compare_menu(self) -> None:
        """Fill the Compare sweeps menu with a checkable action for each open sweep."""
        self.menu.clear()
        for sweep in self._sweeps.all:
            action = self.menu.addAction(f"{sweep.name}: {_describe_sweep(sweep)[:100]}".replace("&", "&&"))
            action.setCheckable(True)
            action.setChecked(sweep.is_shown)
            action.toggled.connect(partial(self._sweeps.set_shown, sweep))


def _describe_sweep(sweep: OpenSweep) -> str:
    """Return a line that names each of a sweep's methods, sheets and unusual run options once."""
    settings = [series.setting for series in sweep.results.series]
    methods = dict.fromkeys(setting.definition.mode for setting in settings)
    sheets = dict.fromkeys(setting.sheet.label for setting in settings)
    variants = dict.fromkeys(setting.variant for setting in settings if setting.variant)
    return "; ".join(", ".join(names) for names in (methods, sheets, variants) if names)
