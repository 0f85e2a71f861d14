"""Disks that fill up and folders that refuse. Each is the system's own refusal, not a mock."""

import ctypes
import functools
import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import pytest

_PR_CAPBSET_DROP, _CAP_DAC_OVERRIDE = 24, 1


class Obstacle(NamedTuple):
    folder: Path
    impose: Callable
    lift: Callable[[], object]
    run: Callable
    """Runs the command line so that the obstacle applies."""
    words: str
    """How the system says it."""


@pytest.fixture
def tmpfs(tmp_path):
    """A small disk of this test's own, and a function that mounts it with other options."""
    (folder := tmp_path / "disk").mkdir()
    command = ["mount", "-t", "tmpfs", "-o", "size=32m", "tmpfs", folder]
    can_try = sys.platform == "linux" and shutil.which("mount")
    if not can_try or subprocess.run(command, capture_output=True).returncode:
        pytest.skip("this user cannot mount a tmpfs")
    yield folder, lambda how: subprocess.run(["mount", "-o", f"remount,{how}", folder], check=True)
    subprocess.run(["umount", "--lazy", folder], check=True)


@pytest.fixture(params=["tmpfs", "file size limit"])
def full_disk(request, tmp_path, cli_process):
    """`impose(room)` leaves that many bytes: in all, or for each file."""
    if request.param == "tmpfs":
        folder, remount = request.getfixturevalue("tmpfs")
        return Obstacle(
            folder,
            lambda room: remount(f"size={shutil.disk_usage(folder).used + room}"),
            lambda: remount("size=32m"),
            cli_process,
            "No space left",
        )
    resource = pytest.importorskip("resource")
    rooms = []

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (rooms[-1], rooms[-1]))

    run = functools.partial(cli_process, preexec_fn=limit)
    (folder := tmp_path / "disk").mkdir()
    return Obstacle(folder, rooms.append, rooms.clear, run, "File too large")


@pytest.fixture(params=["mount", "permissions"])
def read_only(request, tmp_path, cli_process):
    if request.param == "mount":
        folder, remount = request.getfixturevalue("tmpfs")
        yield Obstacle(
            folder, lambda: remount("ro"), lambda: remount("rw"), cli_process, "ead-only"
        )
        return
    if sys.platform == "win32":
        pytest.skip("a folder's mode means nothing on Windows")
    (folder := tmp_path / "disk").mkdir()

    def set_modes(mode):
        for path, _, _ in os.walk(folder):
            os.chmod(path, mode)

    def obey_modes():
        # Another user might not be allowed to read this Python, so root only loses its privilege.
        if os.geteuid() == 0 and sys.platform == "linux":
            ctypes.CDLL(None).prctl(_PR_CAPBSET_DROP, _CAP_DAC_OVERRIDE, 0, 0, 0)

    set_modes(0o555)
    if not subprocess.run(
        ["mkdir", folder / "a"], preexec_fn=obey_modes, capture_output=True
    ).returncode:
        pytest.skip("this user can write anywhere")
    set_modes(0o755)
    run = functools.partial(cli_process, preexec_fn=obey_modes)
    yield Obstacle(
        folder, lambda: set_modes(0o555), lambda: set_modes(0o755), run, "ermission denied"
    )
    set_modes(0o755)
