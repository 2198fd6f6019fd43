"""`kirigui sweep`: runs made, saved along the way, and resumed after a stop."""

import contextlib
import hashlib
import signal
import threading
from argparse import Namespace
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from kirigui.commands.console.exit_codes import INTERRUPTED
from kirigui.commands.console.terminal import progress_bar, say
from kirigui.commands.report import print_results
from kirigui.files import formats
from kirigui.files.disk import check_writable, make_folder
from kirigui.files.locations import state_folder
from kirigui.files.native.checkpoints import Checkpoints
from kirigui.files.native.designs import load_design
from kirigui.files.native.results import is_results_file, load_results, save_results
from kirigui.model.errors import InputError
from kirigui.model.wording import parse_integer, parse_integers, parse_sizes, split_list
from kirigui.percolation.combining import widened
from kirigui.percolation.execution.sweep_runner import Update, run_missing
from kirigui.percolation.results import Results
from kirigui.percolation.settings import Sweep

# Each flag, the field of Sweep that it sets, and how its text is read.
FIELDS: dict[str, tuple[str, Callable[[str], Any]]] = {
    "method": ("methods", split_list),
    "size": ("sizes", parse_sizes),
    "k": ("ks", lambda text: parse_integers("k", text)),
    "rule": ("rules", split_list),
    "shape": ("shapes", split_list),
    "grid": ("grid", str),
    "start": ("start", load_design),
    "runs": ("runs", lambda text: parse_integer("the number of runs", text)),
    "seed": ("seed", lambda text: parse_integer("the seed", text)),
    "propagation": ("propagation", str),
    "replacement": ("replacement", bool),
    "clusters": ("clusters", bool),
    "jamming": ("jamming", bool),
}


def run(options: Namespace) -> int:
    jobs = parse_integer("the number of jobs", options.jobs) if options.jobs else None
    out = options.out or options.resume or options.extend
    results = _extended(options) if options.extend else _starting_point(options)
    if out:
        check_writable(out)
        check_expendable(Path(out), is_resuming=options.resume is not None or out == options.extend)
    path = Path(out) if out else _aside(results)
    if out and not path.exists():
        save_results(results, path)  # so that even an early kill leaves something to resume

    checkpoints = Checkpoints(path)

    def on_update(update: Update) -> None:
        nonlocal results
        results = update.results
        report(update.share)
        checkpoints.offer(results)

    try:
        with _cancel_on_signal() as cancel, progress_bar("Sweeping") as report:
            run_missing(results, jobs=jobs, scheduler=options.scheduler, on_update=on_update, cancel=cancel)
    except InputError as error:
        if not results.finished_runs:
            raise
        raise InputError(f"{error}. {_keep(results, path)}") from None
    if not results.is_complete:
        say(f"interrupted. {_keep(results, path)}")
        return INTERRUPTED
    _finish(results, out)
    print_results(results, as_json=options.json, with_intervals=options.intervals)
    return 0


def _typed_fields(options: Namespace) -> dict[str, Any]:
    """The fields of Sweep that the command line sets."""
    fields = {}
    for flag, (field, read) in FIELDS.items():
        typed = getattr(options, flag)
        if isinstance(typed, list):
            typed = " ".join(typed)
        if typed is not None:
            fields[field] = read(typed)
    if "start" in fields and (clashes := {"methods", "sizes", "shapes", "grid"} & fields.keys()):
        flag = min(clashes).removesuffix("s")
        raise InputError(f"--start takes its method and sheet from the design, so --{flag} cannot apply")
    return fields


def _extended(options: Namespace) -> Results:
    fields = _typed_fields(options)
    others = [flag for flag, (field, _) in FIELDS.items() if field in fields.keys() - {"sizes", "ks", "runs"}]
    if others or options.preset:
        flag = others[0] if others else "preset"
        raise InputError(
            f"--extend adds --size, --k or --runs; for --{flag}, run a new sweep and merge the two"
        )
    results = widened(load_results(options.extend), fields.get("sizes", ()), fields.get("ks", ()))
    return results.extended_to(fields["runs"]) if "runs" in fields else results


def _starting_point(options: Namespace) -> Results:
    fields = _typed_fields(options)
    make_sweep = getattr(Sweep, options.preset) if options.preset else Sweep
    planned = Results.planned(make_sweep(**fields))
    if options.resume is None:
        return planned
    names_settings = bool(options.preset or fields.keys() - {"runs"})
    path = Path(options.resume or options.out or _aside(planned))
    if not path.exists() and names_settings:
        say("there is nothing to resume yet, so the sweep starts from the beginning")
        return planned
    saved = load_results(path)
    if names_settings and _identity(saved) != _identity(planned):
        raise InputError(
            f"{path} holds a sweep with other settings or another seed; leave them out to resume it, "
            "or add sizes or k with --extend"
        )
    if "runs" not in fields:
        return saved
    if planned.runs < saved.runs:
        say(f"{path} asks for {saved.runs:,} runs, and resuming never lowers that")
    return saved.extended_to(planned.runs)


def check_expendable(path: Path, is_resuming: bool) -> None:
    """--out replaces a file as any command does, but not where that is surely a slip."""
    try:
        content = load_results(path) if is_results_file(path) else load_design(path)
    except InputError:
        return
    if not isinstance(content, Results):
        raise InputError(f"{path} is a design; choose another name for the results")
    if content.finished_runs and not (content.is_complete or is_resuming):
        raise InputError(f"{path} holds an unfinished sweep; add --resume to go on with it, or delete it")


def _identity(results: Results) -> object:
    return results.seed, {
        (series.setting, series.plan.clusters, series.plan.jamming) for series in results.series
    }


def _aside(results: Results) -> Path:
    """Where a sweep with no --out is kept while it is unfinished."""
    settings = [series.setting for series in results.series]
    traits = [(each.method, each.sheet_label, each.rule, each.k, each.start) for each in settings]
    # Any change to this text, even an enum's name, would lose track of the sweeps already kept.
    text = repr((results.seed, traits))
    for measured in ("clusters", "jamming"):
        if any(getattr(series.plan, measured) for series in results.series):
            text += measured
    name = hashlib.sha256(text.encode()).hexdigest()[:12]
    return state_folder() / "sweeps" / f"{name}{formats.RESULTS.suffix}"


def _keep(results: Results, path: Path) -> str:
    make_folder(path.parent)
    save_results(results, path)
    return f'{results.finished_runs:,} runs are saved; go on with: kirigui sweep --resume "{path}"'


def _finish(results: Results, out: str | None) -> None:
    aside = _aside(results)
    if out:
        try:
            save_results(results, out)
        except InputError as error:
            with contextlib.suppress(InputError):
                error = InputError(f"{error}. {_keep(results, aside)} --out FILE")
            raise error from None
    if not (out and Path(out) == aside):
        with contextlib.suppress(OSError):
            aside.unlink()


@contextlib.contextmanager
def _cancel_on_signal() -> Iterator[threading.Event]:
    cancel = threading.Event()
    may_handle_signals = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if may_handle_signals else ()
    before = {number: signal.signal(number, lambda *_: cancel.set()) for number in numbers}
    try:
        yield cancel
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
