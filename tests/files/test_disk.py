"""Saving on network shares, which refuse some calls that a local disk takes."""

import errno
import os
from pathlib import Path

import pytest

from kirigui import InputError
from kirigui.files import disk


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "kept.txt"
    path.write_text("old")
    return path


def refusing(number):
    def refuse(*_, **__):
        raise OSError(number, os.strerror(number))

    return refuse


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def rename_only_to_free_names(monkeypatch, number, is_broken=lambda source: False):
    rename = Path.replace

    def replace(source, target):
        if target.exists():
            refusing(number)()
        if is_broken(source):
            refusing(errno.EIO)()
        return rename(source, target)

    monkeypatch.setattr(Path, "replace", replace)


@pytest.mark.parametrize(
    ("call", "number"),
    [("chmod", errno.EOPNOTSUPP), ("chmod", errno.EPERM), ("fsync", errno.EINVAL), ("fsync", errno.ENOTSUP)],
)
def test_a_refused_call_does_not_fail_the_save(call, number, saved, monkeypatch):
    monkeypatch.setattr(os, call, refusing(number))
    disk.write_text(saved, "new")
    assert contents(saved.parent) == {"kept.txt": "new"}


@pytest.mark.parametrize("number", [errno.EIO, errno.ENOSPC])
def test_data_that_did_not_reach_the_disk_does_fail_it(number, saved, monkeypatch):
    monkeypatch.setattr(os, "fsync", refusing(number))
    with pytest.raises(InputError, match=os.strerror(number)):
        disk.write_text(saved, "new")
    assert contents(saved.parent) == {"kept.txt": "old"}


@pytest.mark.parametrize("number", [errno.EEXIST, errno.EPERM])
def test_a_share_that_cannot_rename_over_a_file(number, saved, monkeypatch):
    rename_only_to_free_names(monkeypatch, number)
    disk.write_text(saved, "new")
    assert contents(saved.parent) == {"kept.txt": "new"}


def test_the_old_file_comes_back_if_the_new_cannot_take_its_place(saved, monkeypatch):
    rename_only_to_free_names(monkeypatch, errno.EEXIST, is_broken=lambda source: source.read_text() == "new")
    with pytest.raises(InputError, match=os.strerror(errno.EIO)):
        disk.write_text(saved, "new")
    assert contents(saved.parent) == {"kept.txt": "old"}


def test_a_folder_that_only_looks_writable_is_found_out_before_the_work(saved, monkeypatch):
    disk.check_writable(saved)
    assert contents(saved.parent) == {"kept.txt": "old"}
    with monkeypatch.context() as patch, pytest.raises(InputError, match="Permission denied"):
        patch.setattr(Path, "open", refusing(errno.EACCES))
        disk.check_writable(saved)
