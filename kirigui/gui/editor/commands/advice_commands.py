"""Help with finishing a design."""

from collections.abc import Callable
from functools import partial

import numpy as np

from kirigui.figures.charts.palette import Symbol
from kirigui.gui.common.commands import Command, Entry, Place
from kirigui.gui.common.tasks import Tasks
from kirigui.gui.common.widgets import prompts
from kirigui.gui.common.widgets.controls import spin_box
from kirigui.gui.drawing.design_scene import geometry_of
from kirigui.gui.drawing.scene import Marks
from kirigui.gui.editor.editor import Editor
from kirigui.mechanics.deployment import remedies
from kirigui.mechanics.deployment.result import State, check_if_quick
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
    """Commands that choose moves for the user. `say` is for a passing word, and `remark` for an outcome."""

    def __init__(
        self, editor: Editor, tasks: Tasks, say: Callable[[str], None], remark: Callable[[str], None]
    ) -> None:
        self._editor = editor
        self._document = editor.document
        self._tasks = tasks
        self._say = say
        self._remark = remark
        self._freed: Design | None = None  # the design whose last hint was a way to free it
        self._seed = 0  # a new one each time, so that trying again gives another design

    def entries(self) -> list[Entry]:
        advise = partial(Command, place=Place.ADVICE | Place.CONTEXT)
        editor = self._editor
        return [
            Command(
                "design.hint",
                "&Hint",
                "Mark a best next move, or a link that jams the sheet",
                self._hint,
                keys="H",
                icon="hint",
                place=Place.ADVICE,
            ),
            advise(
                "design.prune",
                "&Prune",
                "Take back spare moves, without changing what is rigid or how it opens",
                self._prune,
                keys="X",
                icon="prune",
                live_text=partial(self._of_selection, "&Prune"),
            ),
            advise(
                "design.complete",
                "&Complete",
                "Add the fewest moves that finish this design; undo and repeat for another way",
                lambda: self._complete("complete", partial(advice.complete, self._design), editor.scope),
                keys="C",
                icon="complete",
                needs=[lambda: self._why_no_completion(is_whole=not editor.select_tool.block)],
                live_text=partial(self._of_selection, "&Complete"),
            ),
            Command(
                "design.complete-to",
                "Complete to a &DOF…",
                "Add the fewest moves that leave just so much freedom",
                self._complete_to,
                keys="Shift+C",
                needs=[partial(self._why_no_completion, is_whole=False)],
                place=Place.CONTEXT,
            ),
        ]

    def minimal(self) -> Command:
        """Among the starting points."""
        return Command(
            "start.minimal",
            "Minimal",
            "The best rigid design that can be found for this sheet, in place of yours",
            self._start_minimal,
            needs=[partial(self._why_no_completion, is_whole=True)],
        )

    @property
    def _design(self) -> Design:
        return self._document.design

    def _of_selection(self, verb: str) -> str:
        return f"{verb} the selection" if self._editor.select_tool.block else verb

    def _why_no_completion(self, is_whole: bool) -> str | None:
        analysis = self._document.of_this_sheet
        return advice.why_no_completion(
            self._design, analysis.why_never_rigid if analysis and is_whole else None
        )

    def _hint(self) -> None:
        """On a jammed sheet, a way to free it and a way to stiffen it by turns."""
        design = self._design
        deployer = self._editor.presenter.deployer
        known = deployer.current
        is_unchecked = deployer.why_no_deployment or deployer.awaits_request

        def look(report: ProgressCallback) -> Ints:
            checked = known or check_if_quick(design, report)
            is_jammed = checked is not None and checked.state is State.JAMMED
            return remedies.freeing_links(checked, report) if checked and is_jammed else NO_MOVES

        links = NO_MOVES if is_unchecked or design is self._freed else self._tasks.run("Looking", look)
        self._freed = design if len(links) else None
        if not len(links):
            self._hint_best_move()
            return
        self._ring(links)
        if len(links) == 1:
            offer = "removing the ringed link frees the jammed sheet. Space removes it."
        else:
            offer = f"no one link frees the jammed sheet, but removing the {len(links)} ringed ones does."
        self._remark(f"Hint: {offer} Hint again for a link that stiffens it.")

    def _ring(self, moves: Ints) -> None:
        editor = self._editor
        presenter = editor.presenter
        editor.use(editor.edit_tool)
        design = self._design
        targets = geometry_of(design.sheet, design.method, presenter.look.opening).targets
        colour = presenter.look.palette.bad
        rings = Marks(targets[moves], Symbol.RING, presenter.artist.hint_size, colour, least_pixels=22)
        editor.canvas.highlight("hint", [rings])
        editor.canvas.put_cursor(targets[moves[0]])

    def _hint_best_move(self) -> None:
        design = self._design
        current = self._document.current

        def look(report: ProgressCallback) -> tuple[int, str] | None:
            analysis = current or analyze(design, report)
            found = advice.hint(analysis, report)
            if found is None:
                return None
            move, gain = found
            return move, analysis.gain_in_words(gain)

        found = self._tasks.run("Looking", look)
        self._remark("")
        if found is None:
            self._say("No move would make this design any more rigid.")
            return
        move, effect = found
        self._ring(np.array([move]))
        self._say(f"Hint: the ringed move is a best one ({effect}). Space makes it.")

    def _prune(self) -> None:
        design = self._design
        known = self._editor.presenter.deployer.finished
        scope = self._editor.scope

        def work(report: ProgressCallback) -> tuple[Design, int]:
            pruned = remedies.prune(design, known, report, scope)
            return pruned, int((analyze(pruned).is_spare & scope.allowed(pruned)).sum())

        pruned, kept = self._tasks.run("Pruning", work)
        self._document.edit("prune", pruned)
        removed = len(design.moves) - len(pruned.moves)
        noun = design.definition.move_noun
        outcome = f"Removed {pluralize(removed, noun)}." if removed else "Nothing is removable."
        needers = {"the symmetry": scope.is_symmetric, "the opened sheet": design.has_links}
        needer = " or ".join(name for name, applies in needers.items() if applies)
        reason = f" Kept {pluralize(kept, noun)} that {needer} relies on." if kept else ""
        self._remark(outcome + reason)

    def _start_minimal(self) -> None:
        search = partial(advice.complete, edits.cleared(self._design))
        self._complete("start from minimal", search, self._editor.symmetry.scope)

    def _complete_to(self) -> None:
        highest = self._tasks.run("Counting", partial(advice.dof_to_lower, self._design))
        dof = spin_box("DOF", "It is counted on the closed sheet", 0, highest, min(RIGID_DOF + 1, highest))
        intro = f"It has DOF {highest:,} now."
        if self._design.has_links:
            intro += f" {RIGID_DOF} is rigid, and {RIGID_DOF + 1} leaves one motion, which contact may jam."
        prompts.form(self._editor.window(), "Complete to a DOF", "Complete", [dof], intro)
        self._complete("complete", partial(advice.complete_to, self._design, dof.value()), self._editor.scope)

    def _complete(
        self, name: str, search: Callable[[int, ProgressCallback, Scope], Completion], scope: Scope
    ) -> None:
        self._seed += 1
        seed = self._seed
        completion = self._tasks.run("Completing", lambda report: search(seed, report, scope))
        self._document.edit(name, completion.design)
        self._remark(str(completion))
