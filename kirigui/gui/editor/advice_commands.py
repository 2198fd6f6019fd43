"""Starting points, and help with finishing."""

from collections.abc import Callable
from functools import partial

from kirigui.gui.common import prompts
from kirigui.gui.common.commands import Command, Entry, Submenu, Toolbar
from kirigui.gui.common.tasks import Tasks
from kirigui.gui.common.widgets import spin_box
from kirigui.gui.drawing.scene import Marks, Symbol
from kirigui.gui.editor.editor import Editor
from kirigui.model import edits, patterns
from kirigui.model.design import Design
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
        self._seed = 0  # a new one each time, so that trying again gives another design

    def entries(self) -> list[Entry]:
        advise = partial(Command, toolbar=Toolbar.ADVICE)
        return [
            advise("design.hint", "&Hint", "Mark a best next move", self._hint, keys="H"),
            advise(
                "design.prune",
                "&Prune",
                "Take back spare moves, without changing what is rigid",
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
                needs=[document.condition(edits.lack_of_rows)],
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
        presenter = self._editor.presenter
        geometry = presenter.geometry
        if found is None or geometry is None:
            self._say("No move would make this design any more rigid.")
            return
        move, effect = found
        size = presenter.artist.hint_size
        ring = Marks(geometry.targets[[move]], Symbol.RING, size, presenter.look.palette.bad, least_pixels=22)
        self._editor.canvas.highlight("hint", [ring])
        self._editor.canvas.put_cursor(geometry.targets[move])
        self._say(f"Hint: the ringed move is a best one ({effect}). Space makes it.")

    def _prune(self) -> None:
        design = self._document.design
        pruned = self._tasks.run("Pruning", partial(advice.prune, design))
        self._document.edit("prune", pruned)
        if removed := len(design.moves) - len(pruned.moves):
            self._remark(f"Removed {counted(removed, design.definition.move_noun)}.")
        else:
            self._remark("Nothing is removable.")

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
