"""Whether Qt can start here. Checked before Qt is loaded, since it aborts rather than raises."""

import ctypes
import os
import shutil
import sys

from kirigui.model.errors import InputError

# Each library, with its package on Debian and on Fedora.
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

_application: object = None  # Qt goes down with the last reference to it


def _can_load(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def missing_libraries_message(windowed: bool) -> str | None:
    if not sys.platform.startswith("linux"):
        return None
    needed = CORE_LIBRARIES | X11_LIBRARIES if windowed else CORE_LIBRARIES
    missing = [packages for library, packages in needed.items() if not _can_load(library)]
    if not missing:
        return None
    is_fedora = shutil.which("dnf")
    installer = "dnf" if is_fedora else "apt-get"
    names = dict.fromkeys(fedora if is_fedora else debian for debian, fedora in missing)
    command = f"sudo {installer} install {' '.join(names)}"
    return f"Qt needs system libraries that are missing. Install them with: {command}"


def _has_x_server() -> bool:
    if not _can_load("libxcb.so.1"):
        return True  # the missing library is reported instead
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    failed = xcb.xcb_connection_has_error(connection)
    xcb.xcb_disconnect(connection)
    return not failed


def check_can_open_window() -> None:
    default_platform = "wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    platform = os.environ.get("QT_QPA_PLATFORM") or default_platform
    uses_x11 = sys.platform.startswith("linux") and platform == "xcb"
    if uses_x11 and not (os.environ.get("DISPLAY") and _has_x_server()):
        raise InputError(
            "there is no display for the window. Sweeps need none: try `kirigui sweep --preset paper`, "
            "or see `kirigui --help`"
        )
    if message := missing_libraries_message(windowed=uses_x11):
        raise InputError(message)


def start_without_display() -> None:
    """Start Qt for painting files."""
    global _application
    if message := missing_libraries_message(windowed=False):
        raise InputError(message)
    from PySide6.QtWidgets import QApplication

    # Elsewhere the native platform needs no display, and it alone finds the fonts.
    arguments = ["-platform", "offscreen"] if sys.platform.startswith("linux") else []
    _application = QApplication.instance() or QApplication(["kirigui", *arguments])
