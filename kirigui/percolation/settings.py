"""A `Setting` fixes the sheet, method, rule and k of a run. The checks here say whether they can be run."""

from dataclasses import dataclass, replace

from kirigui.model import limits
from kirigui.model.arrays import Ints
from kirigui.model.designs.design import Design, check_run
from kirigui.model.errors import InputError
from kirigui.model.limits import check_range
from kirigui.model.methods.definition import MethodDefinition
from kirigui.model.methods.registry import DEFINITIONS
from kirigui.model.options.choices import Method, Propagation, Rule
from kirigui.model.sheets.sheet import Sheet
from kirigui.model.sheets.tiling import ROUNDED_REASON
from kirigui.percolation.custom_rules import AnyRule
from kirigui.rigidity.core.solver import Solver
from kirigui.rigidity.solvers import SOLVERS


@dataclass(frozen=True)
class Setting:
    """A `Setting` is one combination of a sweep's parameters: all that fixes the distribution of a run.

    A run on `sheet` makes the moves in `start`, and then at each step draws `k` random moves of its `method`,
    with or without `replacement`, of which `rule` picks one. `propagation` says how far rigidity spreads
    after a move. Making one raises InputError if the parameters do not suit each other.
    """

    sheet: Sheet
    method: Method
    propagation: Propagation
    replacement: bool  # whether a step may draw one candidate several times
    rule: AnyRule
    k: int  # the number of candidates that each step draws
    start: tuple[int, ...] = ()  # moves that are made before any is drawn

    def __post_init__(self) -> None:
        """Raise InputError if k is out of range, or the sheet, method, propagation and rule do not fit."""
        check_range("k", self.k, 1, limits.MAX_K)
        check_run(self.sheet, self.method, self.propagation)
        if reason := why_rule_unavailable(self.method, self.rule):
            raise InputError(reason)
        if not self.sheet.is_exact:
            raise InputError(f"this tiling cannot be swept: {ROUNDED_REASON}")

    @property
    def definition(self) -> MethodDefinition:
        """The description of the method (such as adding links): its moves, measure and published values."""
        return DEFINITIONS[self.method]

    @property
    def solver(self) -> Solver:
        """The `Solver` that computes rigidity, and bounds on the moves needed, for this method."""
        return SOLVERS[self.method]

    @property
    def move_count(self) -> int:
        """The number M of possible moves (such as links) on the sheet, which is the length of a full run."""
        return self.definition.moves.count(self.sheet)

    @property
    def goal(self) -> int:
        """The count at which the sheet is rigid: of DOF removed, or of rigid tiles and holes, by method."""
        return self.solver.goal(self.sheet)

    @property
    def member_count(self) -> int:
        """The number of parts that rigid clusters are made of: tiles, and in some methods holes too."""
        return self.solver.member_count(self.sheet)

    @property
    def can_jam(self) -> bool:
        """Whether contact between tiles can jam these runs, which it can only if their moves are links."""
        return self.definition.moves.are_links

    @property
    def design_propagation(self) -> Propagation:
        """How far rigidity spreads after a move, in a `Design` that is taken from one of these runs.

        It is as in the run, except that `one-wave` (one round of neighbours per move) becomes `full`. A
        design cannot have the former, which only delays what `full` finds.
        """
        return Propagation.FULL if self.propagation is Propagation.ONE_WAVE else self.propagation

    def design_with(self, moves: Ints) -> Design:
        """Return a design with this sheet and method that has exactly the moves with these indices."""
        return Design(self.sheet, self.method, self.design_propagation).with_moves(moves)

    @property
    def variant(self) -> str:
        """A phrase for the options that are not at their defaults, or "" if all are.

        An example is "one-wave, with replacement, from 12 moves": how rigidity spreads, how candidates are
        drawn, and the size of the starting design.
        """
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
        """The sheet's label followed by any options that are not defaults, such as "20×20, one-wave"."""
        return f"{self.sheet.label}, {self.variant}" if self.variant else self.sheet.label

    @property
    def label(self) -> str:
        """The method, sheet, rule and number of candidates in words, such as "angle, 20×20, most, k = 5"."""
        return f"{self.method}, {self.sheet_label}, {self.rule}, k = {self.k}"

    @property
    def canonical(self) -> "Setting":
        """The representative of all parameter combinations that give the same runs as this one.

        With a single candidate per step (k = 1), all rules make the same moves, so it has the rule `most`.
        Otherwise it is this object itself.
        """
        return replace(self, rule=Rule.MOST) if self.k == 1 else self


def why_rule_unavailable(method: Method, rule: AnyRule) -> str | None:
    """Return why a rule for picking among candidate moves does not suit the method, or None if it does."""
    if isinstance(rule, Rule) and rule not in DEFINITIONS[method].rules:
        return f"the {rule} rule is for links, which join two clusters, and not for the {method} method"
    return None


def check_can_run(sheet: Sheet, method: Method) -> None:
    """Raise InputError if the method has no moves on the sheet, or can never make the sheet rigid."""
    definition = DEFINITIONS[method]
    if reason := SOLVERS[method].why_never_rigid(sheet):
        raise InputError(f"{sheet.label} can never be rigid: {reason}")
    if not definition.moves.count(sheet):
        raise InputError(f"{sheet.label} has no {definition.move_noun}s to make")


def check_can_jam(sheet: Sheet) -> None:
    """Raise InputError if the sheet has too many tiles for a sweep to measure jamming on it."""
    if sheet.tile_count > limits.MAX_JAMMING_TILES:
        most = f"{limits.MAX_JAMMING_TILES:,} tiles"
        raise InputError(f"jamming is followed on sheets of up to {most}, and {sheet.label} has more")
