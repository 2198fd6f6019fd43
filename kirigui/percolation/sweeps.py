"""A user's request for runs (`Sweep`), and its expansion into one `Setting` for each combination."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, TypeVar

from kirigui.model import limits
from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.model.limits import check_range
from kirigui.model.methods.registry import DEFINITIONS, STUDIES, methods_in, why_method_unavailable
from kirigui.model.options.choices import (
    DEFAULT_KS,
    DEFAULT_METHOD,
    DEFAULT_RUNS,
    DEFAULT_SIZE,
    Grid,
    Method,
    Preset,
    Propagation,
    Shape,
)
from kirigui.model.sheets.grids import make_lattice
from kirigui.model.sheets.sheet import Sheet
from kirigui.percolation.custom_rules import AnyRule, RuleFunction, parse_rules
from kirigui.percolation.settings import Setting, check_can_jam, check_can_run, why_rule_unavailable

Item = TypeVar("Item")


@dataclass(frozen=True, kw_only=True)
class Sweep:
    """A `Sweep` is a request for `runs` random runs of every combination of the listed values.

    A run makes the moves of a sheet, such as its links, one at a time. At each step it draws k candidates at
    random, and its rule chooses one. Hand the sweep to `run_sweep`. All arguments are keywords, and a single
    value needs no list.

    Args:
        methods: What a move does: "connection" adds a link, "angle" fixes the angles of a tile or hole,
            "coordinate" fixes the corners of a tile in place, and "origami" keeps a quad flat.
        sizes: Each is L for an L × L sheet, or (rows, columns), which must be inside a list.
        ks: The numbers of candidates that a step draws.
        rules: Which candidate is taken: the one that adds the "most" or the "least" rigidity, or the link
            with the least "product" of cluster sizes. A rule may also be a function that takes a `Stepper`
            and a list of candidates, and returns one of the candidates.
        runs: The number of runs of each combination.
        seed: The same seed always gives the same runs.
        propagation: How far rigidity spreads among tiles and holes after a move: from neighbour to neighbour
            to the end ("full"), by one round ("one-wave", for angles), or to all that geometry determines
            ("exact"). The default is that of `start`, or else "full".
        replacement: Whether a step may draw one candidate several times. By default it may not.
        as_published: Whether to take the defaults of Choi, Liu and Mahadevan (2023): one-wave propagation for
            angles, and drawing with replacement for coordinates.
        shapes: The outlines of the sheet, such as "rectangle", "disk" or "tube".
        grid: The shape of the tiles, such as "square" or "triangle".
        start: A design from which each run starts. It replaces `methods`, `sizes`, `shapes` and `grid`.
        clusters: Whether to measure the largest cluster, its jumps and the susceptibility.
        jamming: Whether to find the step at which each run of links jams.

    Raises:
        InputError: If a list is empty. The values themselves are checked when the sweep is run.

    >>> sweep = Sweep(methods="angle", sizes=[8, (6, 10)], ks=5, runs=100)
    >>> sweep.sizes, sweep.ks
    ((8, (6, 10)), (5,))
    """

    methods: Iterable[str] | str = (DEFAULT_METHOD.value,)
    sizes: Iterable[int | tuple[int, int]] | int = (DEFAULT_SIZE,)
    ks: Iterable[int] | int = DEFAULT_KS
    rules: Iterable[str | RuleFunction] | str | RuleFunction = ("most",)
    runs: int = DEFAULT_RUNS
    seed: int = 0
    propagation: str | None = None
    replacement: bool | None = None
    as_published: bool = False
    shapes: Iterable[str] | str = ("rectangle",)
    grid: str = "square"
    start: Design | None = None
    clusters: bool = False
    jamming: bool = False

    def __post_init__(self) -> None:
        """Store each list or single value as a tuple, and raise InputError for an empty list."""
        for name in ("methods", "sizes", "ks", "rules", "shapes"):
            items = as_tuple(getattr(self, name))
            if not items:
                raise InputError(f"choose at least one {name.removesuffix('s')}")
            object.__setattr__(self, name, items)

    @classmethod
    def paper(cls, **changes: Any) -> "Sweep":
        """Return the sweep that Choi, Liu and Mahadevan (2023) published. `changes` override its fields.

        >>> Sweep.paper(runs=10).sizes
        (5, 10, 15, 20)
        """
        return preset_sweep(Preset.PAPER, **changes)

    @classmethod
    def origami(cls, **changes: Any) -> "Sweep":
        """Return the sweep of square origami that Li and Choi published. `changes` override its fields.

        >>> Sweep.origami(sizes=10).ks
        (1, 2, 4, 8, 16, 32)
        """
        return preset_sweep(Preset.ORIGAMI, **changes)


def preset_sweep(preset: Preset, **changes: Any) -> Sweep:
    """Return the sweep of the published study that `preset` names. `changes` override fields of `Sweep`."""
    study = STUDIES[preset]
    sweep = Sweep(
        methods=methods_in(study),
        sizes=study.sizes,
        ks=study.ks,
        rules=study.rules,
        runs=study.runs,
        as_published=study.as_published,
    )
    return replace(sweep, **changes)


def expand_sweep(sweep: Sweep) -> tuple[Setting, ...]:
    """Return a `Setting` for each of the sweep's combinations of method, sheet, rule and k that can run.

    Raises InputError if the request is invalid. The limits are checked first, before any sheet is built.
    """
    methods = [sweep.start.method] if sweep.start else _distinct(map(Method.named, as_tuple(sweep.methods)))
    rules = parse_rules(as_tuple(sweep.rules))
    ks = _distinct(check_range("k", k, 1, limits.MAX_K) for k in as_tuple(sweep.ks))
    check_range("the seed", sweep.seed, 0, limits.MAX_SEED)
    sheets = _make_sheets(sweep, len(methods) * len(rules) * len(ks))
    start = tuple(sweep.start.moves.tolist()) if sweep.start else ()
    settings = []
    for method, sheet, rule in _runnable_combinations(methods, sheets, rules):
        propagation, replacement = propagation_and_replacement(sweep, method, methods)
        settings += [Setting(sheet, method, propagation, replacement, rule, k, start) for k in ks]
    for sheet, method in _distinct((setting.sheet, setting.method) for setting in settings):
        check_can_run(sheet, method)
    if sweep.jamming:
        jamming_sheets = _distinct(setting.sheet for setting in settings if setting.can_jam)
        if not jamming_sheets:
            raise InputError("jamming is for links: the other methods have no slits that could shut")
        for sheet in jamming_sheets:
            check_can_jam(sheet)
    return tuple(settings)


def _runnable_combinations(
    methods: list[Method], sheets: list[Sheet], rules: list[AnyRule]
) -> list[tuple[Method, Sheet, AnyRule]]:
    """Return the combinations (method, sheet, rule) in which the method suits both sheet and rule.

    Raises InputError if skipping the others would leave out some method, sheet or rule altogether.
    """
    reasons = {
        (method, sheet, rule): why_method_unavailable(sheet, method) or why_rule_unavailable(method, rule)
        for method, sheet, rule in product(methods, sheets, rules)
    }
    possible = [combination for combination, reason in reasons.items() if not reason]
    used = {part for combination in possible for part in enumerate(combination)}
    for combination, reason in reasons.items():
        if not used.issuperset(enumerate(combination)):
            raise InputError(reason)
    return possible


def _make_sheets(sweep: Sweep, settings_per_sheet: int) -> list[Sheet]:
    """Return the sweep's distinct sheets, or raise InputError if the sweep is too large.

    `settings_per_sheet`, the number of combinations of method, rule and k, serves that check.
    """
    if sweep.start:
        check_sweep_size(settings_per_sheet, sweep.runs, sweep.start.sheet.tile_count)
        return [sweep.start.sheet]
    sizes = _distinct(map(rows_and_cols, as_tuple(sweep.sizes)))
    shapes = _distinct(map(Shape.named, as_tuple(sweep.shapes)))
    tiles = len(shapes) * sum(rows * cols for rows, cols in sizes)
    check_sweep_size(len(sizes) * len(shapes) * settings_per_sheet, sweep.runs, tiles)
    grid = Grid.named(sweep.grid)
    return _distinct(make_lattice(rows, cols, grid, shape) for rows, cols in sizes for shape in shapes)


def propagation_and_replacement(
    sweep: Sweep, method: Method, methods: list[Method]
) -> tuple[Propagation, bool]:
    """Return how far rigidity spreads after a move, and whether a step may draw a candidate twice.

    Both are for the runs of `method`. `methods` lists all the sweep's methods, since an option that only some
    of them support applies to those alone.
    """
    return _effective_propagation(sweep, method, methods), _draws_with_replacement(sweep, method)


def _supports_one_wave(method: Method) -> bool:
    """Return whether the method can spread rigidity by just one round of neighbours after each move."""
    return Propagation.ONE_WAVE in DEFINITIONS[method].propagations


def _requested_propagation(sweep: Sweep, method: Method) -> Propagation:
    """Return how far the sweep asks rigidity to spread after a move, even if the method cannot do that.

    An explicit choice comes first, then the published one if `sweep.as_published`, then that of the starting
    design, and then `full`.
    """
    published = DEFINITIONS[method].published
    if sweep.propagation is not None:
        return Propagation.named(sweep.propagation)
    if sweep.as_published and published and published.propagation:
        return published.propagation
    return sweep.start.propagation if sweep.start else Propagation.FULL


def _effective_propagation(sweep: Sweep, method: Method, methods: list[Method]) -> Propagation:
    """Return how far rigidity spreads after a move in the runs of `method`, one of the sweep's `methods`.

    It is what the sweep asks for, but `full` if the method has no such option. If no method supports a
    request for `one-wave`, that is returned all the same, for `Setting` to refuse.
    """
    asked = _requested_propagation(sweep, method)
    if asked is Propagation.ONE_WAVE:
        # One-wave applies to the methods that support it. If none does, `Setting` raises the error.
        is_for_others = not _supports_one_wave(method) and any(map(_supports_one_wave, methods))
        return Propagation.FULL if is_for_others else asked
    return asked if DEFINITIONS[method].propagations else Propagation.FULL


def _draws_with_replacement(sweep: Sweep, method: Method) -> bool:
    """Return whether a step of the method's runs may draw the same candidate move several times.

    An explicit choice comes first, and then the published one if `sweep.as_published`.
    """
    if sweep.replacement is not None:
        return bool(sweep.replacement)
    published = DEFINITIONS[method].published
    return bool(sweep.as_published and published and published.replacement)


def check_sweep_size(settings: int, runs: int, tiles: int) -> None:
    """Raise InputError if a sweep is empty or too large.

    It has `settings` parameter combinations, `runs` runs of each, and `tiles` tiles over all its sheets.
    """
    check_range("the number of runs", runs, 1, limits.MAX_RUNS)
    check_range("the number of settings in one sweep", settings, 1, limits.MAX_SETTINGS)
    check_range("the number of runs over all settings", settings * runs, 1, limits.MAX_TOTAL_RUNS)
    check_range("the number of tiles over all sizes", tiles, 1, limits.MAX_SWEEP_TILES)


def as_tuple(value: object) -> tuple[Any, ...]:
    """Return the items of an iterable as a tuple. A string or any other single value gives a tuple of one."""
    return tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)


def rows_and_cols(size: Any) -> tuple[int, int]:
    """Return (rows, columns) for a size given as L or as a pair. Raises InputError if it is out of range."""
    is_pair = isinstance(size, tuple | list) and len(size) == 2
    rows, cols = size if is_pair else (size, size)
    return check_range("a size", rows, 1, limits.MAX_SIDE), check_range("a size", cols, 1, limits.MAX_SIDE)


def _distinct(items: Iterable[Item]) -> list[Item]:
    """Return the items without repeats, in the order in which they first occur."""
    return list(dict.fromkeys(items))
