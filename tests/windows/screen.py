"""`screen.py CODE_PAGE COMMAND...` runs a command in its console, and prints what that shows."""

import ctypes
import io
import json
import msvcrt
import os
import subprocess
import sys
from ctypes import wintypes

if __name__ == "__main__":
    kernel, size = ctypes.windll.kernel32, 8000
    kernel.SetConsoleOutputCP(int(sys.argv[1]))
    with io.FileIO(os.open("CONOUT$", os.O_RDWR), "w") as console:
        status = subprocess.call(sys.argv[2:], stdout=console, stderr=console)
        text, count = ctypes.create_unicode_buffer(size), wintypes.DWORD()
        handle = wintypes.HANDLE(msvcrt.get_osfhandle(console.fileno()))
        kernel.ReadConsoleOutputCharacterW(handle, text, size, 0, ctypes.byref(count))
    print(json.dumps([status, text[: count.value]]))
