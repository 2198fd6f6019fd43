"""This module tests whether an X11 or Wayland display on Linux accepts connections.

The environment variable is not proof, because it may outlive its display, as over SSH or in tmux.
"""

import ctypes
import os
import socket
from pathlib import Path

CONNECT_SECONDS = 2


def has_x_server() -> bool:
    """Return whether the X server that `DISPLAY` names accepts a connection."""
    if not os.environ.get("DISPLAY"):
        return False
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return True  # The missing library is reported instead.
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    failed = xcb.xcb_connection_has_error(connection)
    xcb.xcb_disconnect(connection)
    return not failed


def has_wayland_compositor() -> bool:
    """Return whether a Wayland compositor accepts a connection on the socket that libwayland would use."""
    if os.environ.get("WAYLAND_SOCKET"):
        return True  # This is an inherited connection, which a probe would use up.
    folder = os.environ.get("XDG_RUNTIME_DIR", "")
    # An absolute WAYLAND_DISPLAY replaces the folder.
    path = Path(folder, os.environ.get("WAYLAND_DISPLAY", "wayland-0"))
    if not path.is_absolute():
        return False
    with socket.socket(socket.AF_UNIX) as probe:
        probe.settimeout(CONNECT_SECONDS)
        try:
            probe.connect(str(path))
        except OSError:
            return False
    return True
