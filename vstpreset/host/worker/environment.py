"""What a worker's process must provide before plugin code runs in it."""

import locale
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from vstpreset.host.errors import WorkerError
from vstpreset.host.worker.native import NULL, Native, ffi, system_function


@cache
def prepare_process() -> None:
    _check_callbacks()
    if sys.platform == "win32":
        # Give plugins the OLE apartment they expect, and have crashes end without a dialog.
        no_dialogs = 0x0001 | 0x0002 | 0x8000
        system_function("kernel32", "SetErrorMode", "uint32_t(__stdcall *)(uint32_t)")(no_dialogs)
        system_function("kernel32", "SetUnhandledExceptionFilter", "void*(__stdcall *)(void*)")(
            _end_at_once()
        )
        system_function("ole32", "OleInitialize", "int32_t(__stdcall *)(void*)")(NULL)


@cache
def _end_at_once() -> Native:
    """The answer that ends a crashed process before any debugger or reporter is started."""
    return ffi.callback("int32_t(__stdcall *)(void*)", lambda exception: 1)


def _check_callbacks() -> None:
    """Every plugin calls its host, which takes memory that can be both written and run."""
    try:
        ffi.callback("int(*)(void)", lambda: 0)()
    except (MemoryError, SystemError) as error:
        raise WorkerError(
            "This Python cannot host plugins: the system will not let native code call it "
            f"(cffi's callback raised {type(error).__name__}). No plugin is at fault. "
            "On a Mac this happens with cffi from conda or MacPorts: run `python -m pip install "
            "--force-reinstall --only-binary :all: cffi`, or use Python from python.org. "
            "On Linux, a policy such as SELinux must allow Python executable memory."
        ) from None


def hide_number_format() -> None:
    """Have a plugin that takes up the user's locale keep the decimal point, and all else as is."""
    if everything := os.environ.pop("LC_ALL", ""):
        for name in [name for name in os.environ if name.startswith("LC_")]:
            del os.environ[name]
        os.environ["LANG"] = everything
    os.environ["LC_NUMERIC"] = "C"


@contextmanager
def starting(plugin: Path) -> Iterator[None]:
    """Round the loading or creation of a plugin, when some look for files in the current folder."""
    previous = None
    with suppress(OSError):
        previous = os.getcwd()
    with suppress(OSError):
        os.chdir(plugin.parent)
    try:
        yield
    finally:
        # Windows takes the user's locale from its settings, and not from the environment.
        locale.setlocale(locale.LC_NUMERIC, "C")
        if previous:
            with suppress(OSError):
                os.chdir(previous)
