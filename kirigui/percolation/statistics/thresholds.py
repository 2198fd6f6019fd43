"""The paper's measures: the probability of rigidity P(r), its threshold r_c, and the fit of r_c against k.

An argument `steps` holds the step at which each run turned rigid (or jammed), with the runs along its last
axis. Any axes before that one hold bootstrap resamples.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from kirigui.model.arrays import Floats, Ints
from kirigui.model.options.choices import Rule
from kirigui.percolation.results import Series
from kirigui.percolation.settings import Setting

IGNORED_CELLS = 4  # P′(r) lets this many cells stay floppy: the sheet's corners
PLATEAU_R = 0.8  # the r at which the plateau of P is read
WIDTH_LEVELS = (0.1, 0.9)  # the shares of the rise of P between which its width is measured
PAPER_SIDE = 20  # the L for which the paper gives its slopes
BELOW_MINIMUM_NOTE = "below the fewest possible moves only because P is interpolated between steps"


def share_at_step(steps: Ints, step: float) -> Floats:
    """Return the share of the runs that are rigid by `step`, interpolated linearly between whole steps.

    `steps` has the step at which each run turned rigid, with the shape […, run], and the result has the shape
    […].
    """
    share: Floats = np.clip(step + 1 - steps, 0, 1).mean(axis=-1)
    return share


def crossing_step(steps: Ints, level: float | Floats) -> Floats:
    """Return the fractional step by which a share `level` of the runs have had some event.

    `steps` has the event's step in each run, with the shape […, run], and the result has the shape […]. The
    share is interpolated linearly between whole steps.
    """
    count = steps.shape[-1]
    needed = np.broadcast_to(np.multiply(level, count), steps.shape[:-1])[..., None]
    rank = np.clip(np.ceil(needed - 1e-9).astype(int) - 1, 0, count - 1)
    step = np.take_along_axis(np.sort(steps, axis=-1), rank, axis=-1)
    runs_before = (steps < step).sum(axis=-1, keepdims=True)
    runs_at = (steps == step).sum(axis=-1, keepdims=True)
    interpolated = step - 1 + (needed - runs_before) / runs_at
    found: Floats = np.maximum(interpolated, 0)[..., 0]
    return found


def has_plateau(setting: Setting) -> bool:
    """Return whether the share of these runs that are rigid levels off before its last rise to 1.

    It does when they fix tiles or holes, and take the least useful of several candidate moves.
    """
    return setting.rule is Rule.LEAST and setting.k > 1 and setting.definition.counts_cells


def step_at_rise(setting: Setting, steps: Ints, share: float) -> Floats:
    """Return the fractional step at which the share of rigid runs has made the part `share` of its rise.

    The rise ends at 1, and starts from 0, or from the plateau if these parameters give one. `steps` has the
    step at which each run turned rigid, with the shape […, run], and the result has the shape […].
    """
    floor = share_at_step(steps, PLATEAU_R * setting.move_count) if has_plateau(setting) else 0.0
    level = (1 - share) * floor + share
    return crossing_step(steps, level)


def critical_r(setting: Setting, steps: Ints) -> Floats:
    """Return the share of the possible moves at which the share of rigid runs is halfway through its rise.

    The rise starts from 0, or from any plateau. `steps` has the step at which each run turned rigid, with the
    shape […, run], and the result has the shape […].
    """
    return step_at_rise(setting, steps, 0.5) / setting.move_count


def r_c(series: Series) -> float:
    """Return the rigidity threshold: the share of the possible moves at which half of the runs are rigid.

    It is interpolated between steps. If the share of rigid runs has a plateau, the level is halfway from that
    to 1 instead.
    """
    return float(critical_r(series.setting, series.rigid_at))


def median_rigid_r(series: Series) -> float:
    """Return the least share of the possible moves at which half of the runs or more are rigid.

    It is a whole number of steps, with no interpolation.
    """
    return float(np.sort(series.rigid_at)[(len(series) - 1) // 2] / series.setting.move_count)


def plateau(series: Series, ignored: int = 0) -> float | None:
    """Return the share of the runs that are rigid on the plateau, read at 80% of the possible moves.

    A run counts as rigid if at most `ignored` tiles or holes are floppy. The result is None unless the runs
    fix tiles or holes by the least useful of several candidates, as only those have a plateau.
    """
    if not has_plateau(series.setting):
        return None
    return float(share_at_step(series.near_at[:, ignored], PLATEAU_R * series.setting.move_count))


def rise_width(setting: Setting, steps: Ints) -> Floats:
    """Return the share of the possible moves over which the chance of rigidity makes 10% to 90% of its rise.

    `steps` has the step at which each run turned rigid, with the shape […, run], and the result has the shape
    […].
    """
    low, high = (step_at_rise(setting, steps, share) for share in WIDTH_LEVELS)
    return (high - low) / setting.move_count


def width(series: Series) -> float:
    """Return the width of the runs' transition from floppy to rigid, as a share of the possible moves.

    It is the span over which the share of rigid runs makes 10% to 90% of its rise.
    """
    return float(rise_width(series.setting, series.rigid_at))


def r_jam(series: Series) -> float | None:
    """Return the share of the possible links at which half of the runs are jammed by contact, or rigid.

    The result is None if jamming was not measured, or if there are no runs.
    """
    if series.jammed_at is None or not len(series):
        return None
    return float(critical_r(series.setting, series.jammed_at))


def is_below_minimum(series: Series) -> bool:
    """Return whether the rigidity threshold lies below the proved fewest moves that make the sheet rigid.

    It can, because the step at which half of the runs are rigid is interpolated.
    """
    setting = series.setting
    step = r_c(series) * setting.move_count + 1e-9
    if step >= series.rigid_at.min():  # this avoids computing the bound
        return False
    return step < setting.solver.lower_bound(setting.sheet, setting.design_propagation).value


def cumulative_curve(steps: Ints, move_count: int) -> tuple[Floats, Floats]:
    """Return the empirical distribution of `steps`, one for each run, as the arrays (x, y) of a polyline.

    x is a step divided by `move_count`, from 0 to 1, and y is the share of `steps` that are no later.
    """
    steps = np.sort(steps)
    steps_before = steps[steps > 0] - 1
    corners = np.unique(np.concatenate([[0, move_count], steps, steps_before]))
    runs_there = np.searchsorted(steps, corners, side="right")
    return corners / move_count, runs_there / len(steps)


def corner_gap(series: Series, ignored: int = IGNORED_CELLS) -> float:
    """Return the largest share of the runs that are nearly rigid, but not yet rigid, at any one step.

    A run is nearly rigid if at most `ignored` tiles or holes are floppy; the default allows for the sheet's
    four corners.
    """
    rigid = np.sort(series.rigid_at)
    nearly = np.sort(series.near_at[:, ignored])
    lead = np.searchsorted(nearly, nearly, side="right") - np.searchsorted(rigid, nearly, side="right")
    return float(lead.max()) / len(series)


def r_min(setting: Setting) -> tuple[float, str]:
    """Return the least share of the possible moves that can make the sheet rigid, and a label for it.

    It is the published value where there is one, and otherwise the solver's lower bound. The label says
    which, such as "the minimum" or "a lower bound".
    """
    published = setting.definition.published
    side = setting.sheet.square_side
    if side and published and published.fewest_moves:
        return published.fewest_moves(side) / setting.move_count, "the paper's value, not a bound"
    bound = setting.solver.lower_bound(setting.sheet, setting.design_propagation)
    kind = "the minimum" if bound.is_reached else "a lower bound"
    return bound.value / setting.move_count, kind


@dataclass(frozen=True, eq=False)
class SlopeFit:
    """A `SlopeFit` is the least-squares line of log(r_c − r_min) against log k.

    r_c is the share of the possible moves at which half of the runs are rigid, r_min the least share that can
    be rigid, and k the number of candidate moves per step. `series` holds the runs for each k that is fitted,
    and `left_out` those with r_c ≤ r_min. `slope` and `intercept` are None with fewer than two points.
    """

    series: tuple[Series, ...]  # those with r_c above r_min
    left_out: tuple[Series, ...]  # the others, for which there is no logarithm
    r_min: float
    excess: Floats  # r_c − r_min for each of `series`
    slope: float | None  # None with fewer than two points, and so is the intercept
    intercept: float | None

    @property
    def setting(self) -> Setting:
        """The parameters of one of the fit's sets of runs.

        The others differ only in k (candidates per step).
        """
        family = self.series + self.left_out
        return family[0].setting

    @property
    def ks(self) -> Ints:
        """The number k of candidate moves per step at each fitted point, in the order of `series`."""
        return np.array([series.setting.k for series in self.series])


def k_families(all_series: Iterable[Series]) -> list[list[Series]]:
    """Group the sets of runs that differ only in k (candidate moves per step), each group in order of k.

    A set that has no finished runs is left out.
    """
    groups = defaultdict(list)
    for series in filter(len, all_series):
        groups[replace(series.setting, k=1)].append(series)
    return [sorted(group, key=lambda series: series.setting.k) for group in groups.values()]


def fit_slope(family: list[Series]) -> SlopeFit:
    """Fit a line to log(r_c − r_min) against log k, for the sets of runs in `family`, which differ only in k.

    r_c is the share of the possible moves at which half of the runs are rigid, r_min the least share that can
    be rigid, and k the number of candidate moves per step. Sets with r_c ≤ r_min are left out.
    """
    minimum_r, _ = r_min(family[0].setting)
    excess = {series: r_c(series) - minimum_r for series in family}
    kept = {series: value for series, value in excess.items() if value > 0}
    slope = None
    intercept = None
    if len(kept) > 1:
        ks = [series.setting.k for series in kept]
        slope, intercept = np.polyfit(np.log(ks), np.log(list(kept.values())), 1).tolist()
    left_out = tuple(series for series in family if series not in kept)
    return SlopeFit(tuple(kept), left_out, minimum_r, np.array(list(kept.values())), slope, intercept)


def slope_fits(all_series: Iterable[Series]) -> list[SlopeFit]:
    """Return the log-log fits of the rigidity threshold's excess over its minimum against k.

    k is the number of candidate moves per step. There is a fit for each group of runs that take the most
    useful candidate, and that differ only in k, with at least two values of it.
    """
    most = (series for series in all_series if series.setting.rule is Rule.MOST)
    return [fit_slope(family) for family in k_families(most) if len(family) > 1]


def paper_slope(setting: Setting) -> float | None:
    """Return the published slope of log(r_c − r_min) against log k for these parameters, or else None.

    r_c is the share of the possible moves at which half of the runs are rigid, r_min the least share that can
    be rigid, and k the number of candidate moves per step. Slopes are published only for the empty 20×20
    sheet under the rule `most`.
    """
    published = setting.definition.published
    matches_paper = (
        setting.sheet.square_side == PAPER_SIDE and setting.rule is Rule.MOST and not setting.start
    )
    return published.slope if published and matches_paper else None
