"""This module provides the form that describes a sweep, with its Run button and progress bar."""

from collections.abc import Iterable

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QProgressBar,
    QVBoxLayout,
    QWidget,
)

from kirigui.gui.common.widgets.collapsible import CollapsibleRows
from kirigui.gui.common.widgets.controls import (
    ValueComboBox,
    action_button,
    button,
    check_box,
    number_field,
    row,
    scale_font,
    scroll_area,
    spin_box,
    with_description,
)
from kirigui.gui.studies.open_sweeps import OpenSweep, OpenSweeps
from kirigui.model import limits
from kirigui.model.designs.design import Design
from kirigui.model.methods.registry import DEFINITIONS
from kirigui.model.options.choices import (
    DEFAULT_KS,
    DEFAULT_METHOD,
    DEFAULT_RUNS,
    DEFAULT_SIZE,
    Grid,
    Propagation,
    Rule,
    Shape,
)
from kirigui.model.wording import (
    format_duration,
    parse_integer,
    parse_integers,
    parse_sizes,
    pluralize,
    split_list,
)
from kirigui.percolation.execution.sweep_runner import SweepProgress
from kirigui.percolation.inferred_sweep import infer_sweep
from kirigui.percolation.results import Results
from kirigui.percolation.sweeps import Sweep, as_tuple

VARIANT_TIP = (
    "As published, angles spread just one wave per move, and coordinates are drawn with replacement."
)
RULE_TIPS = Rule.table(
    "tip",
    {
        Rule.MOST: "Take the most efficient of the k candidates",
        Rule.LEAST: "Take the least efficient of the k candidates",
        Rule.PRODUCT: "Take the link whose two clusters’ sizes have the smallest product",
    },
)
PROGRESS_STEPS = 1000
SAMPLE_NOTE = "showing a sample"


def _check_boxes(tips: dict[str, str], checked: str) -> dict[str, QCheckBox]:
    """Return a check box, by label, for each item of {label: tooltip}, with only `checked` ticked."""
    return {name: check_box(name, tip, name == checked) for name, tip in tips.items()}


def _checked_names(boxes: dict[str, QCheckBox]) -> list[str]:
    """Return the names of the check boxes that are ticked."""
    return [name for name, box in boxes.items() if box.isChecked()]


def _format_list(values: object) -> str:
    """Return one or more numbers or (rows, columns) sizes as the text of a field, such as "5, 10, 6x8".

    A square size is written as one number.
    """
    items = (as_tuple(value) for value in as_tuple(values))
    return ", ".join("x".join(map(str, dict.fromkeys(item))) for item in items)


