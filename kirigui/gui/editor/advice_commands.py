"""Starting points, and help with finishing."""

from collections.abc import Callable
from functools import partial

import numpy as np

from kirigui.gui.common import prompts
from kirigui.gui.common.commands import Command, Entry, Submenu, Toolbar
from kirigui.gui.common.tasks import Tasks
from kirigui.gui.common.widgets import spin_box
from kirigui.gui.drawing.design_scene import geometry_of
from kirigui.gui.drawing.scene import Marks, Symbol
from kirigui.gui.editor.editor import Editor
from kirigui.mechanics import remedies
from kirigui.mechanics.deployment import State, check_if_quick
from kirigui.model import edits, patterns
from kirigui.model.arrays import Ints
from kirigui.model.design import NO_MOVES, Design
from kirigui.model.progress import Report
from kirigui.model.sheet import Sheet
from kirigui.model.wording import counted
from kirigui.rigidity import advice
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
        advise = partial(Command, toolbar=Toolbar.ADVICE)
        return [
            advise(
                "design.hint",
                "&Hint",
                "Mark a best next move, or a link that jams the sheet",
                self._hint,
                keys="H",
            ),
            advise(
                "design.prune",
                "&Prune",
                "Take back spare moves, without changing what is rigid or how it opens",
                self._prune,
                keys="X",
            ),
            advise(
                "design.complete",
                "&Complete",
                "Add the fewest moves that make it rigid; undo and repeat for another way",
                lambda: self._complete("complete", self._document.design),
                keys="C",
                needs=[self._completion_refusal],
            ),
            Submenu("&Start from", self._starting_points()),
        ]

    def _starting_points(self) -> list[Entry]:
        edit = self._editor.edit
        document = self._document
        return [
            Command("start.empty", "Empty", "No moves", partial(edit, "start from empty", edits.cleared)),
            Command("start.full", "Full", "Every move", partial(edit, "start from full", patterns.filled)),
            Command(
                "start.alternating",
                Sheet.alternating_name,
                "One link at each corner",
                partial(edit, "start from a pattern", patterns.alternating),
                needs=[document.condition(patterns.lack_of_alternation)],
                live_text=lambda: document.design.sheet.alternating_name,
            ),
            Command("start.random", "Random…", "A share of the moves, at random", self._scatter),
            Command(
                "start.minimal",
                "Minimal",
                "Rigid, with as few moves as can be found",
                lambda: self._complete("start from minimal", edits.cleared(document.design)),
                needs=[self._completion_refusal],
            ),
        ]

    def _completion_refusal(self) -> str | None:
        analysis = self._document.of_this_sheet
        return advice.completion_refusal(self._document.design, analysis.obstacle if analysis else None)

    def _hint(self) -> None:
        """On a jammed sheet, a way to free it and a way to stiffen it by turns."""
        design = self._document.design
        deployer = self._editor.presenter.deployer
        known = deployer.current
        is_unchecked = deployer.obstacle or deployer.awaits_request

        def look(report: Report) -> Ints:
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
        if editor.tool is editor.move_tool:
            editor.use(editor.edit_tool)
        design = self._document.design
        targets = geometry_of(design.sheet, design.method, presenter.look.opening).targets
        colour = presenter.look.palette.bad
        rings = Marks(targets[moves], Symbol.RING, presenter.artist.hint_size, colour, least_pixels=22)
        editor.canvas.highlight("hint", [rings])
        editor.canvas.put_cursor(targets[moves[0]])

    def _hint_best_move(self) -> None:
        design = self._document.design
        current = self._document.current

        def look(report: Report) -> tuple[int, str] | None:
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
        design = self._document.design
        known = self._editor.presenter.deployer.finished

        def work(report: Report) -> tuple[Design, int]:
            pruned = remedies.prune(design, known, report)
            return pruned, int(analyze(pruned).is_spare.sum()) if pruned.has_links else 0

        pruned, kept = self._tasks.run("Pruning", work)
        self._document.edit("prune", pruned)
        removed = len(design.moves) - len(pruned.moves)
        noun = design.definition.move_noun
        outcome = f"Removed {counted(removed, noun)}." if removed else "Nothing is removable."
        reason = f" Kept {counted(kept, 'link')} that the opened sheet relies on." if kept else ""
        self._remark(outcome + reason)

    def _complete(self, name: str, start: Design) -> None:
        self._seed += 1
        completion = self._tasks.run("Completing", partial(advice.complete, start, self._seed))
        self._document.edit(name, completion.design)
        self._remark(str(completion))

    def _scatter(self) -> None:
        density = spin_box("Density", "The share of all moves to make", 0, 100, 40)
        density.setSuffix("%")
        prompts.form(self._editor.window(), "Start from random", "Scatter", [density])
        self._editor.edit("start from random", partial(patterns.scattered, density=density.value() / 100))
