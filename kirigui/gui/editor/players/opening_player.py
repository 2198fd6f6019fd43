"""The slider that opens a linked sheet along one of its motions."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QMenu, QWidget

from kirigui.gui.common.widgets.controls import LayoutBarrier, menu_button, plain_label, with_description
from kirigui.gui.common.widgets.playback_bar import PlaybackBar
from kirigui.gui.common.workers import Worker
from kirigui.gui.drawing.animations import POSE_SECONDS
from kirigui.gui.editor.presenter import Presenter
from kirigui.mechanics.deployment.result import DeploymentState
from kirigui.model.progress import ProgressCallback
from kirigui.model.wording import as_sentence, pluralize

if TYPE_CHECKING:
    from kirigui.mechanics.kinematics.opening import Opening

SLIDER_WIDTH = 190
PLAY_TIP = "Open and close the sheet, again and again (P)"
SEARCHING_MESSAGE = "looking for a motion…"
NO_MOTION_REASONS = {
    DeploymentState.RIGID: "the sheet is rigid, so there is nothing to open",
    DeploymentState.JAMMED: "the sheet is jammed; Hint finds a way to free it",
    DeploymentState.NONE_FOUND: "no motion was found that goes any distance",
}


class OpeningPlayer(QWidget):
    """An `OpeningPlayer` is the slider and Play button that move a linked sheet from closed to open.

    It plays the motion that the automatic check of the design found. It runs a search of its own when the
    user pins tiles in place, lets them overlap, or asks for another motion.
    """

    started = Signal()  # the player is about to pose the sheet
    rewound = Signal()  # the user has brought the sheet back to closed
    changed = Signal()  # the current motion, or the reason why there is none, may have changed

    def __init__(self, presenter: Presenter) -> None:
        super().__init__()
        self._presenter = presenter
        self._checker = presenter.deployment_checker
        self._worker = Worker(self)
        self._motions: list[Opening] = []
        self._motion_index = 0
        self._is_exhausted = False  # whether the last search found no further motion
        self._search_key: object = None  # the deployment, pins and overlap rule that the motions are for
        self._is_posing = False  # whether the slider controls the sheet's pose
        self.playback_bar = PlaybackBar("pose", bounces=True)
        self.playback_bar.moved.connect(self._show_pose)
        self.playback_bar.user_interacted.connect(self._check_for_rewind)
        self.playback_bar.slider.sliderReleased.connect(self._check_for_rewind)
        self.menu = QMenu("&Motion", self)
        self._note = plain_label(wrap=True)
        self.note = LayoutBarrier(self._note)
        self._lay_out()
        presenter.document.changed.connect(self.refresh)
        presenter.view_options_changed.connect(self.refresh)
        self._checker.changed.connect(self.refresh)

    def _lay_out(self) -> None:
        """Arrange the Play button, the slider, the Motion menu and the note in a row."""
        playback_bar = self.playback_bar
        playback_bar.setParent(self)
        playback_bar.hide()  # only its Play button and its slider are shown
        with_description(playback_bar.slider, "Opening", "From closed to the end of travel")
        playback_bar.slider.setFixedWidth(SLIDER_WIDTH)
        motion_button = menu_button("Motion", "Other motions, overlap, the plot, and stiffening", self.menu)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (
            playback_bar.play_button,
            QLabel("closed"),
            playback_bar.slider,
            QLabel("open"),
            motion_button,
        ):
            layout.addWidget(widget)
        layout.addWidget(self.note, 1)

    @property
    def opening(self) -> "Opening | None":
        """The opening motion that is loaded in the slider, or None if none has been found."""
        return self._motions[self._motion_index] if self._motions else None

    @property
    def only_motion(self) -> "Opening | None":
        """The opening motion in the slider if the sheet is known to have no other, or else None.

        It is also None while tiles are pinned in place or may overlap.
        """
        deployment = self._checker.final_result
        is_as_deployed = not (self._presenter.transient.pinned or self._presenter.view_options.lets_overlap)
        return self.opening if is_as_deployed and deployment and deployment.motions == 1 else None

    @property
    def share(self) -> float:
        """How far the slider is along the motion, from 0 (closed) to 1 (the end of travel)."""
        opening = self.opening
        return self.playback_bar.position / (len(opening.poses) - 1) if opening else 0

    @property
    def description(self) -> str:
        """The text that tells the user what the loaded motion does, or why there is no motion."""
        opening = self.opening
        if opening is None or self._worker.is_busy:
            return as_sentence(self.why_no_motion() or SEARCHING_MESSAGE)
        name = f"Motion {self._motion_index + 1}" if len(self._motions) > 1 else "It"
        what = f"opens {pluralize(opening.opened_slits, 'slit')}" if opening.opened_slits else "moves"
        hinge = f"{opening.measures[-1].hinge_degrees:.0f}°"
        until = f"until tiles meet at a hinge of {hinge}" if len(opening.stops) else "and no contact stops it"
        is_only_motion = self._is_exhausted and len(self._motions) == 1
        sentences = [
            "Tiles may overlap." if self._presenter.view_options.lets_overlap else "",
            f"{name} {what}, {until}.",
            "No other motion was found." if is_only_motion else "",
        ]
        return " ".join(filter(None, sentences))

    def why_no_motion(self) -> str | None:
        """Return why there is no opening motion to play, or None if there is one."""
        checker = self._checker
        if self.opening:
            return None
        if checker.why_no_deployment:
            return checker.why_no_deployment
        if checker.awaits_request:
            return "on a sheet this large, press Check beside the DOF to find its opening"
        if checker.final_result is None or self._worker.is_busy:
            return SEARCHING_MESSAGE
        is_as_deployed = (
            checker.final_result.state is DeploymentState.RIGID
            or not self._presenter.view_options.lets_overlap
        )
        state = checker.final_result.state if is_as_deployed else DeploymentState.NONE_FOUND
        return NO_MOTION_REASONS.get(state, "no motion was found with these pins")

    def refresh(self) -> None:
        """Update the text that describes the opening motion, and drop the known motions if they are stale.

        They are when the design's jamming check, the pinned tiles, or whether tiles may overlap has changed.
        The check's own motion is then loaded, or a search for one is started if the sheet may have any.
        """
        deployment = self._checker.final_result
        pinned = self._presenter.transient.pinned
        lets_overlap = self._presenter.view_options.lets_overlap
        search_key = (deployment, pinned, lets_overlap)
        if search_key == self._search_key:
            self._update_description()
            return
        self._search_key = search_key
        self._worker.cancel()
        self._motions = []
        self._is_exhausted = False
        if deployment and deployment.opening and not (pinned or lets_overlap):
            self._motions = [deployment.opening]
        elif deployment and (
            deployment.opens or (lets_overlap and deployment.state is not DeploymentState.RIGID)
        ):
            self._search(should_play=False)
        self._load_motion(0)

    def next_motion(self) -> None:
        """Play the next known motion, or search for a new one.

        After the last motion comes the first again.
        """
        if self._motion_index + 1 < len(self._motions) or self._is_exhausted:
            self._load_motion((self._motion_index + 1) % len(self._motions))
            self.playback_bar.play()
        elif not self._worker.is_busy:
            self._search(should_play=True)
            self._update_description()

    def reset_slider(self) -> None:
        """Stop playing and put the slider back to closed, without changing the sheet's pose.

        The caller either sets the pose by dragging or clears it.
        """
        self._is_posing = False
        self.playback_bar.pause()
        self.playback_bar.go_to(0)

    def _search(self, should_play: bool) -> None:
        """Start a background search for a new opening motion, to be played when found if `should_play`."""
        deployment = self._checker.final_result
        assert deployment
        assert deployment.contact
        can_open = None if self._presenter.view_options.lets_overlap else deployment.contact.can_open
        pinned = self._presenter.transient.pinned
        known = tuple(self._motions)

        def work(report: ProgressCallback) -> "Opening | None":
            from kirigui.mechanics.kinematics.opening import find_opening

            return find_opening(deployment.design, can_open, pinned, known, report)

        self._worker.submit(work, partial(self._on_search_finished, should_play))

    def _on_search_finished(self, should_play: bool, opening: "Opening | None") -> None:
        """Load the `opening` that a search found, or the first known motion if it is None.

        Start playing it if `should_play`.
        """
        if opening:
            self._motions.append(opening)
        self._is_exhausted = opening is None
        self._load_motion(len(self._motions) - 1 if opening else 0)
        if should_play:
            self.playback_bar.play()

    def _load_motion(self, index: int) -> None:
        """Load the motion at `index` into the slider, at its closed end.

        The sheet keeps any pose that the slider gave it, since the user may have pinned a tile in that pose.
        """
        self._motion_index = index
        self._is_posing = False
        opening = self.opening
        self.playback_bar.load(len(opening.poses) - 1 if opening else 0, 0, POSE_SECONDS)
        for control in (self.playback_bar.play_button, self.playback_bar.slider):
            control.setEnabled(opening is not None)
        self._update_description()

    def _update_description(self) -> None:
        """Update the label that describes the motion and the Play button's tooltip, and emit `changed`."""
        self._note.setText(self.description)
        reason = self.why_no_motion()
        self.playback_bar.play_button.setToolTip(as_sentence(reason) if reason else PLAY_TIP)
        self.changed.emit()

    def _show_pose(self, position: int) -> None:
        """Show the pose of the opening motion whose index is `position`.

        At the last pose, mark the contacts between tiles that stop the motion.
        """
        opening = self.opening
        if opening and (position or self._is_posing):
            self._is_posing = True
            self.started.emit()
            stops = opening.stops if position == len(opening.poses) - 1 else None
            self._presenter.update_transient(pose=opening.poses[position], stops=stops)

    def _check_for_rewind(self) -> None:
        """Emit `rewound` if the user has released or paused the slider at its closed end."""
        playback_bar = self.playback_bar
        is_released = not (playback_bar.is_playing or playback_bar.slider.isSliderDown())
        if self._is_posing and is_released and not playback_bar.position:
            self.rewound.emit()
