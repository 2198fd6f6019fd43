"""`kirigui sweep` makes a sweep's runs, saves them along the way, and resumes after a stop."""

import contextlib
import hashlib
import signal
import threading
from argparse import Namespace
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from kirigui.commands.console.exit_codes import INTERRUPTED
from kirigui.commands.console.terminal import print_notice, progress_bar
from kirigui.commands.report import print_results
from kirigui.files import formats
from kirigui.files.disk import check_writable, make_folder
from kirigui.files.locations import state_folder
from kirigui.files.native.checkpoints import Checkpoints
from kirigui.files.native.designs import load_design
from kirigui.files.native.results import is_results_file, load_results, save_results
from kirigui.model.errors import InputError
from kirigui.model.options.choices import Preset
from kirigui.model.wording import parse_integer, parse_integers, parse_sizes, split_list
from kirigui.percolation.execution.sweep_runner import SweepProgress, make_missing_runs
from kirigui.percolation.extend_and_merge import add_sizes_and_ks
from kirigui.percolation.results import Results
from kirigui.percolation.sweeps import Sweep, preset_sweep

# Each flag maps to the field of Sweep that it sets, and to the function that parses its text.
SWEEP_FLAGS: dict[str, tuple[str, Callable[[str], Any]]] = {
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
    """Carry out `kirigui sweep`: make the missing runs, print the results, and return the exit code.

    The runs are saved along the way. If the sweep is interrupted or fails, its finished runs are saved, and
    the message says how to resume.
    """
    jobs = parse_integer("the number of jobs", options.jobs) if options.jobs else None
    out = options.out or options.resume or options.extend
    results = _load_extended(options) if options.extend else _initial_results(options)
    if out:
        check_writable(out)
        check_safe_to_replace(Path(out), is_resuming=options.resume is not None or out == options.extend)
    path = Path(out) if out else _default_checkpoint_path(results)
    if out and not path.exists():
        save_results(results, path)  # so that even an early kill leaves something to resume

    checkpoints = Checkpoints(path)

    def on_update(update: SweepProgress) -> None:
        """Keep the latest results, advance the progress bar, and save a checkpoint if one is due."""
        nonlocal results
        results = update.results
        report(update.share)
        checkpoints.save_if_due(results)

    try:
        with _cancel_on_signal() as cancel, progress_bar("Sweeping") as report:
            make_missing_runs(
                results, jobs=jobs, scheduler=options.scheduler, on_update=on_update, cancel=cancel
            )
    except InputError as error:
        if not results.finished_runs:
            raise
        raise InputError(f"{error}. {_save_for_resuming(results, path)}") from None
    if not results.is_complete:
        print_notice(f"interrupted. {_save_for_resuming(results, path)}")
        return INTERRUPTED
    _save_finished(results, out)
    print_results(results, as_json=options.json, with_intervals=options.intervals)
    return 0


def _sweep_arguments(options: Namespace) -> dict[str, Any]:
    """Return the keyword arguments of `Sweep` for the flags that were given, parsed from their text."""
    fields = {}
    for flag, (field, read) in SWEEP_FLAGS.items():
        typed = getattr(options, flag)
        if isinstance(typed, list):
            typed = " ".join(typed)
        if typed is not None:
            fields[field] = read(typed)
    if "start" in fields and (clashes := {"methods", "sizes", "shapes", "grid"} & fields.keys()):
        flag = min(clashes).removesuffix("s")
        raise InputError(f"--start takes its method and sheet from the design, so --{flag} cannot apply")
    return fields


def _load_extended(options: Namespace) -> Results:
    """Load the results file of --extend, and plan in it the further --size, --k and --runs, making no run.

    Raises InputError if a flag asks to change any other parameter.
    """
    fields = _sweep_arguments(options)
    others = [
        flag for flag, (field, _) in SWEEP_FLAGS.items() if field in fields.keys() - {"sizes", "ks", "runs"}
    ]
    if others or options.preset:
        flag = others[0] if others else "preset"
        raise InputError(
            f"--extend adds --size, --k or --runs; for --{flag}, run a new sweep and merge the two"
        )
    results = add_sizes_and_ks(load_results(options.extend), fields.get("sizes", ()), fields.get("ks", ()))
    return results.extended_to(fields["runs"]) if "runs" in fields else results


def _initial_results(options: Namespace) -> Results:
    """Return the results from which the sweep starts: empty ones, or with --resume the saved ones.

    Raises InputError if the saved sweep has other parameters than the flags name.
    """
    fields = _sweep_arguments(options)
    sweep = preset_sweep(Preset(options.preset), **fields) if options.preset else Sweep(**fields)
    planned = Results.planned(sweep)
    if options.resume is None:
        return planned
    names_settings = bool(options.preset or fields.keys() - {"runs"})
    path = Path(options.resume or options.out or _default_checkpoint_path(planned))
    if not path.exists() and names_settings:
        print_notice("there is nothing to resume yet, so the sweep starts from the beginning")
        return planned
    saved = load_results(path)
    if names_settings and _sweep_identity(saved) != _sweep_identity(planned):
        raise InputError(
            f"{path} holds a sweep with other settings or another seed; leave them out to resume it, "
            "or add sizes or k with --extend"
        )
    if "runs" not in fields:
        return saved
    if planned.runs < saved.runs:
        print_notice(f"{path} asks for {saved.runs:,} runs, and resuming never lowers that")
    return saved.extended_to(planned.runs)


def check_safe_to_replace(path: Path, is_resuming: bool) -> None:
    """Raise InputError if writing results to the path would destroy a design or an unfinished sweep.

    Any other file may be replaced, and so may an unfinished sweep if `is_resuming`.
    """
    try:
        content = load_results(path) if is_results_file(path) else load_design(path)
    except InputError:
        return
    if not isinstance(content, Results):
        raise InputError(f"{path} is a design; choose another name for the results")
    if content.finished_runs and not (content.is_complete or is_resuming):
        raise InputError(f"{path} holds an unfinished sweep; add --resume to go on with it, or delete it")


def _sweep_identity(results: Results) -> object:
    """Return a key that is equal for sweeps that differ at most in their number of runs.

    It holds the seed, the parameter combinations, and whether each measures clusters and jamming.
    """
    return results.seed, {
        (series.setting, series.plan.clusters, series.plan.jamming) for series in results.series
    }


def _default_checkpoint_path(results: Results) -> Path:
    """Return the file, in the app's per-user state folder, that keeps an unfinished sweep with no --out.

    Its name is a hash of the sweep's seed and parameters, so that the same command finds it again.
    """
    settings = [series.setting for series in results.series]
    traits = [(each.method, each.sheet_label, each.rule, each.k, each.start) for each in settings]
    # Any change to this text, even an enum's name, would lose track of the sweeps already kept.
    text = repr((results.seed, traits))
    for measured in ("clusters", "jamming"):
        if any(getattr(series.plan, measured) for series in results.series):
            text += measured
    name = hashlib.sha256(text.encode()).hexdigest()[:12]
    return state_folder() / "sweeps" / f"{name}{formats.RESULTS.suffix}"


def _save_for_resuming(results: Results, path: Path) -> str:
    """Save the finished runs to the path, and return a sentence that tells the user how to resume."""
    make_folder(path.parent)
    save_results(results, path)
    return f'{results.finished_runs:,} runs are saved; go on with: kirigui sweep --resume "{path}"'


def _save_finished(results: Results, out: str | None) -> None:
    """Save a complete sweep to `out` if that is given, and delete its checkpoint in the per-user folder.

    If `out` cannot be written, the runs are saved as that checkpoint instead, and the InputError says so.
    """
    default_checkpoint = _default_checkpoint_path(results)
    if out:
        try:
            save_results(results, out)
        except InputError as error:
            with contextlib.suppress(InputError):
                error = InputError(f"{error}. {_save_for_resuming(results, default_checkpoint)} --out FILE")
            raise error from None
    if not (out and Path(out) == default_checkpoint):
        with contextlib.suppress(OSError):
            default_checkpoint.unlink()


@contextlib.contextmanager
def _cancel_on_signal() -> Iterator[threading.Event]:
    """Yield an event that SIGINT (Ctrl-C) or SIGTERM sets, and restore the signals' handlers afterwards.

    Only the main thread can handle signals, so on any other the event is never set.
    """
    cancel = threading.Event()
    may_handle_signals = threading.current_thread() is threading.main_thread()
    signals = (signal.SIGINT, signal.SIGTERM) if may_handle_signals else ()
    before = {number: signal.signal(number, lambda *_: cancel.set()) for number in signals}
    try:
        yield cancel
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
