"""The commands that help to finish a design: Hint, Prune and Complete."""

from collections.abc import Callable
from functools import partial

import numpy as np

from kirigui.figures.charts.palette import Symbol
from kirigui.gui.common.commands import Command, Entry, Place
from kirigui.gui.common.tasks import TaskRunner
from kirigui.gui.common.widgets import prompts
from kirigui.gui.common.widgets.controls import spin_box
from kirigui.gui.drawing.design_scene import geometry_of
from kirigui.gui.drawing.scene import Marks
from kirigui.gui.editor.editor import Editor
from kirigui.mechanics.deployment import contact_advice
from kirigui.mechanics.deployment.result import DeploymentState, check_jamming_if_quick
from kirigui.model.arrays import Ints
from kirigui.model.designs import edits
from kirigui.model.designs.design import NO_MOVES, Design
from kirigui.model.designs.scope import Scope
from kirigui.model.progress import ProgressCallback
from kirigui.model.wording import pluralize
from kirigui.rigidity.completion import advice
from kirigui.rigidity.completion.advice import Completion
from kirigui.rigidity.links.engine import RIGID_DOF
from kirigui.rigidity.solvers import analyze


class AdviceCommands:
    """`AdviceCommands` provides the menu commands that choose links or other constraints for the user.

    Hint marks a best one to add, Prune removes the redundant ones, and Complete adds enough for rigidity.
    `show_status` shows a passing message, and `show_outcome` shows one that stays until the design changes.
    """

    def __init__(
        self,
        editor: Editor,
        tasks: TaskRunner,
        show_status: Callable[[str], None],
        show_outcome: Callable[[str], None],
    ) -> None:
        self._editor = editor
        self._document = editor.document
        self._tasks = tasks
        self._show_status = show_status
        self._show_outcome = show_outcome
        self._unjam_hinted_for: Design | None = None  # the design whose last hint was how to unjam it
        self._seed = 0  # each completion takes a new seed, so that trying again gives another design

    def entries(self) -> list[Entry]:
        """Return the menu entries for Hint, Prune, Complete and Complete to a DOF."""
        advice_command = partial(Command, place=Place.ADVICE | Place.CONTEXT)
        editor = self._editor
        return [
            Command(
                "design.hint",
                "&Hint",
                "Mark a best next move, or a link that jams the sheet",
                self._show_hint,
                keys="H",
                icon="hint",
                place=Place.ADVICE,
            ),
            advice_command(
                "design.prune",
                "&Prune",
                "Take back spare moves, without changing what is rigid or how it opens",
                self._prune,
                keys="X",
                icon="prune",
                live_text=partial(self._menu_text, "&Prune"),
            ),
            advice_command(
                "design.complete",
                "&Complete",
                "Add the fewest moves that finish this design; undo and repeat for another way",
                lambda: self._complete("complete", partial(advice.complete, self._design), editor.scope),
                keys="C",
                icon="complete",
                needs=[lambda: self._why_no_completion(is_whole_sheet=not editor.select_tool.block)],
                live_text=partial(self._menu_text, "&Complete"),
            ),
            Command(
                "design.complete-to",
                "Complete to a &DOF…",
                "Add the fewest moves that leave just so much freedom",
                self._complete_to_dof,
                keys="Shift+C",
                needs=[partial(self._why_no_completion, is_whole_sheet=False)],
                place=Place.CONTEXT,
            ),
        ]

    def minimal_command(self) -> Command:
        """Return the Start from ▸ Minimal command, which replaces the design with a minimal rigid one."""
        return Command(
            "start.minimal",
            "Minimal",
            "The best rigid design that can be found for this sheet, in place of yours",
            self._start_minimal,
            needs=[partial(self._why_no_completion, is_whole_sheet=True)],
        )

    @property
    def _design(self) -> Design:
        """The document's current design."""
        return self._document.design

    def _menu_text(self, verb: str) -> str:
        """Return a command's menu text: `verb`, followed by "the selection" while tiles are selected."""
        return f"{verb} the selection" if self._editor.select_tool.block else verb

    def _why_no_completion(self, is_whole_sheet: bool) -> str | None:
        """Return why the Complete commands cannot add constraints to the design, or None if they can.

        With `is_whole_sheet` the goal is a rigid sheet, so a sheet that can never be rigid is refused too.
        """
        analysis = self._document.same_sheet_analysis
        return advice.why_no_completion(
            self._design, analysis.why_never_rigid if analysis and is_whole_sheet else None
        )

    def _show_hint(self) -> None:
        """Draw a ring around the link or other constraint that would add the most rigidity.

        If contact between tiles jams the sheet, ring the links whose removal frees it instead. Repeated calls
        then alternate between the two hints.
        """
        design = self._design
        checker = self._editor.presenter.deployment_checker
        known = checker.current_result
        is_unchecked = checker.why_no_deployment or checker.awaits_request

        def search(report: ProgressCallback) -> Ints:
            checked = known or check_jamming_if_quick(design, report)
            if checked and checked.state is DeploymentState.JAMMED:
                return contact_advice.find_unjamming_links(checked, report)
            return NO_MOVES

        skips_jamming = is_unchecked or design is self._unjam_hinted_for
        links = NO_MOVES if skips_jamming else self._tasks.run("Looking", search)
        self._unjam_hinted_for = design if len(links) else None
        if not len(links):
            self._hint_best_move()
            return
        self._ring_moves(links)
        if len(links) == 1:
            offer = "removing the ringed link frees the jammed sheet. Space removes it."
        else:
            offer = f"no one link frees the jammed sheet, but removing the {len(links)} ringed ones does."
        self._show_outcome(f"Hint: {offer} Hint again for a link that stiffens it.")

    def _ring_moves(self, moves: Ints) -> None:
        """Switch to the Edit tool, draw rings around `moves`, and put the keyboard cursor on the first.

        `moves` holds indices into the sheet's possible constraints, such as links.
        """
        editor = self._editor
        presenter = editor.presenter
        editor.set_tool(editor.edit_tool)
        design = self._design
        targets = geometry_of(design.sheet, design.method, presenter.view_options.opening).targets
        colour = presenter.view_options.palette.bad
        rings = Marks(targets[moves], Symbol.RING, presenter.artist.hint_size, colour, min_pixels=22)
        editor.canvas.highlight("hint", [rings])
        editor.canvas.set_key_cursor(targets[moves[0]])

    def _hint_best_move(self) -> None:
        """Ring a link or other constraint that would add the most rigidity, or say that none adds any."""
        design = self._design
        current = self._document.current_analysis

        def search(report: ProgressCallback) -> tuple[int, str] | None:
            analysis = current or analyze(design, report)
            found = advice.hint(analysis, report)
            if found is None:
                return None
            move, gain = found
            return move, analysis.gain_in_words(gain)

        found = self._tasks.run("Looking", search)
        self._show_outcome("")
        if found is None:
            self._show_status("No move would make this design any more rigid.")
            return
        move, effect = found
        self._ring_moves(np.array([move]))
        self._show_status(f"Hint: the ringed move is a best one ({effect}). Space makes it.")

    def _prune(self) -> None:
        """Remove redundant links or other constraints as one undo step, and report how many were removed.

        It works within any selected tiles. Those that the chosen symmetry or the opened sheet relies on are
        kept, and the report counts them too.
        """
        design = self._design
        known = self._editor.presenter.deployment_checker.final_result
        scope = self._editor.scope

        def work(report: ProgressCallback) -> tuple[Design, int]:
            pruned = contact_advice.prune(design, known, report, scope)
            return pruned, int((analyze(pruned).is_spare & scope.allowed(pruned)).sum())

        pruned, kept = self._tasks.run("Pruning", work)
        self._document.edit("prune", pruned)
        removed = len(design.moves) - len(pruned.moves)
        noun = design.definition.move_noun
        outcome = f"Removed {pluralize(removed, noun)}." if removed else "Nothing is removable."
        dependents = {"the symmetry": scope.is_symmetric, "the opened sheet": design.has_links}
        dependent = " or ".join(name for name, applies in dependents.items() if applies)
        reason = f" Kept {pluralize(kept, noun)} that {dependent} relies on." if kept else ""
        self._show_outcome(outcome + reason)

    def _start_minimal(self) -> None:
        """Replace the design's links or other constraints with as few as can be found to make it rigid.

        The result has the symmetry that the user has chosen, and is one undo step.
        """
        search = partial(advice.complete, edits.cleared(self._design))
        self._complete("start from minimal", search, self._editor.symmetry.scope)

    def _complete_to_dof(self) -> None:
        """Ask the user for a target DOF, and add the fewest links or fixed cells that reach it.

        The additions keep to the selection and the chosen symmetry, if there are any.
        """
        highest = self._tasks.run("Counting", partial(advice.starting_dof, self._design))
        dof = spin_box("DOF", "It is counted on the closed sheet", 0, highest, min(RIGID_DOF + 1, highest))
        intro = f"It has DOF {highest:,} now."
        if self._design.has_links:
            intro += f" {RIGID_DOF} is rigid, and {RIGID_DOF + 1} leaves one motion, which contact may jam."
        prompts.run_form(self._editor.window(), "Complete to a DOF", "Complete", [dof], intro)
        self._complete("complete", partial(advice.complete_to, self._design, dof.value()), self._editor.scope)

    def _complete(
        self, name: str, search: Callable[[int, ProgressCallback, Scope], Completion], scope: Scope
    ) -> None:
        """Run a search for constraints to add, apply its design as the undo step `name`, and report it.

        `search` gets a new random seed, a progress callback and `scope`, which gives the tiles to work within
        and the symmetry to keep.
        """
        self._seed += 1
        seed = self._seed
        completion = self._tasks.run("Completing", lambda report: search(seed, report, scope))
        self._document.edit(name, completion.design)
        self._show_outcome(str(completion))
