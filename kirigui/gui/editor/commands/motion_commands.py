"""What can be done with the way that a linked sheet opens, or a folded one bends."""

from collections.abc import Callable
from functools import partial

from kirigui.gui.common.commands import SEPARATOR, Command, Entry, requires
from kirigui.gui.common.tasks import Tasks
from kirigui.gui.editor.editor import Editor
from kirigui.mechanics.dragging.motions import why_no_deployment
from kirigui.model.arrays import Ints
from kirigui.model.progress import ProgressCallback
from kirigui.model.wording import pluralize


class MotionCommands:
    """The entries of the Motion menu. `explain` and `plot` are the window's, as they show its panels."""

    def __init__(
        self,
        editor: Editor,
        tasks: Tasks,
        remark: Callable[[str], None],
        explain: Callable[[], None],
        plot: Callable[[], None],
    ) -> None:
        self._editor = editor
        self._document = editor.document
        self._player = editor.opening_player
        self._tasks = tasks
        self._remark = remark
        self._explain = explain
        self._plot = plot

    def entries(self) -> list[Entry]:
        presenter = self._editor.presenter
        deployer = presenter.deployer
        bender = self._editor.bend_player
        is_linked = self._document.condition(why_no_deployment)
        moving = partial(Command, needs=[is_linked, self._player.why_no_motion])
        return [
            Command(
                "motion.bend",
                "&Bend",
                "Play a motion that bends some quads of an origami sheet",
                bender.toggle,
                keys="Shift+P",
                needs=[bender.why_unavailable],
                is_checked=lambda: bender.is_on,
            ),
            Command(
                "motion.next",
                "&Next motion",
                "Play another way of opening, or of bending",
                self._next_motion,
                keys="N",
                needs=[self._why_no_next_motion],
            ),
            Command(
                "motion.overlap",
                "Let tiles &overlap",
                "The paper’s ideal tiles, which pass through each other",
                self._toggle_overlap,
                needs=[is_linked],
                is_checked=lambda: presenter.look.lets_overlap,
            ),
            moving("motion.plot", "&Plot the opening", "Hinge, size, area and Poisson’s ratio", self._plot),
            SEPARATOR,
            Command(
                "motion.stiffen",
                "&Stiffen around this motion",
                "Add every link that the motion allows",
                self._stiffen,
                needs=[is_linked, self._why_no_poses],
            ),
            SEPARATOR,
            Command(
                "motion.explain",
                "&Explain the verdict",
                "From the DOF to what the cut sheet does",
                self._explain,
                needs=[is_linked, requires(lambda: deployer.current, "the sheet has not been checked yet")],
            ),
            Command(
                "motion.check",
                "&Check a large sheet",
                "Whether it is jammed, and how it opens",
                deployer.request,
                needs=[
                    is_linked,
                    lambda: deployer.why_no_deployment,
                    requires(lambda: deployer.awaits_request, "this sheet is checked without asking"),
                ],
            ),
        ]

    def _next_motion(self) -> None:
        player = self._editor.bend_player if self._document.design.definition.is_folded else self._player
        player.next_motion()

    def _why_no_next_motion(self) -> str | None:
        design = self._document.design
        if design.definition.is_folded:
            return self._editor.bend_player.why_unavailable()
        return why_no_deployment(design) or self._player.why_no_motion()

    def _why_no_poses(self) -> str | None:
        return None if self._editor.pull_tool.trail else self._player.why_no_motion()

    def _toggle_overlap(self) -> None:
        presenter = self._editor.presenter
        self._editor.close_sheet()
        presenter.restyle(lets_overlap=not presenter.look.lets_overlap)

    def _stiffen(self) -> None:
        design = self._document.design
        opening = self._player.opening
        poses = list(self._editor.pull_tool.trail or (opening.poses if opening else ()))

        def find(_: ProgressCallback) -> Ints:
            from kirigui.mechanics.deployment.removable_links import allowed_links

            return allowed_links(design, poses)

        links = self._tasks.run("Stiffening", find)
        self._document.edit("stiffen", design.adding(links))
        added = f"Added {pluralize(len(links), 'link')} that the motion allows."
        self._remark(added if len(links) else "Any further link would stop this motion.")
