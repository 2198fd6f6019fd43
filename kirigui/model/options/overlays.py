"""The overlays, for menus, flags and lessons. Each artist draws those that suit its method."""

from typing import Self

from kirigui.model.options.choices import Choice


class Overlay(Choice):
    """An optional layer of marks over the picture of a design, such as the numbers of its rigid clusters.

    Each has a name for files and flags, a menu text, a tooltip and a shortcut key.
    """

    text: str
    tip: str
    key: str

    GAINS = "gains", "Gains", "What each absent move would do", "G"
    SPARE = "spare", "Spare moves", "Links or fixed cells of which any one could go", "R"
    CLUSTERS = "clusters", "Clusters and pieces", "Number the rigid clusters, and mark separate pieces", "K"
    SLITS = "slits", "Slits", "Which slits can start to open, and which are held shut", "J"
    HINGES = "hinges", "Hinge turns", "How far each hinge turns as the sheet opens: it tears there", "T"
    DETERMINED = (
        "determined",
        "Determined by geometry",
        "Cells that are rigid though the local rule cannot show it",
        "D",
    )
    RIBBONS = "ribbons", "Ribbons", "The ribbons or grid lines that fixed cells have joined", "B"

    def __new__(cls, name: str, text: str, tip: str, key: str) -> Self:
        overlay = str.__new__(cls, name)
        overlay._value_ = name
        overlay.text = text
        overlay.tip = tip
        overlay.key = key
        return overlay


DEPLOYMENT_OVERLAYS = frozenset({Overlay.SPARE, Overlay.SLITS})  # These need a Deployment.
