"""The paper's measures: P(r), r_c, and the fit of r_c against k."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from kirigui.model.arrays import Floats, Ints
from kirigui.model.options.choices import Rule
from kirigui.percolation.results import Series
from kirigui.percolation.settings import Setting

IGNORED_CELLS = 4  # the corners
PLATEAU_R = 0.8
WIDTH_LEVELS = (0.1, 0.9)
PAPER_SIDE = 20
BELOW_MINIMUM = "below the fewest possible moves only because P is interpolated between steps"


def share_by(steps: Ints, step: float) -> Floats:
    """P at a step, interpolated linearly, from the steps at which the runs along the last axis got there."""
    share: Floats = np.clip(step + 1 - steps, 0, 1).mean(axis=-1)
    return share


def crossing(steps: Ints, level: float | Floats) -> Floats:
    """The step at which that interpolated P reaches a level."""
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
    return setting.rule is Rule.LEAST and setting.k > 1 and setting.definition.counts_cells


def step_at(setting: Setting, steps: Ints, share: float) -> Floats:
    """Where P has gone that share of the way to 1: from its plateau if it has one, or else from 0."""
    floor = share_by(steps, PLATEAU_R * setting.move_count) if has_plateau(setting) else 0.0
    level = (1 - share) * floor + share
    return crossing(steps, level)


def critical_r(setting: Setting, steps: Ints) -> Floats:
    return step_at(setting, steps, 0.5) / setting.move_count


def r_c(series: Series) -> float:
    return float(critical_r(series.setting, series.rigid_at))


def first_half_r(series: Series) -> float:
    """The r of the first step with P ≥ ½: r_c without interpolation."""
    return float(np.sort(series.rigid_at)[(len(series) - 1) // 2] / series.setting.move_count)


def plateau(series: Series, ignored: int = 0) -> float | None:
    if not has_plateau(series.setting):
        return None
    return float(share_by(series.near_at[:, ignored], PLATEAU_R * series.setting.move_count))


def width_of(setting: Setting, steps: Ints) -> Floats:
    low, high = (step_at(setting, steps, share) for share in WIDTH_LEVELS)
    return (high - low) / setting.move_count


def width(series: Series) -> float:
    return float(width_of(series.setting, series.rigid_at))


def r_jam(series: Series) -> float | None:
    """Where half of the runs are jammed or rigid."""
    if series.jammed_at is None or not len(series):
        return None
    return float(critical_r(series.setting, series.jammed_at))


def is_below_minimum(series: Series) -> bool:
    """Whether interpolating between steps has put r_c before the proved fewest moves."""
    setting = series.setting
    step = r_c(series) * setting.move_count + 1e-9
    if step >= series.rigid_at.min():  # which spares working out the bound
        return False
    return step < setting.solver.bound(setting.sheet, setting.design_propagation).value


def probability(series: Series, ignored: int = 0) -> tuple[Floats, Floats]:
    """The corners of P(r), or of P′(r) if cells are ignored."""
    return share_curve(series.near_at[:, ignored], series.setting.move_count)


def share_curve(steps: Ints, move_count: int) -> tuple[Floats, Floats]:
    """The corners of the share of runs that have reached their step, against r."""
    steps = np.sort(steps)
    steps_before = steps[steps > 0] - 1
    corners = np.unique(np.concatenate([[0, move_count], steps, steps_before]))
    runs_there = np.searchsorted(steps, corners, side="right")
    return corners / move_count, runs_there / len(steps)


def corner_gap(series: Series, ignored: int = IGNORED_CELLS) -> float:
    """The most by which P′ leads P."""
    rigid = np.sort(series.rigid_at)
    nearly = np.sort(series.near_at[:, ignored])
    lead = np.searchsorted(nearly, nearly, side="right") - np.searchsorted(rigid, nearly, side="right")
    return float(lead.max()) / len(series)


def r_min(setting: Setting) -> tuple[float, str]:
    """The r that fits are measured from, and what kind of value it is."""
    published = setting.definition.published
    side = setting.sheet.square_side
    if side and published and published.fewest_moves:
        return published.fewest_moves(side) / setting.move_count, "the paper's value, not a bound"
    bound = setting.solver.bound(setting.sheet, setting.design_propagation)
    kind = "the minimum" if bound.is_reached else "a lower bound"
    return bound.value / setting.move_count, kind


@dataclass(frozen=True, eq=False)
class Fit:
    """log(r_c − r_min) against log k, for settings that differ in k alone."""

    series: tuple[Series, ...]  # those with r_c above r_min
    left_out: tuple[Series, ...]
    r_min: float
    excess: Floats
    slope: float | None
    intercept: float | None

    @property
    def setting(self) -> Setting:
        family = self.series + self.left_out
        return family[0].setting

    @property
    def ks(self) -> Ints:
        return np.array([series.setting.k for series in self.series])


def families(all_series: Iterable[Series]) -> list[list[Series]]:
    """Series that have runs, grouped by all but k, in the order of k."""
    groups = defaultdict(list)
    for series in filter(len, all_series):
        groups[replace(series.setting, k=1)].append(series)
    return [sorted(group, key=lambda series: series.setting.k) for group in groups.values()]


def fit_family(family: list[Series]) -> Fit:
    least, _ = r_min(family[0].setting)
    excess = {series: r_c(series) - least for series in family}
    kept = {series: value for series, value in excess.items() if value > 0}
    slope = None
    intercept = None
    if len(kept) > 1:
        ks = [series.setting.k for series in kept]
        slope, intercept = np.polyfit(np.log(ks), np.log(list(kept.values())), 1).tolist()
    left_out = tuple(series for series in family if series not in kept)
    return Fit(tuple(kept), left_out, least, np.array(list(kept.values())), slope, intercept)


def fits(all_series: Iterable[Series]) -> list[Fit]:
    most = (series for series in all_series if series.setting.rule is Rule.MOST)
    return [fit_family(family) for family in families(most) if len(family) > 1]


def paper_slope(setting: Setting) -> float | None:
    """Only for the sheet and the rule that the paper gives it for."""
    published = setting.definition.published
    is_the_paper_s = (
        setting.sheet.square_side == PAPER_SIDE and setting.rule is Rule.MOST and not setting.start
    )
    return published.slope if published and is_the_paper_s else None
