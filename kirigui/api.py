"""The public functions, without the arguments that only the window and the command line need."""

from typing import TYPE_CHECKING

from kirigui.files.designs import load_design, save_design
from kirigui.files.results import load_results, save_results
from kirigui.model.design import Design, new_design
from kirigui.percolation.results import Results
from kirigui.percolation.runner import run_missing
from kirigui.percolation.settings import Sweep
from kirigui.percolation.summary import summarize
from kirigui.rigidity import advice, solvers
from kirigui.rigidity.analysis import Analysis

if TYPE_CHECKING:
    from kirigui.mechanics.deployment import Deployment

__all__ = [
    "Design",
    "Sweep",
    "analyze",
    "complete",
    "deploy",
    "load_design",
    "load_results",
    "new_design",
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
    from kirigui.mechanics import deployment

    return deployment.deploy(design)


def run_sweep(sweep: Sweep, *, jobs: int | None = None, scheduler: str | None = None) -> Results:
    """Make every run, on `jobs` threads (all cores by default) or on a Dask cluster.

    >>> results = run_sweep(Sweep(sizes=5, ks=[1, 25], runs=50))
    >>> slow, fast = (series["r_c"] for series in summarize(results)["series"])
    >>> slow > fast
    True
    """
    return run_missing(Results.planned(sweep), jobs=jobs, scheduler=scheduler)
