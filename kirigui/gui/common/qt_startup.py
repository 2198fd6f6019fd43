"""This module checks that Qt can start, before Qt is loaded, because Qt aborts rather than raises."""

import ctypes
import os
import shutil
import sys
from collections.abc import Callable
from typing import TypeAlias

from kirigui.gui.common import displays
from kirigui.model.errors import InputError

# This maps each shared library to its packages on Debian and on Fedora.
Libraries: TypeAlias = dict[str, tuple[str, str]]

CORE_LIBRARIES = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl"),
    "libGL.so.1": ("libgl1", "libglvnd-glx"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libfontconfig.so.1": ("libfontconfig1 fonts-dejavu-core", "fontconfig dejavu-sans-fonts"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
}
X11_LIBRARIES = {
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
}
WAYLAND_LIBRARIES = {
    "libwayland-client.so.0": ("libwayland-client0", "libwayland-client"),
    "libwayland-cursor.so.0": ("libwayland-cursor0", "libwayland-cursor"),
}

_application: object = None  # This reference keeps the QApplication from being destroyed.


def _can_load(library: str) -> bool:
    """Return whether the dynamic linker can load the named shared library."""
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def missing_libraries_message(windowed: bool) -> str | None:
    """Return how to install the Linux libraries that Qt lacks, or None if it lacks none.

    With `windowed`, the libraries for X11 are checked too.
    """
    if not sys.platform.startswith("linux"):
        return None
    return _install_advice(CORE_LIBRARIES | X11_LIBRARIES if windowed else CORE_LIBRARIES)


def _install_advice(needed: Libraries) -> str | None:
    """Return a message with the command that installs the missing shared libraries, or None if all load.

    `needed` maps each library's file name to its (Debian, Fedora) packages.
    """
    missing = [packages for library, packages in needed.items() if not _can_load(library)]
    if not missing:
        return None
    is_fedora = shutil.which("dnf")
    installer = "dnf" if is_fedora else "apt-get"
    names = dict.fromkeys(fedora if is_fedora else debian for debian, fedora in missing)
    command = f"sudo {installer} install {' '.join(names)}"
    return f"Qt needs system libraries that are missing. Install them with: {command}"


def _candidate_platforms() -> list[str]:
    """Return the Qt platform plugins to try, in Qt's own order, with X11 as the last resort."""
    if named := list(filter(None, os.environ.get("QT_QPA_PLATFORM", "").split(";"))):
        return [*named, "xcb"]
    is_wayland = os.environ.get("WAYLAND_DISPLAY") or os.environ.get("XDG_SESSION_TYPE") == "wayland"
    return ["wayland", "xcb"] if is_wayland else ["xcb"]


def _platform_requirements(platform: str) -> tuple[Callable[[], bool], Libraries]:
    """Return a Qt platform plugin's test for a working display, and the libraries that it needs.

    Plugins other than Wayland and X11 need neither.
    """
    name = platform.lower().partition(":")[0]  # Options may follow the name.
    if name.startswith("wayland"):
        return displays.has_wayland_compositor, WAYLAND_LIBRARIES
    if name == "xcb":
        return displays.has_x_server, X11_LIBRARIES
    return lambda: True, {}


def check_can_open_window() -> None:
    """Raise `InputError` if no Qt platform plugin has both a display and its libraries, on Linux.

    If the first plugins would fail but a later one works, set `QT_QPA_PLATFORM` so that Qt skips them.
    """
    if not sys.platform.startswith("linux"):
        return
    platforms = list(dict.fromkeys(_candidate_platforms()))
    first_advice = None
    for index, platform in enumerate(platforms):
        has_display, libraries = _platform_requirements(platform)
        if not has_display():
            continue
        if advice := _install_advice(CORE_LIBRARIES | libraries):
            first_advice = first_advice or advice
            continue
        if index:
            os.environ["QT_QPA_PLATFORM"] = ";".join(platforms[index:])
        return
    raise InputError(first_advice or _no_display_message())


def _no_display_message() -> str:
    """Return the error message for having no display, which names any display variables that are stale."""
    stale = [f"{name}={value}" for name in ("WAYLAND_DISPLAY", "DISPLAY") if (value := os.environ.get(name))]
    tried = f" (it cannot use {' or '.join(stale)})" if stale else ""
    return (
        f"there is no display for the window{tried}. Sweeps need none: try `kirigui sweep --preset paper`, "
        "or see `kirigui --help`"
    )


def start_without_display() -> None:
    """Create a `QApplication` that can paint files without a display, unless one exists already.

    Raise `InputError` if Qt's system libraries are missing.
    """
    global _application
    if message := missing_libraries_message(windowed=False):
        raise InputError(message)
    from PySide6.QtWidgets import QApplication

    # Outside Linux the native platform needs no display, and it alone finds the fonts.
    arguments = ["-platform", "offscreen"] if sys.platform.startswith("linux") else []
    _application = QApplication.instance() or QApplication(["kirigui", *arguments])
