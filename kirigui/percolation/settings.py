"""What a sweep is asked to do."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, TypeVar

from kirigui.model import limits
from kirigui.model.choices import Grid, Method, Propagation, Rule, Shape
from kirigui.model.design import Design, check_method, move_count
from kirigui.model.errors import InputError
from kirigui.model.lattice import make_lattice
from kirigui.model.limits import check_range
from kirigui.model.sheet import Sheet
from kirigui.rigidity.advice import ROUNDED_REASON
from kirigui.rigidity.bounds import obstacle
from kirigui.rigidity.engines import full_progress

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
        if self.propagation is Propagation.ONE_WAVE and self.method is not Method.ANGLE:
            raise InputError("one-wave propagation is for the angle method only")
        if not self.sheet.is_exact:
            raise InputError(f"this tiling cannot be swept: {ROUNDED_REASON}")

    @property
    def move_count(self) -> int:
        return move_count(self.sheet, self.method)

    @property
    def goal(self) -> int:
        return full_progress(self.sheet, self.method)

    @property
    def design_propagation(self) -> Propagation:
        """A design has no one-wave, which only delays what `full` finds."""
        return Propagation.FULL if self.propagation is Propagation.ONE_WAVE else self.propagation

    @property
    def variant(self) -> str:
        """How it departs from the default, if it does."""
        notes = [str(self.propagation)] if self.propagation is not Propagation.FULL else []
        notes += ["with replacement"] if self.replacement else []
        notes += [f"from {len(self.start)} moves"] if self.start else []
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

    methods: Iterable[str] | str = ("connection",)
    sizes: Iterable[int | tuple[int, int]] | int = (10,)
    ks: Iterable[int] | int = (1, 2, 5, 10, 25)
    rules: Iterable[str] | str = ("most",)
    runs: int = 200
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
            items = tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)
            if not items:
                raise InputError(f"choose at least one {'k' if name == 'ks' else name[:-1]}")
            object.__setattr__(self, name, items)

    @classmethod
    def paper(cls, **changes: Any) -> "Sweep":
        """The paper's whole study, as published."""
        study = cls(methods=tuple(Method), sizes=(5, 10, 15, 20), rules=tuple(Rule), as_published=True)
        return replace(study, **changes)


def settings_of(sweep: Sweep) -> tuple[Setting, ...]:
    """Checks the whole request, the limits first."""
    methods = [sweep.start.method] if sweep.start else _distinct(map(Method.named, _items(sweep.methods)))
    rules = _distinct(map(Rule.named, _items(sweep.rules)))
    ks = _distinct(check_range("k", k, 1, limits.MAX_K) for k in _items(sweep.ks))
    check_range("the seed", sweep.seed, 0, limits.MAX_SEED)
    sheets = _sheets(sweep, len(methods) * len(rules) * len(ks))
    start = tuple(sweep.start.moves.tolist()) if sweep.start else ()
    settings = tuple(
        Setting(
            sheet, method, _propagation(sweep, method, methods), _replacement(sweep, method), rule, k, start
        )
        for method, sheet, rule, k in product(methods, sheets, rules, ks)
    )
    for sheet, method in product(sheets, methods):
        check_can_run(sheet, method)
    return settings


def _sheets(sweep: Sweep, settings_each: int) -> list[Sheet]:
    if sweep.start:
        check_totals(settings_each, sweep.runs, sweep.start.sheet.tile_count)
        return [sweep.start.sheet]
    sizes = _distinct(map(_rows_and_cols, _items(sweep.sizes)))
    shapes = _distinct(map(Shape.named, _items(sweep.shapes)))
    tiles = len(shapes) * sum(rows * cols for rows, cols in sizes)
    check_totals(len(sizes) * len(shapes) * settings_each, sweep.runs, tiles)
    return _distinct(make_lattice(*size, Grid.named(sweep.grid), shape) for size in sizes for shape in shapes)


def _propagation(sweep: Sweep, method: Method, methods: list[Method]) -> Propagation:
    default = sweep.start.propagation if sweep.start else Propagation.FULL
    if sweep.propagation is None:
        wanted = Propagation.ONE_WAVE if sweep.as_published and method is Method.ANGLE else default
    else:
        wanted = Propagation.named(sweep.propagation)
    if wanted is Propagation.ONE_WAVE:
        # It applies to the angle settings; with none of those, Setting says what is wrong.
        return wanted if method is Method.ANGLE or Method.ANGLE not in methods else Propagation.FULL
    return Propagation.FULL if method is Method.CONNECTION else wanted


def _replacement(sweep: Sweep, method: Method) -> bool:
    if sweep.replacement is None:
        return sweep.as_published and method is Method.COORDINATE
    return bool(sweep.replacement)


def check_totals(settings: int, runs: int, tiles: int) -> None:
    check_range("the number of runs", runs, 1, limits.MAX_RUNS)
    check_range("the number of settings in one sweep", settings, 1, limits.MAX_SETTINGS)
    check_range("the number of runs over all settings", settings * runs, 1, limits.MAX_TOTAL_RUNS)
    check_range("the number of tiles over all sizes", tiles, 1, limits.MAX_SWEEP_TILES)


def check_can_run(sheet: Sheet, method: Method) -> None:
    if reason := obstacle(sheet, method):
        raise InputError(f"{sheet.label} can never be rigid: {reason}")
    if not move_count(sheet, method):
        raise InputError(f"{sheet.label} has no links to make")


def _rows_and_cols(size: Any) -> tuple[int, int]:
    rows, cols = size if isinstance(size, tuple | list) and len(size) == 2 else (size, size)
    return check_range("a size", rows, 1, limits.MAX_SIDE), check_range("a size", cols, 1, limits.MAX_SIDE)


def _items(values: object) -> tuple[Any, ...]:
    assert isinstance(values, tuple)  # __post_init__ made it one
    return values


def _distinct(items: Iterable[Item]) -> list[Item]:
    return list(dict.fromkeys(items))
