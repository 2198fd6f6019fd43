"""What a sweep is asked to do."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, TypeVar

from kirigui.model import limits
from kirigui.model.arrays import Ints
from kirigui.model.designs.design import Design, check_run
from kirigui.model.errors import InputError
from kirigui.model.limits import check_range
from kirigui.model.methods.registry import (
    DEFINITIONS,
    MethodDefinition,
    methods_where,
    why_method_unavailable,
)
from kirigui.model.options.choices import (
    DEFAULT_KS,
    DEFAULT_METHOD,
    DEFAULT_RUNS,
    DEFAULT_SIZE,
    Grid,
    Method,
    Propagation,
    Rule,
    Shape,
)
from kirigui.model.sheets.grids import make_lattice
from kirigui.model.sheets.sheet import Sheet
from kirigui.model.sheets.tiling import ROUNDED_REASON
from kirigui.percolation.rules import AnyRule, Chooser, rules_from
from kirigui.rigidity.core.solver import Solver
from kirigui.rigidity.solvers import SOLVERS

Item = TypeVar("Item")


@dataclass(frozen=True)
class Setting:
    """All that fixes the distribution of a run."""

    sheet: Sheet
    method: Method
    propagation: Propagation
    replacement: bool
    rule: AnyRule
    k: int
    start: tuple[int, ...] = ()  # moves that are made before any is drawn

    def __post_init__(self) -> None:
        check_range("k", self.k, 1, limits.MAX_K)
        check_run(self.sheet, self.method, self.propagation)
        if reason := why_rule_unavailable(self.method, self.rule):
            raise InputError(reason)
        if not self.sheet.is_exact:
            raise InputError(f"this tiling cannot be swept: {ROUNDED_REASON}")

    @property
    def definition(self) -> MethodDefinition:
        return DEFINITIONS[self.method]

    @property
    def solver(self) -> Solver:
        return SOLVERS[self.method]

    @property
    def move_count(self) -> int:
        return self.definition.moves.count(self.sheet)

    @property
    def goal(self) -> int:
        return self.solver.goal(self.sheet)

    @property
    def member_count(self) -> int:
        return self.solver.member_count(self.sheet)

    @property
    def can_jam(self) -> bool:
        return self.definition.moves.are_links

    @property
    def design_propagation(self) -> Propagation:
        """A design has no one-wave, which only delays what `full` finds."""
        return Propagation.FULL if self.propagation is Propagation.ONE_WAVE else self.propagation

    def design_with(self, moves: Ints) -> Design:
        return Design(self.sheet, self.method, self.design_propagation).with_moves(moves)

    @property
    def variant(self) -> str:
        """How it departs from the default, if it does."""
        notes = []
        if self.propagation is not Propagation.FULL:
            notes.append(str(self.propagation))
        if self.replacement:
            notes.append("with replacement")
        if self.start:
            notes.append(f"from {len(self.start)} moves")
        return ", ".join(notes)

    @property
    def sheet_label(self) -> str:
        return f"{self.sheet.label}, {self.variant}" if self.variant else self.sheet.label

    @property
    def label(self) -> str:
        return f"{self.method}, {self.sheet_label}, {self.rule}, k = {self.k}"

    @property
    def canonical(self) -> "Setting":
        """With one candidate the rules coincide, so all share their runs."""
        return replace(self, rule=Rule.MOST) if self.k == 1 else self


@dataclass(frozen=True, kw_only=True)
class Sweep:
    """Every combination of the listed values, `runs` times each. A single value needs no list.

    A size is L, or (rows, columns). `as_published` makes one-wave the default propagation for
    angles, and drawing with replacement the default for coordinates. A `start` design takes the
    place of methods, sizes, shapes and grid. A rule is a name, or a function from a `Stepper` and
    a list of candidates to one of them.
    """

    methods: Iterable[str] | str = (DEFAULT_METHOD.value,)
    sizes: Iterable[int | tuple[int, int]] | int = (DEFAULT_SIZE,)
    ks: Iterable[int] | int = DEFAULT_KS
    rules: Iterable[str | Chooser] | str | Chooser = ("most",)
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
        for name in ("methods", "sizes", "ks", "rules", "shapes"):
            items = listed(getattr(self, name))
            if not items:
                raise InputError(f"choose at least one {name.removesuffix('s')}")
            object.__setattr__(self, name, items)

    @classmethod
    def paper(cls, **changes: Any) -> "Sweep":
        """The paper's whole study, as published."""
        methods = tuple(methods_where(lambda method: method.published))
        study = cls(methods=methods, sizes=(5, 10, 15, 20), rules=(Rule.MOST, Rule.LEAST), as_published=True)
        return replace(study, **changes)

    @classmethod
    def origami(cls, **changes: Any) -> "Sweep":
        """Li and Choi's study of square origami."""
        sizes = (5, 10, 15, 20, 25, 30)
        rules = (Rule.MOST, Rule.LEAST)
        methods = tuple(methods_where(lambda method: method.is_folded))
        study = cls(methods=methods, sizes=sizes, ks=(1, 2, 4, 8, 16, 32), rules=rules, runs=500)
        return replace(study, **changes)


