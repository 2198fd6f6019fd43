"""The public Python API, which `kirigui` re-exports. docs/reference/api.md is its manual.

These functions leave out the arguments that only the window and the command line need, such as progress
callbacks. All of them raise `InputError` for bad input.
"""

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
from kirigui.percolation import extend_and_merge
from kirigui.percolation.custom_rules import RuleFunction
from kirigui.percolation.execution.sweep_runner import make_missing_runs
from kirigui.percolation.results import Results
from kirigui.percolation.run_history import RunHistory, replay_history
from kirigui.percolation.statistics.summary import summarize
from kirigui.percolation.statistics.tidy_records import TABLES, Record, series_curves
from kirigui.percolation.sweeps import Sweep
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
    """Return the degrees of freedom (DOF) and the rigidity of a design.

    The count is infinitesimal and ignores contact between tiles. `deploy` tells what a cut sheet really does.

    Args:
        design: A design of any method.

    Returns:
        An analysis with `dof`, `rigid`, and a `summary()` with the keys of `kirigui analyze --json`. `dof` is
        None in the angle and coordinate methods if the sheet has a void (an inner gap of missing tiles).

    >>> hinge = analyze(new_design(1, 2).with_links([[0, 1, 1, 0]]))
    >>> hinge.dof, hinge.rigid
    (4, False)
    """
    return solvers.analyze(design)


def complete(design: Design, *, seed: int = 0) -> advice.Completion:
    """Make a design rigid, by adding as few moves as can be found.

    A move adds a link, fixes the shape of a tile or hole, or keeps a quad of origami flat, by method.

    Args:
        design: The design to complete. All its moves are kept.
        seed: The seed of the search. Another seed gives another completion.

    Returns:
        A completion with the rigid `design`, the number of moves `added`, a `lower_bound` on that number, and
        `is_minimum`, which tells whether the bound is met.

    Raises:
        InputError: If the design cannot be completed, as when its sheet can never be rigid, or if the seed is
            out of range.

    >>> done = complete(new_design(3))
    >>> done.added, done.is_minimum, analyze(done.design).rigid
    (12, True, True)
    """
    return advice.complete(design, seed)


def deploy(design: Design) -> "Deployment":
    """Find whether a linked design is rigid, jams or opens once it is cut, and follow its opening.

    Unlike `analyze`, this takes account of contact between tiles, and of finite motion.

    Args:
        design: A design whose tiles are joined by links (the connection method).

    Returns:
        A `Deployment` with the keys of `kirigui deploy --json` as attributes and in `summary()`, such as
        `state`, `opens`, `contact_dof` and `hinge_degrees`. Its `poses` has the shape [pose, tile, corner,
        (x, y)].

    Raises:
        InputError: If the design cannot be deployed, as when its method has no links or it is too large.

    >>> hinge = deploy(new_design(1, 2).with_links([[0, 1, 1, 0]]))
    >>> hinge.opens, round(hinge.hinge_degrees)
    (True, 180)
    """
    from kirigui.mechanics.deployment import result

    return result.deploy(design)


def run_sweep(sweep: Sweep, *, jobs: int | None = None, scheduler: str | None = None) -> Results:
    """Make every run of a sweep, and return the results.

    The runs depend on the sweep and its seed alone, and not on where they are made.

    Args:
        sweep: What to run.
        jobs: The number of threads. The default is one for each core, or just one for a custom rule.
        scheduler: The address of a Dask scheduler, such as "tcp://HOST:8786", to use instead of threads.

    Returns:
        The results, to hand to `summarize`, `plot`, `curves`, `records`, `replay` or `save_results`.

    Raises:
        InputError: If the sweep is invalid or too large, if a custom rule makes an invalid choice, or if the
            Dask cluster fails.

    >>> results = run_sweep(Sweep(sizes=5, ks=[1, 25], runs=50))
    >>> slow, fast = (series["r_c"] for series in summarize(results)["series"])
    >>> slow > fast
    True
    """
    return make_missing_runs(Results.planned(sweep), jobs=jobs, scheduler=scheduler)


