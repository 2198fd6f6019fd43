"""The Motion menu: commands for the opening of a linked sheet and the bending of an origami sheet."""

from collections.abc import Callable
from functools import partial

from kirigui.gui.common.commands import SEPARATOR, Command, Entry, requires
from kirigui.gui.common.tasks import TaskRunner
from kirigui.gui.editor.editor import Editor
from kirigui.mechanics.dragging.motions import why_no_deployment
from kirigui.model.arrays import Ints
from kirigui.model.designs.exports import why_no_creases
from kirigui.model.progress import ProgressCallback
from kirigui.model.wording import pluralize


class MotionCommands:
    """`MotionCommands` provides the Motion menu, which plays, plots and explains how a sheet moves.

    `show_outcome` shows a message until the design changes. `explain_verdict` shows why the cut sheet opens
    or jams, and `plot_opening` shows the plot of its opening motion.
    """

    def __init__(
        self,
        editor: Editor,
        tasks: TaskRunner,
        show_outcome: Callable[[str], None],
        explain_verdict: Callable[[], None],
        plot_opening: Callable[[], None],
    ) -> None:
        self._editor = editor
        self._document = editor.document
        self._player = editor.opening_player
        self._tasks = tasks
        self._show_outcome = show_outcome
        self._explain_verdict = explain_verdict
        self._plot_opening = plot_opening

    def entries(self) -> list[Entry]:
        """Return the entries of the Motion menu."""
        presenter = self._editor.presenter
        checker = presenter.deployment_checker
        bend_player = self._editor.bend_player
        is_linked = self._document.condition(why_no_deployment)
        motion_command = partial(Command, needs=[is_linked, self._player.why_no_motion])
        return [
            Command(
                "motion.bend",
                "&Bend",
                "Play a motion that bends some quads of an origami sheet",
                bend_player.toggle,
                keys="Shift+P",
                needs=[bend_player.why_unavailable],
                is_checked=lambda: bend_player.is_on,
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
                is_checked=lambda: presenter.view_options.lets_overlap,
            ),
            motion_command(
                "motion.plot",
                "&Plot the opening",
                "Hinge, size, area and Poisson’s ratio",
                self._plot_opening,
            ),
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
                self._explain_verdict,
                needs=[
                    is_linked,
                    requires(lambda: checker.current_result, "the sheet has not been checked yet"),
                ],
            ),
            Command(
                "motion.check",
                "&Check a large sheet",
                "Whether it is jammed, and how it opens",
                checker.request,
                needs=[
                    is_linked,
                    lambda: checker.why_no_deployment,
                    requires(lambda: checker.awaits_request, "this sheet is checked without asking"),
                ],
            ),
        ]

    def _next_motion(self) -> None:
        """Play the next bending motion of an origami sheet, or the next opening motion of a linked one."""
        player = self._player if why_no_creases(self._document.design) else self._editor.bend_player
        player.next_motion()

    def _why_no_next_motion(self) -> str | None:
        """Return why the Next motion command cannot run, or None if it can."""
        design = self._document.design
        if not why_no_creases(design):
            return self._editor.bend_player.why_unavailable()
        return why_no_deployment(design) or self._player.why_no_motion()

    def _why_no_poses(self) -> str | None:
        """Return why there is no motion for the Stiffen command to preserve, or None if there is one.

        The motion can be the user's drag of the sheet, or an opening motion that a search has found.
        """
        return None if self._editor.pull_tool.dragged_poses else self._player.why_no_motion()

    def _toggle_overlap(self) -> None:
        """Close the sheet, and switch whether its tiles may pass through each other as they move."""
        presenter = self._editor.presenter
        self._editor.close_sheet()
        presenter.update_view_options(lets_overlap=not presenter.view_options.lets_overlap)

    def _stiffen(self) -> None:
        """Add every link that would not hinder the current motion, as one undo step, and report how many.

        That motion is the user's drag of the sheet, or else the opening motion that is loaded in the slider.
        """
        design = self._document.design
        opening = self._player.opening
        poses = list(self._editor.pull_tool.dragged_poses or (opening.poses if opening else ()))

        def find(_: ProgressCallback) -> Ints:
            from kirigui.mechanics.deployment.removable_links import compatible_links

            return compatible_links(design, poses)

        links = self._tasks.run("Stiffening", find)
        self._document.edit("stiffen", design.adding(links))
        added = f"Added {pluralize(len(links), 'link')} that the motion allows."
        self._show_outcome(added if len(links) else "Any further link would stop this motion.")
