"""`kirigui report`: tables, figures and exports from a results file."""

from argparse import Namespace

from kirigui.commands.terminal import print_json, print_table, progress_bar, say
from kirigui.files import formats
from kirigui.files.formats import Kind
from kirigui.files.results import load_results
from kirigui.model.limits import check_range
from kirigui.model.wording import counted, parse_whole, split_list
from kirigui.percolation.results import MOST_IGNORED, Results
from kirigui.percolation.summary import summarize, wants_scaling
from kirigui.percolation.text_tables import scaling_table, settings_table, slopes_table, without_empty_columns


def run(options: Namespace) -> None:
    ignored = check_range("--ignore", parse_whole("--ignore", options.ignore), 0, MOST_IGNORED)
    results = load_results(options.results)
    if not results.is_complete:
        say(f"this sweep is unfinished; `kirigui sweep --resume {options.results}` finishes it")
    if options.csv:
        formats.by_id(Kind.TABLE, options.table).write(results, options.csv)
    if options.mat:
        formats.by_id(Kind.TABLE, "mat").write(results, options.mat)
    if options.figures:
        _write_figures(results, options.figures, _figure_suffixes(options.format), ignored)
    print_results(results, as_json=options.json, with_intervals=options.intervals or not options.json)


def _figure_suffixes(typed: list[str] | None) -> list[str]:
    if not typed:
        return list(formats.by_suffix(Kind.PICTURE))
    return [f".{name.lower().lstrip('.')}" for name in split_list(" ".join(typed))]


def _write_figures(results: Results, folder: str, suffixes: list[str], ignored: int) -> None:
    from kirigui.gui.common.qt_startup import start_without_display

    start_without_display()
    from kirigui.gui.studies.plots.chart_data import Plotted
    from kirigui.gui.studies.plots.figure_files import write_figures
    from kirigui.gui.studies.plots.plot_kinds import every_chart

    with progress_bar("Drawing") as report:
        charts = every_chart([Plotted(series) for series in results.series], ignored)
        for share in write_figures(charts, folder, suffixes):
            report(share)
    say(f"wrote {counted(len(charts), 'figure')} to {folder}")


def print_results(results: Results, as_json: bool, with_intervals: bool) -> None:
    if as_json:
        print_json(summarize(results, with_intervals))
        return
    tables = [
        settings_table(results.series, with_intervals),
        slopes_table(results.series, with_intervals),
        scaling_table(results.series, wants_scaling(results, with_intervals)),
    ]
    for header, rows in map(without_empty_columns, tables):
        if rows:
            print_table(header, rows)
            print()
