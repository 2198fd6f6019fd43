"""What a sweep is asked to do."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, TypeVar

from kirigui.model import limits
from kirigui.model.choices import (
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
from kirigui.model.design import Design, check_method
from kirigui.model.errors import InputError
from kirigui.model.lattice import make_lattice
from kirigui.model.limits import check_range
from kirigui.model.methods import DEFINITIONS, Definition, methods_where, one_wave_methods
from kirigui.model.sheet import Sheet
from kirigui.model.tiling import ROUNDED_REASON
from kirigui.rigidity.interface import Solver
from kirigui.rigidity.solvers import SOLVERS

Item = TypeVar("Item")


@dataclass(frozen=True)
class Setting:
    """All that fixes the distribution of a run."""

    sheet: Sheet
    method: Method
    propagation: Propagation
    replacement: bool
    rule: Rule
    k: int
    start: tuple[int, ...] = ()  # moves that are made before any is drawn

    def __post_init__(self) -> None:
        check_range("k", self.k, 1, limits.MAX_K)
        check_method(self.sheet, self.method, self.propagation)
        if self.propagation is Propagation.ONE_WAVE and not _takes_one_wave(self.method):
            raise InputError(f"one-wave propagation is for the {one_wave_methods()} method only")
        if not self.sheet.is_exact:
            raise InputError(f"this tiling cannot be swept: {ROUNDED_REASON}")

    @property
    def definition(self) -> Definition:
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
    def design_propagation(self) -> Propagation:
        """A design has no one-wave, which only delays what `full` finds."""
        return Propagation.FULL if self.propagation is Propagation.ONE_WAVE else self.propagation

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
    def canonical(self) -> "Setting":
        """With one candidate the rules coincide, so both share their runs."""
        return replace(self, rule=Rule.MOST) if self.k == 1 else self


@dataclass(frozen=True, kw_only=True)
class Sweep:
    """Every combination of the listed values, `runs` times each. A single value needs no list.

    A size is L, or (rows, columns). `as_published` makes one-wave the default propagation for
    angles, and drawing with replacement the default for coordinates. A `start` design takes the
    place of methods, sizes, shapes and grid.
    """

    methods: Iterable[str] | str = (DEFAULT_METHOD.value,)
    sizes: Iterable[int | tuple[int, int]] | int = (DEFAULT_SIZE,)
    ks: Iterable[int] | int = DEFAULT_KS
    rules: Iterable[str] | str = ("most",)
    runs: int = DEFAULT_RUNS
    seed: int = 0
    propagation: str | None = None
    replacement: bool | None = None
    as_published: bool = False
    shapes: Iterable[str] | str = ("rectangle",)
    grid: str = "square"
    start: Design | None = None

    def __post_init__(self) -> None:
        for name in ("methods", "sizes", "ks", "rules", "shapes"):
            value = getattr(self, name)
            is_list = isinstance(value, Iterable) and not isinstance(value, str)
            items = tuple(value) if is_list else (value,)
            if not items:
                raise InputError(f"choose at least one {name.removesuffix('s')}")
            object.__setattr__(self, name, items)

    @classmethod
    def paper(cls, **changes: Any) -> "Sweep":
        """The paper's whole study, as published."""
        methods = tuple(methods_where(lambda method: method.published))
        study = cls(methods=methods, sizes=(5, 10, 15, 20), rules=tuple(Rule), as_published=True)
        return replace(study, **changes)


def settings_of(sweep: Sweep) -> tuple[Setting, ...]:
    """Checks the whole request, the limits first."""
    methods = [sweep.start.method] if sweep.start else _distinct(map(Method.named, _items(sweep.methods)))
    rules = _distinct(map(Rule.named, _items(sweep.rules)))
    ks = _distinct(check_range("k", k, 1, limits.MAX_K) for k in _items(sweep.ks))
    check_range("the seed", sweep.seed, 0, limits.MAX_SEED)
    sheets = _sheets(sweep, len(methods) * len(rules) * len(ks))
    start = tuple(sweep.start.moves.tolist()) if sweep.start else ()
    settings = []
    for method, sheet, rule, k in product(methods, sheets, rules, ks):
        propagation = _propagation(sweep, method, methods)
        replacement = _replacement(sweep, method)
        settings.append(Setting(sheet, method, propagation, replacement, rule, k, start))
    for sheet, method in product(sheets, methods):
        check_can_run(sheet, method)
    return tuple(settings)


def _sheets(sweep: Sweep, settings_each: int) -> list[Sheet]:
    if sweep.start:
        check_totals(settings_each, sweep.runs, sweep.start.sheet.tile_count)
        return [sweep.start.sheet]
    sizes = _distinct(map(_rows_and_cols, _items(sweep.sizes)))
    shapes = _distinct(map(Shape.named, _items(sweep.shapes)))
    tiles = len(shapes) * sum(rows * cols for rows, cols in sizes)
    check_totals(len(sizes) * len(shapes) * settings_each, sweep.runs, tiles)
    grid = Grid.named(sweep.grid)
    return _distinct(make_lattice(rows, cols, grid, shape) for rows, cols in sizes for shape in shapes)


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
    if reason := SOLVERS[method].obstacle(sheet):
        raise InputError(f"{sheet.label} can never be rigid: {reason}")
    if not definition.moves.count(sheet):
        raise InputError(f"{sheet.label} has no {definition.move_noun}s to make")


def _rows_and_cols(size: Any) -> tuple[int, int]:
    is_pair = isinstance(size, tuple | list) and len(size) == 2
    rows, cols = size if is_pair else (size, size)
    return check_range("a size", rows, 1, limits.MAX_SIDE), check_range("a size", cols, 1, limits.MAX_SIDE)


def _items(values: object) -> tuple[Any, ...]:
    assert isinstance(values, tuple)  # __post_init__ made it one
    return values


def _distinct(items: Iterable[Item]) -> list[Item]:
    return list(dict.fromkeys(items))