class SweepPanel(QWidget):
    """The `SweepPanel` is the form for a sweep's parameters, with a Run button and a progress bar.

    The fields are validated only when `read_sweep` reads them.
    """

    run_requested = Signal()

    def __init__(self, sweeps: OpenSweeps) -> None:
        super().__init__()
        self._sweeps = sweeps
        self.methods = {
            str(method): check_box(each.mode, f"Add {each.move_noun}s, one by one", method is DEFAULT_METHOD)
            for method, each in DEFINITIONS.items()
        }
        self.rules = _check_boxes({str(rule): RULE_TIPS[rule] for rule in Rule}, "most")
        self.shapes = _check_boxes(
            {str(shape): f"Run each size as a {shape}" for shape in Shape}, "rectangle"
        )
        self.clusters = check_box("clusters", "Follow the largest cluster, its jumps, and the susceptibility")
        self.jamming = check_box("jamming", "Find where each run of links jams. It takes much longer")
        sizes_tip = "Sides, such as 5, 10, 20, or rows by columns, such as 6x8"
        self.sizes = number_field("Sizes", sizes_tip, str(DEFAULT_SIZE))
        self.ks = number_field("k", "How many candidates each step draws", _format_list(DEFAULT_KS))
        self.runs = spin_box("Runs", "For each setting", 1, limits.MAX_RUNS, DEFAULT_RUNS)
        self.seed = number_field("Seed", "The same seed gives the same runs, on any number of cores", "0")
        self.variant = ValueComboBox("Variant", VARIANT_TIP, {False: "default", True: "as published"})
        self.overlay = check_box(
            "Overlay on earlier sweeps", "Keep the shown sweeps in the plots, to compare"
        )
        self.from_design = check_box(
            "Start from my design", "Each run begins with the sheet and moves on the canvas"
        )
        self.from_design.toggled.connect(self._on_from_design_toggled)
        by_variant = {None: "by the variant"}
        self.propagation = ValueComboBox(
            "Propagation",
            "How far rigidity spreads after a move",
            by_variant | {each: str(each) for each in Propagation},
        )
        self.sampling = ValueComboBox(
            "Sampling",
            "Whether one draw can repeat a candidate",
            by_variant | {False: "distinct", True: "with replacement"},
        )
        self.grid = ValueComboBox(
            "Tiles", "All but squares take links only", {each: f"{each}s" for each in Grid}
        )
        self.jobs = spin_box("Threads", "How many cores to use", 0, limits.MAX_JOBS, 0)
        self.jobs.setSpecialValueText("all cores")
        self.scheduler = with_description(
            QLineEdit(placeholderText="this machine"), "Scheduler", "A Dask scheduler's address"
        )
        for field in (self.sizes, self.ks, self.seed):
            field.returnPressed.connect(self.run_requested)
        self.run_button = button("Run", "Run this sweep (Ctrl+R)", self._run_or_cancel)
        scale_font(self.run_button, 1, bold=True)
        self.progress = with_description(
            QProgressBar(maximum=PROGRESS_STEPS), "Progress", "The share of the sweep that is done"
        )
        self.progress.setValue(0)
        self.progress.setFormat("")
        self._lay_out()
        sweeps.changed.connect(self._on_sweeps_changed)
        sweeps.progressed.connect(self._show_progress)
        sweeps.added.connect(self._on_sweep_added)

    def _lay_out(self) -> None:
        """Arrange the fields in a scrolling form, above a footer with the Run button and progress bar."""
        content = QWidget()
        form = QFormLayout(content)
        form.setContentsMargins(10, 0, 10, 0)
        form.setVerticalSpacing(5)
        modes = QGridLayout()
        for place, box in enumerate(self.methods.values()):
            modes.addWidget(box, *divmod(place, 2))
        modes.setColumnStretch(2, 1)
        form.addRow("Mode", modes)
        form.addRow("Sizes", self.sizes)
        form.addRow("k", self.ks)
        form.addRow("Rule", row(self.rules.values()))
        form.addRow("Find", row([self.clusters, self.jamming]))
        form.addRow("Runs", self.runs)
        rarely_used = [
            ("", self.overlay),
            ("", self.from_design),
            ("", row(self.shapes.values())),
            ("Seed", self.seed),
            ("Variant", self.variant),
            ("Spread", self.propagation),
            ("Draw", self.sampling),
            ("Tiles", self.grid),
            ("Threads", self.jobs),
            ("Dask", self.scheduler),
        ]
        self.more = CollapsibleRows(form, rarely_used)
        scroll = scroll_area(content)
        scroll_bar_width = scroll.verticalScrollBar().sizeHint().width()
        scroll.setMinimumWidth(content.minimumSizeHint().width() + scroll_bar_width)
        self._footer = QHBoxLayout()
        self._footer.setContentsMargins(10, 0, 6, 6)
        self._footer.addWidget(self.run_button)
        self._footer.addWidget(self.progress, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(scroll, 1)
        layout.addLayout(self._footer)

    def offer(self, actions: Iterable[QAction]) -> None:
        """Add a button for each action to the footer, beside the progress bar."""
        for action in actions:
            self._footer.addWidget(action_button(action))

    def read_sweep(self, design: Design) -> Sweep:
        """Return the `Sweep` that the fields describe. Raise `InputError` if a field cannot be parsed.

        `design` is used only if "Start from my design" is ticked.
        """
        from_design = self.from_design.isChecked()
        return Sweep(
            methods=[design.method] if from_design else _checked_names(self.methods),
            sizes=1 if from_design else parse_sizes(self.sizes.text()),
            shapes="rectangle" if from_design else _checked_names(self.shapes),
            ks=parse_integers("k", self.ks.text()),
            rules=_checked_names(self.rules),
            runs=self.runs.value(),
            seed=parse_integer("the seed", self.seed.text()),
            propagation=self.propagation.value,
            replacement=self.sampling.value,
            as_published=self.variant.value,
            grid=self.grid.value,
            start=design if from_design else None,
            clusters=self.clusters.isChecked(),
            jamming=self.jamming.isChecked(),
        )

    def fill(self, sweep: Sweep) -> None:
        """Set the fields to a sweep's settings. The seed is left as it is."""
        for boxes, chosen in (
            (self.methods, sweep.methods),
            (self.rules, sweep.rules),
            (self.shapes, sweep.shapes),
        ):
            for name, box in boxes.items():
                box.setChecked(name in as_tuple(chosen))
        self.sizes.setText(_format_list(sweep.sizes))
        self.ks.setText(_format_list(sweep.ks))
        self.runs.setValue(sweep.runs)
        self.clusters.setChecked(sweep.clusters)
        self.jamming.setChecked(sweep.jamming)
        self.from_design.setChecked(sweep.start is not None)
        self.variant.select_value(sweep.as_published)
        self.propagation.select_value(sweep.propagation)
        self.sampling.select_value(sweep.replacement)
        self.grid.select_value(sweep.grid)
        self.more.update_changed_count()

    def show_extension(self, before: Results, after: Results) -> None:
        """Update the form after a sweep's plan has grown from `before` to `after`.

        The fields for sizes, k (candidates per move) and runs each change only if they still match `before`.
        """
        old = infer_sweep(before)
        new = infer_sweep(after)
        for field, was, now in ((self.sizes, old.sizes, new.sizes), (self.ks, old.ks, new.ks)):
            if split_list(field.text()) == split_list(_format_list(was)):
                field.setText(_format_list(now))
        if self.runs.value() == old.runs:
            self.runs.setValue(new.runs)

    def _on_sweep_added(self, sweep: OpenSweep) -> None:
        """Fill the fields from a sweep that comes with finished runs, as when it is opened or merged."""
        if sweep.results.finished_runs:
            self.seed.setText(str(sweep.results.seed))
            self.fill(infer_sweep(sweep.results))

    def _on_from_design_toggled(self, is_used: bool) -> None:
        """Disable the fields for the method and the sheet if runs start from the user's design (`is_used`).

        Otherwise enable them.
        """
        for widget in (*self.methods.values(), *self.shapes.values(), self.sizes, self.grid):
            widget.setEnabled(not is_used)

    def _run_or_cancel(self) -> None:
        """Cancel the running sweep, or emit `run_requested` if none is running."""
        if self._sweeps.is_running:
            self._sweeps.cancel()
        else:
            self.run_requested.emit()

    def _on_sweeps_changed(self) -> None:
        """Update the Run button's text and the progress bar, for whether a sweep is running."""
        if not self._sweeps.is_running:
            self._show_latest_run_count()
        elif self.run_button.text() == "Run":
            self.progress.setValue(0)
            self.progress.setFormat("getting ready")
        self.run_button.setText("Cancel" if self._sweeps.is_running else "Run")

    def _show_progress(self, update: SweepProgress) -> None:
        """Show how much of the running sweep is done, and the time that is left."""
        self.progress.setValue(round(update.share * PROGRESS_STEPS))
        if update.seconds_left is not None:
            self.progress.setFormat(f"%p%, {format_duration(update.seconds_left)} left")

    def _show_latest_run_count(self) -> None:
        """Show on the progress bar how many runs the newest shown sweep has finished."""
        sweeps = self._sweeps
        if sweeps.has_only_sample or not sweeps.shown:
            self.progress.setValue(0)
            self.progress.setFormat(SAMPLE_NOTE if sweeps.shown else "")
            return
        results = sweeps.latest.results
        runs = pluralize(results.finished_runs, "run")
        wanted = sum(series.plan.runs for series in results.series)
        self.progress.setValue(PROGRESS_STEPS * results.finished_runs // wanted)
        self.progress.setFormat(f"{runs} done" if results.is_complete else f"stopped, {runs} kept")
