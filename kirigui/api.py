"""The public functions, without the arguments that only the window and the command line need."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from kirigui.files.native.designs import load_design, save_design
from kirigui.files.native.results import load_results, save_results
from kirigui.model.arrays import Floats
from kirigui.model.designs.design import Design, new_design
from kirigui.model.errors import InputError
from kirigui.model.limits import check_range
from kirigui.model.wording import did_you_mean
from kirigui.notebook import plot
from kirigui.percolation import combining
from kirigui.percolation.execution.sweep_runner import run_missing
from kirigui.percolation.histories import History, history_of
from kirigui.percolation.results import Results
from kirigui.percolation.rules import Chooser
from kirigui.percolation.settings import Sweep
from kirigui.percolation.statistics.records import TABLES, Record, curves_of
from kirigui.percolation.statistics.summary import summarize
from kirigui.rigidity import solvers
from kirigui.rigidity.completion import advice
from kirigui.rigidity.core.analysis import Analysis
from kirigui.rigidity.stepper import Stepper

if TYPE_CHECKING:
    from kirigui.mechanics.deployment.result import Deployment

__all__ = [
    "Design",
    "Stepper",
    "Sweep",
    "analyze",
    "complete",
    "curves",
    "deploy",
    "extend_sweep",
    "load_design",
    "load_results",
    "merge_results",
    "new_design",
    "plot",
    "records",
    "replay",
    "run_sweep",
    "save_design",
    "save_results",
    "summarize",
]


def analyze(design: Design) -> Analysis:
    """The result has `dof`, `rigid`, and a `summary()` with the keys of `kirigui analyze --json`."""
    return solvers.analyze(design)


def complete(design: Design, *, seed: int = 0) -> advice.Completion:
    """Add as few moves as can be found that make the design rigid.

    >>> done = complete(new_design(3))
    >>> done.added, done.is_minimum, analyze(done.design).rigid
    (12, True, True)
    """
    return advice.complete(design, seed)


def deploy(design: Design) -> "Deployment":
    """What the cut sheet really does. The result has the keys of `kirigui deploy --json` as attributes.

    >>> hinge = deploy(new_design(1, 2).with_links([[0, 1, 1, 0]]))
    >>> hinge.opens, round(hinge.hinge_degrees)
    (True, 180)
    """
    from kirigui.mechanics.deployment import result

    return result.deploy(design)


def run_sweep(sweep: Sweep, *, jobs: int | None = None, scheduler: str | None = None) -> Results:
    """Make every run, on `jobs` threads (all cores by default) or on a Dask cluster.

    >>> results = run_sweep(Sweep(sizes=5, ks=[1, 25], runs=50))
    >>> slow, fast = (series["r_c"] for series in summarize(results)["series"])
    >>> slow > fast
    True
    """
    return run_missing(Results.planned(sweep), jobs=jobs, scheduler=scheduler)


def extend_sweep(
    results: Results,
    *,
    sizes: Iterable[int | tuple[int, int]] | int = (),
    ks: Iterable[int] | int = (),
    runs: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Results:
    """The sweep with further sizes and k, and with `runs` in all of each setting. No run is made twice."""
    wider = combining.widened(results, sizes, ks)
    wanted = wider if runs is None else wider.extended_to(runs)
    return run_missing(wanted, jobs=jobs, scheduler=scheduler)


def merge_results(*results: Results) -> Results:
    """Their series together. A setting's runs under different seeds are pooled, and under one are refused."""
    return combining.merged(results)


def replay(results: Results, series: int = 0, run: int = 0, *, rule: Chooser | None = None) -> History:
    """One run again. The result has `moves`, `dof`, `largest`, `rigid_at` and `design_at(step)`.

    A file does not hold a rule that is a Python function, so after loading, that is given as `rule`.
    """
    return history_of(results, series, run, rule)


def curves(results: Results, series: int = 0) -> dict[str, Floats]:
    """Arrays of one length: `r`, `mean` and `p`, and whichever others apply or were measured."""
    chosen = results.series[check_range("the series", series, 0, len(results.series) - 1)]
    if not len(chosen):
        raise InputError(f"series {series} has no runs yet")
    return curves_of(chosen)


def records(results: Results, table: str = "runs") -> list[Record]:
    """The rows of `kirigui report --table` as dictionaries, ready for `pandas.DataFrame`."""
    if table not in TABLES:
        raise InputError(f"there is no table {table!r}; {did_you_mean(str(table), TABLES)}")
    return [record for group in TABLES[table](results) for record in group]