def settings_of(sweep: Sweep) -> tuple[Setting, ...]:
    """Checks the whole request, the limits first."""
    methods = [sweep.start.method] if sweep.start else _distinct(map(Method.named, listed(sweep.methods)))
    rules = rules_from(listed(sweep.rules))
    ks = _distinct(check_range("k", k, 1, limits.MAX_K) for k in listed(sweep.ks))
    check_range("the seed", sweep.seed, 0, limits.MAX_SEED)
    sheets = _sheets(sweep, len(methods) * len(rules) * len(ks))
    start = tuple(sweep.start.moves.tolist()) if sweep.start else ()
    settings = []
    for method, sheet, rule in _combinations(methods, sheets, rules):
        propagation, replacement = variant_of(sweep, method, methods)
        settings += [Setting(sheet, method, propagation, replacement, rule, k, start) for k in ks]
    for sheet, method in _distinct((setting.sheet, setting.method) for setting in settings):
        check_can_run(sheet, method)
    if sweep.jamming:
        able = _distinct(setting.sheet for setting in settings if setting.can_jam)
        if not able:
            raise InputError("jamming is for links: the other methods have no slits that could shut")
        for sheet in able:
            check_can_jam(sheet)
    return tuple(settings)


def why_rule_unavailable(method: Method, rule: AnyRule) -> str | None:
    if rule is Rule.PRODUCT and not DEFINITIONS[method].moves.are_links:
        return f"the product rule is for links, which join two clusters, and not for the {method} method"
    return None


def _combinations(
    methods: list[Method], sheets: list[Sheet], rules: list[AnyRule]
) -> list[tuple[Method, Sheet, AnyRule]]:
    """Those that can be run, so long as they leave out no method, sheet or rule altogether."""
    refusals = {
        (method, sheet, rule): why_method_unavailable(sheet, method) or why_rule_unavailable(method, rule)
        for method, sheet, rule in product(methods, sheets, rules)
    }
    possible = [combination for combination, reason in refusals.items() if not reason]
    used = {part for combination in possible for part in enumerate(combination)}
    for combination, reason in refusals.items():
        if not used.issuperset(enumerate(combination)):
            raise InputError(reason)
    return possible


def _sheets(sweep: Sweep, settings_each: int) -> list[Sheet]:
    if sweep.start:
        check_totals(settings_each, sweep.runs, sweep.start.sheet.tile_count)
        return [sweep.start.sheet]
    sizes = _distinct(map(rows_and_cols, listed(sweep.sizes)))
    shapes = _distinct(map(Shape.named, listed(sweep.shapes)))
    tiles = len(shapes) * sum(rows * cols for rows, cols in sizes)
    check_totals(len(sizes) * len(shapes) * settings_each, sweep.runs, tiles)
    grid = Grid.named(sweep.grid)
    return _distinct(make_lattice(rows, cols, grid, shape) for rows, cols in sizes for shape in shapes)


def variant_of(sweep: Sweep, method: Method, methods: list[Method]) -> tuple[Propagation, bool]:
    """The propagation of one of its methods, and whether that draws with replacement."""
    return _propagation(sweep, method, methods), _replacement(sweep, method)


def _takes_one_wave(method: Method) -> bool:
    return Propagation.ONE_WAVE in DEFINITIONS[method].propagations


def _asked_propagation(sweep: Sweep, method: Method) -> Propagation:
    published = DEFINITIONS[method].published
    if sweep.propagation is not None:
        return Propagation.named(sweep.propagation)
    if sweep.as_published and published and published.propagation:
        return published.propagation
    return sweep.start.propagation if sweep.start else Propagation.FULL


def _propagation(sweep: Sweep, method: Method, methods: list[Method]) -> Propagation:
    asked = _asked_propagation(sweep, method)
    if asked is Propagation.ONE_WAVE:
        # It applies to the methods that take it; with none of those, Setting says what is wrong.
        is_for_others = not _takes_one_wave(method) and any(map(_takes_one_wave, methods))
        return Propagation.FULL if is_for_others else asked
    return asked if DEFINITIONS[method].propagations else Propagation.FULL


def _replacement(sweep: Sweep, method: Method) -> bool:
    if sweep.replacement is not None:
        return bool(sweep.replacement)
    published = DEFINITIONS[method].published
    return bool(sweep.as_published and published and published.replacement)


def check_totals(settings: int, runs: int, tiles: int) -> None:
    check_range("the number of runs", runs, 1, limits.MAX_RUNS)
    check_range("the number of settings in one sweep", settings, 1, limits.MAX_SETTINGS)
    check_range("the number of runs over all settings", settings * runs, 1, limits.MAX_TOTAL_RUNS)
    check_range("the number of tiles over all sizes", tiles, 1, limits.MAX_SWEEP_TILES)


def check_can_run(sheet: Sheet, method: Method) -> None:
    definition = DEFINITIONS[method]
    if reason := SOLVERS[method].why_never_rigid(sheet):
        raise InputError(f"{sheet.label} can never be rigid: {reason}")
    if not definition.moves.count(sheet):
        raise InputError(f"{sheet.label} has no {definition.move_noun}s to make")


def check_can_jam(sheet: Sheet) -> None:
    if sheet.tile_count > limits.MAX_JAMMING_TILES:
        most = f"{limits.MAX_JAMMING_TILES:,} tiles"
        raise InputError(f"jamming is followed on sheets of up to {most}, and {sheet.label} has more")


def listed(value: object) -> tuple[Any, ...]:
    """A single value needs no list."""
    return tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)


def rows_and_cols(size: Any) -> tuple[int, int]:
    is_pair = isinstance(size, tuple | list) and len(size) == 2
    rows, cols = size if is_pair else (size, size)
    return check_range("a size", rows, 1, limits.MAX_SIDE), check_range("a size", cols, 1, limits.MAX_SIDE)


def _distinct(items: Iterable[Item]) -> list[Item]:
    return list(dict.fromkeys(items))
