"""The slider that opens a linked sheet, and the motions that it can follow."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QMenu, QWidget

from kirigui.gui.common.widgets.controls import Insulated, described, menu_button, plain_label
from kirigui.gui.common.widgets.playback_bar import Transport
from kirigui.gui.common.workers import Worker
from kirigui.gui.drawing.animations import POSE_SECONDS
from kirigui.gui.editor.presenter import Presenter
from kirigui.mechanics.deployment.result import State
from kirigui.model.progress import ProgressCallback
from kirigui.model.wording import as_sentence, pluralize

if TYPE_CHECKING:
    from kirigui.mechanics.kinematics.opening import Opening

SLIDER_WIDTH = 190
PLAY_TIP = "Open and close the sheet, again and again (P)"
LOOKING = "looking for a motion…"
NO_MOTION = {
    State.RIGID: "the sheet is rigid, so there is nothing to open",
    State.JAMMED: "the sheet is jammed; Hint finds a way to free it",
    State.NONE_FOUND: "no motion was found that goes any distance",
}


class OpeningPlayer(QWidget):
    """Plays the deployment's motion. For pins, overlap or another motion it searches on its own."""

    started = Signal()  # it is about to pose the sheet
    rewound = Signal()  # the user has brought it back to closed
    changed = Signal()  # its motion, or why it has none

    def __init__(self, presenter: Presenter) -> None:
        super().__init__()
        self._presenter = presenter
        self._deployer = presenter.deployer
        self._worker = Worker(self)
        self._found: list[Opening] = []
        self._number = 0
        self._is_exhausted = False
        self._question: object = None  # what the motions found are the answer to
        self._is_posing = False
        self.transport = Transport("pose", bounces=True)
        self.transport.moved.connect(self._show)
        self.transport.handled.connect(self._check_for_rewind)
        self.transport.slider.sliderReleased.connect(self._check_for_rewind)
        self.menu = QMenu("&Motion", self)
        self._note = plain_label(wrap=True)
        self.note = Insulated(self._note)
        self._lay_out()
        presenter.document.changed.connect(self.follow)
        presenter.look_changed.connect(self.follow)
        self._deployer.found.connect(self.follow)

    def _lay_out(self) -> None:
        transport = self.transport
        transport.setParent(self)
        transport.hide()  # of its controls, only these two are wanted here
        described(transport.slider, "Opening", "From closed to the end of travel")
        transport.slider.setFixedWidth(SLIDER_WIDTH)
        more = menu_button("Motion", "Other motions, overlap, the plot, and stiffening", self.menu)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (transport.play_button, QLabel("closed"), transport.slider, QLabel("open"), more):
            layout.addWidget(widget)
        layout.addWidget(self.note, 1)

    @property
    def opening(self) -> "Opening | None":
        return self._found[self._number] if self._found else None

    @property
    def only_motion(self) -> "Opening | None":
        """The real sheet's, if it has just one and nothing is pinned."""
        deployment = self._deployer.finished
        is_as_deployed = not (self._presenter.stage.pinned or self._presenter.look.lets_overlap)
        return self.opening if is_as_deployed and deployment and deployment.motions == 1 else None

    @property
    def share(self) -> float:
        """Of the travel."""
        opening = self.opening
        return self.transport.position / (len(opening.poses) - 1) if opening else 0

    @property
    def description(self) -> str:
        """Of the motion, or of why there is none."""
        opening = self.opening
        if opening is None or self._worker.is_busy:
            return as_sentence(self.why_no_motion() or LOOKING)
        name = f"Motion {self._number + 1}" if len(self._found) > 1 else "It"
        what = f"opens {pluralize(opening.opened_slits, 'slit')}" if opening.opened_slits else "moves"
        hinge = f"{opening.measures[-1].hinge_degrees:.0f}°"
        until = f"until tiles meet at a hinge of {hinge}" if len(opening.stops) else "and no contact stops it"
        is_alone = self._is_exhausted and len(self._found) == 1
        words = [
            "Tiles may overlap." if self._presenter.look.lets_overlap else "",
            f"{name} {what}, {until}.",
            "No other motion was found." if is_alone else "",
        ]
        return " ".join(filter(None, words))

    def why_no_motion(self) -> str | None:
        """The condition of commands that need one."""
        deployer = self._deployer
        if self.opening:
            return None
        if deployer.why_no_deployment:
            return deployer.why_no_deployment
        if deployer.awaits_request:
            return "on a sheet this large, press Check beside the DOF to find its opening"
        if deployer.finished is None or self._worker.is_busy:
            return LOOKING
        is_as_deployed = deployer.finished.state is State.RIGID or not self._presenter.look.lets_overlap
        state = deployer.finished.state if is_as_deployed else State.NONE_FOUND
        return NO_MOTION.get(state, "no motion was found with these pins")

    def follow(self) -> None:
        """Start afresh if the design, the pins or the rule on overlap have changed."""
        deployment = self._deployer.finished
        pinned = self._presenter.stage.pinned
        lets_overlap = self._presenter.look.lets_overlap
        question = (deployment, pinned, lets_overlap)
        if question == self._question:
            self._announce()
            return
        self._question = question
        self._worker.cancel()
        self._found = []
        self._is_exhausted = False
        if deployment and deployment.opening and not (pinned or lets_overlap):
            self._found = [deployment.opening]
        elif deployment and (deployment.opens or (lets_overlap and deployment.state is not State.RIGID)):
            self._search(plays=False)
        self._load(0)

    def next_motion(self) -> None:
        if self._number + 1 < len(self._found) or self._is_exhausted:
            self._load((self._number + 1) % len(self._found))
            self.transport.play()
        elif not self._worker.is_busy:
            self._search(plays=True)
            self._announce()

    def let_go(self) -> None:
        """Back to closed, without touching the pose: the hand has it, or nobody has."""
        self._is_posing = False
        self.transport.pause()
        self.transport.go_to(0)

    def _search(self, plays: bool) -> None:
        deployment = self._deployer.finished
        assert deployment
        assert deployment.contact
        can_open = None if self._presenter.look.lets_overlap else deployment.contact.can_open
        pinned = self._presenter.stage.pinned
        known = tuple(self._found)

        def work(report: ProgressCallback) -> "Opening | None":
            from kirigui.mechanics.kinematics.opening import find_opening

            return find_opening(deployment.design, can_open, pinned, known, report)

        self._worker.submit(work, partial(self._take, plays))

    def _take(self, plays: bool, opening: "Opening | None") -> None:
        if opening:
            self._found.append(opening)
        self._is_exhausted = opening is None
        self._load(len(self._found) - 1 if opening else 0)
        if plays:
            self.transport.play()

    def _load(self, number: int) -> None:
        """A pose that the slider has made stays, since a pin may have been put on it."""
        self._number = number
        self._is_posing = False
        opening = self.opening
        self.transport.load(len(opening.poses) - 1 if opening else 0, 0, POSE_SECONDS)
        for control in (self.transport.play_button, self.transport.slider):
            control.setEnabled(opening is not None)
        self._announce()

    def _announce(self) -> None:
        self._note.setText(self.description)
        reason = self.why_no_motion()
        self.transport.play_button.setToolTip(as_sentence(reason) if reason else PLAY_TIP)
        self.changed.emit()

    def _show(self, position: int) -> None:
        opening = self.opening
        if opening and (position or self._is_posing):
            self._is_posing = True
            self.started.emit()
            stops = opening.stops if position == len(opening.poses) - 1 else None
            self._presenter.restage(pose=opening.poses[position], stops=stops)

    def _check_for_rewind(self) -> None:
        transport = self.transport
        is_let_go = not (transport.is_playing or transport.slider.isSliderDown())
        if self._is_posing and is_let_go and not transport.position:
            self.rewound.emit()
