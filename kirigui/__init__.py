"""Design kirigami patterns and explore their rigidity.

The names in `__all__` are the public API; docs/reference/api.md describes them. They are imported on first
use, so that the command line starts without NumPy, numba or Qt.

>>> import kirigui
>>> hinge = kirigui.new_design(1, 2).with_links([[0, 1, 1, 0]])
>>> kirigui.analyze(hinge).dof
4
"""

from typing import TYPE_CHECKING

from kirigui.model.errors import InputError
from kirigui.model.version import VERSION as __version__  # noqa: N811

if TYPE_CHECKING:
    from kirigui.api import (
        Design,
        Stepper,
        Sweep,
        analyze,
        complete,
        curves,
        deploy,
        extend_sweep,
        load_design,
        load_results,
        merge_results,
        new_design,
        plot,
        records,
        replay,
        run_sweep,
        save_design,
        save_results,
        summarize,
    )

__all__ = [
    "Design",
    "InputError",
    "Stepper",
    "Sweep",
    "__version__",
    "analyze",
    "complete",
    "curves",
    "deploy",
    "extend_sweep",
    "load_design",
    "load_results",
    "merge_results",
    "new_design",
    "plot",
    "records",
    "replay",
    "run_sweep",
    "save_design",
    "save_results",
    "summarize",
]


def __getattr__(name: str) -> object:
    """Return a name of the public API, importing `kirigui.api` on first use."""
    if name not in __all__:
        raise AttributeError(f"module 'kirigui' has no attribute {name!r}")
    from kirigui import api

    return getattr(api, name)


def __dir__() -> list[str]:
    """Return the public names, so that completion offers them before they are imported."""
    return __all__