def extend_sweep(
    results: Results,
    *,
    sizes: Iterable[int | tuple[int, int]] | int = (),
    ks: Iterable[int] | int = (),
    runs: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Results:
    """Extend a sweep to further sizes or k, or to more runs, and make only the runs that it lacks.

    Args:
        results: The results to extend, which are left as they are.
        sizes: Further sizes. Each is L, or (rows, columns) inside a list.
        ks: Further numbers of candidate moves per step.
        runs: The number of runs that each parameter combination should have. It never removes runs.
        jobs: The number of threads, as for `run_sweep`.
        scheduler: The address of a Dask scheduler, as for `run_sweep`.

    Returns:
        New results. Their `series` (one for each parameter combination) keep their indices, and the new ones
        follow.

    Raises:
        InputError: If a value is invalid, if sizes are added to runs that start from a design, or if a
            missing run needs a custom rule that was loaded from a file.

    >>> results = run_sweep(Sweep(sizes=3, ks=1, runs=5))
    >>> extend_sweep(results, ks=2, runs=10)
    <Results: 2 settings, 20 runs>
    """
    wider = extend_and_merge.add_sizes_and_ks(results, sizes, ks)
    wanted = wider if runs is None else wider.extended_to(runs)
    return make_missing_runs(wanted, jobs=jobs, scheduler=scheduler)


def merge_results(*results: Results) -> Results:
    """Merge the results of several sweeps into one.

    Args:
        *results: One or more results.

    Returns:
        Results with the runs of all. Runs that have the same parameters under different seeds are pooled, and
        numbered on from one sweep to the next.

    Raises:
        InputError: If the same parameters come twice under one seed, since those are the same runs, or if
            only some of the runs to pool measured clusters or jamming.

    >>> one, other = (run_sweep(Sweep(sizes=3, ks=2, runs=5, seed=seed)) for seed in (0, 1))
    >>> merge_results(one, other)
    <Results: 1 setting, 10 runs>
    """
    return extend_and_merge.merge_sweeps(results)


def replay(
    results: Results, series: int = 0, run: int = 0, *, rule: RuleFunction | None = None
) -> RunHistory:
    """Make one run of a sweep again from its seed, and return its history, move by move.

    The replay makes all the sheet's moves, even after the sheet is rigid.

    Args:
        results: The results that hold the run.
        series: The index of the parameter combination, from 0, in the order of `summarize`.
        run: The number of the run among those of that combination, from 0.
        rule: The function of a custom rule. It is needed after loading, as a file keeps only the rule's name.

    Returns:
        A history with the `moves` in order, the `dof` and the size of the `largest` cluster by step from 0,
        the step `rigid_at`, `design_at(step)`, and a `summary()` with the keys of `kirigui replay --json`.

    Raises:
        InputError: If there is no such finished run, if a custom rule's function is missing, or if the run
            does not turn rigid at the step that was stored.

    >>> history = replay(run_sweep(Sweep(sizes=3, ks=2, runs=5)), run=4)
    >>> len(history.moves), analyze(history.design_at(history.rigid_at)).rigid
    (24, True)
    """
    return replay_history(results, series, run, rule)


def curves(results: Results, series: int = 0) -> dict[str, Floats]:
    """Return the curves of one parameter combination against r, the share of the possible moves made.

    Args:
        results: The results of a sweep.
        series: The index of the parameter combination, from 0, in the order of `summarize`.

    Returns:
        Arrays of one length, up to 201, by name. The first three are always there, and the others where they
        apply or were measured.

        - "r": the share of the moves made.
        - "mean": the mean over the runs of the share of the removable DOF that is left (links and origami),
          or of the share of the tiles and holes that are rigid (angles and coordinates).
        - "p": the share of the runs that are rigid.
        - "p_prime": the share that are short of rigid by at most four tiles or holes, or DOF for origami.
        - "p_jammed": the share that are rigid, or that cannot open because their tiles block each other.
        - "mean_largest": the mean share of the sheet that is in the largest rigid cluster.
        - "mean_susceptibility": the mean of Σs²/Σs over the sizes s of all the other clusters.

    Raises:
        InputError: If there is no such series, or if it has no runs yet.

    >>> found = curves(run_sweep(Sweep(sizes=3, ks=2, runs=5)))
    >>> sorted(found), found["p"][[0, -1]].tolist()
    (['mean', 'p', 'r'], [0.0, 1.0])
    """
    chosen = results.series[check_range("the series", series, 0, len(results.series) - 1)]
    if not len(chosen):
        raise InputError(f"series {series} has no runs yet")
    return series_curves(chosen)


def records(results: Results, table: str = "runs") -> list[Record]:
    """Return the rows of one of the tables of `kirigui report --table`, ready for `pandas.DataFrame`.

    Args:
        results: The results of a sweep.
        table: What a row is: one of the "runs", one of the "settings" (parameter combinations), a point of
            the "curves", or a fit of the "scaling" against size.

    Returns:
        One dictionary for each row, with the names of the columns as keys.

    Raises:
        InputError: If there is no such table.

    >>> rows = records(run_sweep(Sweep(sizes=3, ks=2, runs=3)))
    >>> [(row["k"], row["run"]) for row in rows]
    [(2, 0), (2, 1), (2, 2)]
    """
    if table not in TABLES:
        raise InputError(f"there is no table {table!r}; {did_you_mean(str(table), TABLES)}")
    return [record for group in TABLES[table](results) for record in group]
