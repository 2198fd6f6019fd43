"""Which series the plots show."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLabel, QMenu, QToolBar

from kirigui.figures.charts.chart_data import Filter
from kirigui.figures.charts.series_styles import size_label
from kirigui.gui.common.widgets.controls import Chooser, check_box, menu_button, spin_box
from kirigui.gui.studies.open_sweeps import OpenSweep, OpenSweeps
from kirigui.model.methods.registry import DEFINITIONS
from kirigui.model.options.choices import DEFAULT_METHOD, ColourBy, Method, Rule
from kirigui.percolation.results import MOST_IGNORED
from kirigui.percolation.statistics.thresholds import IGNORED_CELLS


def colour_chooser() -> Chooser:
    names = {ColourBy.K: "colour by k", ColourBy.SIZE: "colour by L"}
    return Chooser("Colours", "What colour and symbol tell; the dash tells the rest", names)


class FilterBar(QToolBar):
    """Offers only the methods, rules, sizes and k that the shown sweeps hold."""

    changed = Signal()

    def __init__(self, sweeps: OpenSweeps) -> None:
        super().__init__("Plot filter", movable=False)
        self.setObjectName("filter")
        self._sweeps = sweeps
        self._suggested = DEFAULT_METHOD
        self._subject: tuple[list[tuple[int, int]], list[OpenSweep]] = ([], [])
        self.method = Chooser("Method shown", "The method to plot")
        self.rule = Chooser("Rule shown", "The rule to plot")
        self.sheet_size = Chooser("Size shown", "The size to plot")
        self.k = Chooser("k shown", "The k to plot")
        self.colours = colour_chooser()
        self.ignored = spin_box(
            "Ignored cells",
            "P′ counts a run as rigid with this many cells left",
            0,
            MOST_IGNORED,
            IGNORED_CELLS,
        )
        self.ignored.setPrefix("P′ ignores ")
        self.bands = check_box("95% bands", "Show confidence bands on P and P′", checked=True)
        self.menu = QMenu(self)
        self.menu.aboutToShow.connect(self._list_sweeps)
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
            chooser.currentIndexChanged.connect(self._refresh)
        self.ignored.valueChanged.connect(self._refresh)
        self.bands.toggled.connect(self._refresh)
        self.toggleViewAction().setVisible(False)
        sweeps.changed.connect(self._refresh)
        sweeps.added.connect(self._turn_to)
        self._refresh()

    @property
    def filter(self) -> Filter:
        return Filter(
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
        """Whether the plots leave out anything. The sample follows the mode, and needs no choosing."""
        sweeps = self._sweeps
        has_several = self.method.count() > 1 or self.rule.count() > 1 or self.sheet_size.count() > 2
        return not sweeps.has_only_sample and (has_several or len(sweeps.all) > 1 or self.k.value is not None)

    def suggest(self, method: Method) -> None:
        """Follow a change of mode, if there is anything of that method to show."""
        if method is not self._suggested:
            self._suggested = method
            self.method.choose(method)
            self._refresh()

    def _turn_to(self, sweep: OpenSweep) -> None:
        """A new sweep is never filtered out."""
        settings = [series.setting for series in sweep.results.series]
        self.k.choose(None)
        self._choose_among(self.method, [setting.method for setting in settings])
        self._choose_among(self.rule, [setting.rule for setting in settings])

    def _choose_among(self, chooser: Chooser, values: Sequence[object]) -> None:
        if values and chooser.value not in values:
            chooser.choose(values[0])
        self._refresh()

    def _refresh(self) -> None:
        settings = [plotted.series.setting for plotted in self._sweeps.plotted]
        methods = {setting.method for setting in settings} or {self._suggested}
        self.method.offer({method: DEFINITIONS[method].mode for method in Method if method in methods})
        settings = [setting for setting in settings if setting.method is self.method.value]
        rules = [setting.rule for setting in settings] or [Rule.MOST]
        self.rule.offer({rule: rule.in_words for rule in rules})
        sizes = sorted({setting.sheet.size for setting in settings})
        self.sheet_size.offer({None: "all sizes"} | {size: size_label(size) for size in sizes})
        subject = (sizes, self._sweeps.shown)
        if subject != self._subject:
            # Many sizes would crowd the first view, but one size could hide a sweep that is being compared.
            sizes_before, shown_before = self._subject
            has_only_grown = shown_before == self._sweeps.shown and set(sizes_before) < set(sizes)
            self._subject = subject
            is_crowded = len(sizes) > 2 and len(self._sweeps.shown) == 1
            if not has_only_grown:
                self.sheet_size.choose(sizes[-1] if is_crowded else None)
        ks = sorted({setting.k for setting in settings})
        self.k.offer({None: "all k"} | {k: f"k = {k}" for k in ks})
        self.ignored.setEnabled(DEFINITIONS[self.method.value].has_p_prime)
        self.compare_button.setEnabled(bool(self._sweeps.all))
        self.changed.emit()

    def _list_sweeps(self) -> None:
        self.menu.clear()
        for sweep in self._sweeps.all:
            action = self.menu.addAction(f"{sweep.name}: {_contents(sweep)[:100]}".replace("&", "&&"))
            action.setCheckable(True)
            action.setChecked(sweep.is_shown)
            action.toggled.connect(partial(self._sweeps.set_shown, sweep))


def _contents(sweep: OpenSweep) -> str:
    """Its methods, sheets and variants, each named once."""
    settings = [series.setting for series in sweep.results.series]
    methods = dict.fromkeys(setting.definition.mode for setting in settings)
    sheets = dict.fromkeys(setting.sheet.label for setting in settings)
    variants = dict.fromkeys(setting.variant for setting in settings if setting.variant)
    return "; ".join(", ".join(names) for names in (methods, sheets, variants) if names)
