"""`kirigui report` makes tables, figures and exports from a results file."""

from argparse import Namespace

from kirigui.commands.console.terminal import print_json, print_notice, print_table, progress_bar
from kirigui.files import formats
from kirigui.files.formats import Kind
from kirigui.files.native.results import load_results
from kirigui.model.limits import check_range
from kirigui.model.options.choices import ColourBy
from kirigui.model.options.print_options import PrintOptions
from kirigui.model.wording import parse_integer, parse_number, pluralize, split_list
from kirigui.percolation.results import MAX_IGNORED_CELLS, Results
from kirigui.percolation.statistics.summary import summarize, wants_scaling
from kirigui.percolation.statistics.text_tables import (
    scaling_table,
    settings_table,
    slopes_table,
    without_empty_columns,
)


def run(options: Namespace) -> None:
    """Carry out `kirigui report`: write any files that the flags ask for, and print the results."""
    ignored = check_range("--ignore", parse_integer("--ignore", options.ignore), 0, MAX_IGNORED_CELLS)
    printing = PrintOptions.parsed(options.size_mm, parse_number("--font-pt", options.font_pt))
    colour_by = ColourBy.named(options.colour_by)
    results = load_results(options.results)
    if not results.is_complete:
        print_notice(f"this sweep is unfinished; `kirigui sweep --resume {options.results}` finishes it")
    if options.csv:
        formats.by_id(Kind.TABLE, options.table).write(results, options.csv)
    if options.mat:
        formats.by_id(Kind.TABLE, "mat").write(results, options.mat)
    if options.figures:
        from kirigui.figures.charts.chart_data import PlottedSeries
        from kirigui.figures.plots.registry import all_charts
        from kirigui.figures.printing.figure_files import write_figures

        with progress_bar("Drawing") as report:
            charts = all_charts(list(map(PlottedSeries, results.series)), ignored, colour_by)
            write_figures(charts, options.figures, printing, _figure_suffixes(options.format), report)
        print_notice(f"wrote {pluralize(len(charts), 'figure')} to {options.figures}")
    print_results(
        results, as_json=options.json, with_intervals=options.intervals, always_table_intervals=True
    )


def _figure_suffixes(typed: list[str] | None) -> list[str]:
    """Return the file suffixes, such as ".pdf", of the formats given to --format. An empty list means all."""
    names = split_list(" ".join(typed or ()))
    return [f".{name.lower().lstrip('.')}" for name in names]


def print_results(
    results: Results, as_json: bool, with_intervals: bool, always_table_intervals: bool = False
) -> None:
    """Print a sweep's results on standard output, as JSON or as text tables.

    `with_intervals` adds 95% bootstrap intervals and the slow finite-size scaling fits.
    `always_table_intervals` adds just the intervals, and only to the text tables.
    """
    if as_json:
        print_json(summarize(results, with_intervals))
        return
    tables = [
        settings_table(results.series, with_intervals or always_table_intervals),
        slopes_table(results.series, with_intervals or always_table_intervals),
        scaling_table(results.series, wants_scaling(results, with_intervals)),
    ]
    for header, rows in map(without_empty_columns, tables):
        if rows:
            print_table(header, rows)
            print()
