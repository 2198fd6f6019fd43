"""Tests of which display the window takes on Linux, with stand-ins for a compositor and for X11."""

import os
import socket
import sys
import tempfile
from pathlib import Path

import pytest

from kirigui import InputError
from kirigui.gui.common import displays, qt_startup

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")


@pytest.fixture
def platform_with(monkeypatch):
    """Gives QT_QPA_PLATFORM as Qt will find it. `live` answers, and `dead` was left behind."""

    def choose(has_x11=True, missing="nothing", **variables):
        monkeypatch.setattr(displays, "has_x_server", lambda: has_x11)
        monkeypatch.setattr(qt_startup, "_can_load", lambda library: missing not in library)
        for name, value in variables.items():
            os.environ[name] = value.format(folder=folder)
        qt_startup.check_can_open_window()
        return os.environ.get("QT_QPA_PLATFORM")

    with (
        tempfile.TemporaryDirectory() as folder,  # tmp_path may be too long for a socket
        socket.socket(socket.AF_UNIX) as live,
        socket.socket(socket.AF_UNIX) as dead,
        monkeypatch.context() as patch,
    ):
        live.bind(str(Path(folder, "live")))
        live.listen()
        dead.bind(str(Path(folder, "dead")))
        patch.setattr(os, "environ", {"XDG_RUNTIME_DIR": folder})
        yield choose


@pytest.mark.parametrize(
    "variables",
    [
        {"WAYLAND_DISPLAY": "live"},
        {"WAYLAND_DISPLAY": "{folder}/live", "XDG_RUNTIME_DIR": ""},
        {"WAYLAND_DISPLAY": "live", "QT_QPA_PLATFORM": "wayland;xcb"},
        {"WAYLAND_SOCKET": "9", "QT_QPA_PLATFORM": "wayland"},
        {"WAYLAND_DISPLAY": "dead", "QT_QPA_PLATFORM": "offscreen"},
    ],
)
def test_a_choice_that_works_is_left_alone(variables, platform_with):
    assert platform_with(has_x11=False, **variables) == variables.get("QT_QPA_PLATFORM")


@pytest.mark.parametrize(
    "variables",
    [
        {"WAYLAND_DISPLAY": "gone"},
        {"WAYLAND_DISPLAY": "dead"},
        {"WAYLAND_DISPLAY": "{folder}/dead"},
        {"WAYLAND_DISPLAY": "long" * 50},
        {"WAYLAND_DISPLAY": "live", "XDG_RUNTIME_DIR": ""},
        {"WAYLAND_DISPLAY": "dead", "QT_QPA_PLATFORM": "wayland"},
        {"WAYLAND_DISPLAY": "dead", "QT_QPA_PLATFORM": "wayland;xcb"},
        {"WAYLAND_DISPLAY": "dead", "QT_QPA_PLATFORM": "Wayland-egl:option;"},
        {"XDG_SESSION_TYPE": "wayland"},
    ],
)
def test_a_stale_wayland_gives_way_to_x11_or_to_a_message(variables, platform_with):
    with pytest.raises(InputError, match="no display"):
        platform_with(has_x11=False, **variables)
    assert platform_with(**variables) == "xcb"


def test_a_list_is_followed_to_the_first_that_works(platform_with):
    assert platform_with(has_x11=False, WAYLAND_DISPLAY="live", QT_QPA_PLATFORM="xcb;wayland") == "wayland"


def test_the_stale_variable_is_named(platform_with):
    with pytest.raises(InputError, match="WAYLAND_DISPLAY=dead"):
        platform_with(has_x11=False, WAYLAND_DISPLAY="dead")


def test_the_libraries_are_those_of_the_platform_that_answers(platform_with):
    with pytest.raises(InputError, match=r"libxcb-cursor0|xcb-util-cursor"):
        platform_with(missing="xcb-cursor", WAYLAND_DISPLAY="dead")
    with pytest.raises(InputError, match="libwayland-cursor"):
        platform_with(has_x11=False, missing="wayland-cursor", WAYLAND_DISPLAY="live")
    assert platform_with(missing="wayland-cursor", WAYLAND_DISPLAY="live") == "xcb"
