"""Overlays, zoom, playback keys and the theme."""

from functools import partial

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu

from kirigui.gui.common.preferences import recall, remember
from kirigui.gui.common.theme import Theme, apply_theme
from kirigui.gui.common.transport import Transport
from kirigui.gui.drawing.scene import Colouring
from kirigui.gui.drawing.scene_view import SceneView
from kirigui.gui.shell.workbench import Workbench
from kirigui.model.choices import Method, Overlay

# Each overlay's text, tip and key.
OVERLAYS = {
    Overlay.GAINS: ("Gains", "What each absent move would do", "G"),
    Overlay.SPARE: ("Spare moves", "Redundant links, or fixed cells that could be released", "R"),
    Overlay.CLUSTERS: ("Clusters and pieces", "Number the rigid clusters, and mark separate pieces", "K"),
    Overlay.DETERMINED: (
        "Determined by geometry",
        "Cells that are rigid though the local rule cannot show it",
        "D",
    ),
    Overlay.RIBBONS: ("Ribbons", "The ribbons or grid lines that fixed cells have joined", "B"),
}
COLOURINGS = {
    Colouring.STATE: ("Colour by state", "Fixed, implied and floppy"),
    Colouring.WAVE: ("Colour by wave", "The wave in which each cell follows from all the fixed ones"),
    Colouring.MOVE: ("Colour by move", "The move that made each cell rigid"),
}


class ViewActions:
    def __init__(self, bench: Workbench, menu: QMenu) -> None:
        self._bench = bench
        self.overlay_menu = menu.addMenu("&Overlays")
        overlay = partial(bench.command, self.overlay_menu)
        self._overlays = {
            each: overlay(text, tip, partial(self._toggle, each), key, False)
            for each, (text, tip, key) in OVERLAYS.items()
        }
        self.overlay_menu.addSeparator()
        self._colourings = [
            overlay(*texts, partial(bench.presenter.restyle, colouring=each), (), each is Colouring.STATE)
            for each, texts in COLOURINGS.items()
        ]
        bench.exclusive(self._colourings)
        add = partial(bench.command, menu)
        add(
            "Zoom &in",
            "Or turn the wheel; drag with the right button to pan",
            partial(self._zoom, 1),
            ["+", "=", "Ctrl++"],
        )
        add("Zoom o&ut", "Or turn the wheel", partial(self._zoom, -1), ["-", "Ctrl+-"])
        add("&Fit", "Show the whole sheet", self._fit, ["F", "Ctrl+0"])
        play = partial(bench.command, menu.addMenu("Play&back"))
        play("Play or pause", "The cascade, the motion or the run", self._play, "P")
        play("Step back", "One wave, or one phase of a run", lambda: self._transport().step(-1), ",")
        play("Step forward", "One wave, or one phase of a run", lambda: self._transport().step(1), ".")
        play("Faster", "Raise the speed", partial(self._hasten, 1), ">")
        play("Slower", "Lower the speed", partial(self._hasten, -1), "<")
        play(
            "Largest cascade", "Jump to it, in the run that you are watching", bench.player.show_largest, "L"
        )
        menu.addSeparator()
        themes = partial(bench.command, menu.addMenu("&Theme"))
        saved = recall("theme", "system")
        self._theme = Theme(saved) if saved in list(Theme) else Theme.SYSTEM
        bench.exclusive(
            [
                themes(
                    each.capitalize(),
                    f"Use the {each} colours",
                    partial(self._set_theme, each),
                    (),
                    each is self._theme,
                )
                for each in Theme
            ]
        )
        self._apply_theme()
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply_theme)
        bench.editor.cascade_player.animate.setChecked(recall("animate", True))
        bench.editor.cascade_player.animate.toggled.connect(partial(remember, "animate"))
        bench.document.changed.connect(lambda _: self._refresh())
        bench.presenter.look_changed.connect(self._refresh)

    def _refresh(self) -> None:
        has_links = self._bench.document.design.method is Method.CONNECTION
        for overlay, action in self._overlays.items():
            action.setChecked(overlay in self._bench.presenter.look.overlays)
            action.setEnabled(
                overlay in (Overlay.GAINS, Overlay.SPARE) or has_links == (overlay is Overlay.CLUSTERS)
            )
        for action in self._colourings:
            action.setEnabled(not has_links)

    def _toggle(self, overlay: Overlay) -> None:
        self._bench.editor.cascade_player.finish()
        self._bench.presenter.restyle(overlays=self._bench.presenter.look.overlays ^ {overlay})

    def _pictures(self) -> list[SceneView]:
        return self._bench.player.pictures if self._bench.is_watching else [self._bench.editor.canvas]

    def _zoom(self, steps: int) -> None:
        for picture in self._pictures():
            picture.zoom(steps)

    def _fit(self) -> None:
        for picture in self._pictures():
            picture.fit()

    def _transport(self) -> Transport:
        return (
            self._bench.player.transport
            if self._bench.is_watching
            else self._bench.editor.cascade_player.transport
        )

    def _play(self) -> None:
        editor = self._bench.editor
        is_moving = editor.tool is editor.move_tool and not self._bench.is_watching
        (editor.move_tool.toggle_loop if is_moving else self._transport().toggle)()

    def _hasten(self, by: int) -> None:
        speed = self._transport().speed
        speed.setCurrentIndex(min(max(speed.currentIndex() + by, 0), speed.count() - 1))

    def _set_theme(self, theme: Theme) -> None:
        self._theme = theme
        remember("theme", str(theme))
        self._apply_theme()

    def _apply_theme(self) -> None:
        self._bench.presenter.restyle(palette=apply_theme(self._theme))
