"""Whether a display on Linux answers. Its variable may outlive it, as over SSH or in tmux."""

import ctypes
import os
import socket
from pathlib import Path

CONNECT_SECONDS = 2


def has_x_server() -> bool:
    if not os.environ.get("DISPLAY"):
        return False
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return True  # the missing library is reported instead
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    failed = xcb.xcb_connection_has_error(connection)
    xcb.xcb_disconnect(connection)
    return not failed


def has_wayland_compositor() -> bool:
    """Looks where libwayland does."""
    if os.environ.get("WAYLAND_SOCKET"):
        return True  # an inherited connection, which a trial would use up
    folder = os.environ.get("XDG_RUNTIME_DIR", "")
    path = Path(folder, os.environ.get("WAYLAND_DISPLAY", "wayland-0"))  # an absolute name stands alone
    if not path.is_absolute():
        return False
    with socket.socket(socket.AF_UNIX) as trial:
        trial.settimeout(CONNECT_SECONDS)
        try:
            trial.connect(str(path))
        except OSError:
            return False
    return True
